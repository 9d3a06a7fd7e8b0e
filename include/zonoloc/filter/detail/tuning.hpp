// The numbers of the filters that trade width against time and memory. No value of them can lose a state.
#pragma once

#include <cstddef>

namespace zonoloc::detail::tuning {

// How far a corner of a polytope of positions may stick out of a range's set.

/// The length of a sliver depends on its thickness, as when all anchors are close together. So a set that is thinner
/// than this share of its width has its tolerance cut in proportion, down to the second share. That takes 2 to 3% off
/// its width, and can double its time.
inline constexpr double kSliverShare = 1.0 / 4;
inline constexpr double kFinestShare = 1.0 / 32;

/// With outliers, each range goes to many sets. They pass over a cut that is within both of these shares. That saves up
/// to a fifth of the time, and adds up to 0.2% to the width.
struct Coarseness {
  double of_thickness;  ///< At the default resolution and below. It falls with the square of a higher one.
  double of_error;      ///< Of the width of the range's error bound.
};
inline constexpr Coarseness kWithOutliers{0.008, 0.1};
/// What is added to them where a set just spans the whole ring. The hull then fills in nearly all that a range removes,
/// as it does for robots that seldom see a landmark or are far from all anchors. There it saves another quarter or
/// more.
template <int Dim>
inline constexpr Coarseness kWhereFutile = Dim == 2 ? Coarseness{0.048, 0.3} : Coarseness{0.128, 4};
/// That fades with this power of the ratio of the set's width and the ring's.
inline constexpr int kFutilityPower = 12;

/// With a bounded speed, the holes of so many earlier ranges are applied again after each. More gain almost nothing.
inline constexpr std::size_t kRecentRanges = 2;

/// A difference cuts a set by up to so many tangents for each axis. The set seldom needs more, but for the first ones.
inline constexpr std::size_t kTangentsPerAxis = 6;
/// If its antenna is in doubt by more than this, a difference is applied twice. A model that has no top speed needs
/// that to start on late differences.
inline constexpr double kLongWayInBaselines = 0.05;

/// Ladders of sets, whose blocks of ranges are staggered. Each more costs as much again, and gains very little.
inline constexpr std::size_t kLadders = 2;

// Odometry: the grid of headings.

struct Slicing {
  std::size_t per_resolution;  ///< Slices. Half as many take half the time, and add about 4% to the width.
  double cut;                  ///< A cut is passed over if it is shallower than this share of a slice's width.
  double intersection;         ///< The same for an intersection, which costs about two cuts.
};
inline constexpr Slicing kSlicing{4, 0.002, 0.001};
/// There are many sets then. The coarser shares save a fifth of the time, and add up to 0.5% to the width.
inline constexpr Slicing kSlicingWithOutliers{2, 0.01, 0.01};
/// Cells are halved once no more than this share of the slices is in use. Up to 1/2 would fit, but would leave no room
/// to grow, and the next turn would join them again.
inline constexpr double kShareForFinerCells = 1.0 / 3;
/// Cells are doubled if the doubt about a turn spans more than so many. Finer ones gain nothing, and cost a hull each.
inline constexpr double kMostCellsOfDoubt = 16;
/// Long runs of slices share the hulls of blocks with so many parts. Fewer are faster for those, and take more memory.
inline constexpr std::size_t kPartsPerBlock = 6;

// Odometry: short steps that are gathered.

/// The groups that stand in for the slices. More are tighter between measurements, and each costs time at every sample.
inline constexpr std::size_t kMostGroups = 16;
/// A group spans about this share of the headings in use.
inline constexpr double kShareOfGroup = 1.0 / 8;
/// What gathering may add to the odometry's own errors, and to the set's least width, before the slices must move.
inline constexpr double kMostGatheringLoss = 0.02;
inline constexpr double kMostGatheringExcess = 0.01;
/// The origin follows a set that is so many widths away. Sooner keeps the rounding smaller, and moves the slices more.
inline constexpr double kWidthsFromOrigin = 100;
/// The samples that a late measurement can look back on. Before them, it is widened by the top rates.
inline constexpr std::size_t kRememberedSamples = 256;

// Odometry: cuts of a slice.

/// Tangents to a range's outer circle, at each end of the first. Each about squares the error that is left there.
inline constexpr int kTangentsPerEnd = 2;
/// A slice that the neighbour sees within an angle of this sine to either side is searched only along the line of
/// sight.
inline constexpr double kWidestSight = 0.5;
/// The corners of a neighbour count as one if they are within this share of the range's error. The hole shrinks by as
/// much.
inline constexpr double kMergedCorners = 1e-3;

// Windows: their size. Time per update grows about as knots × strips.

struct Size {
  double per_state, per_resolution, more;

  [[nodiscard]] constexpr std::size_t of(std::size_t states, std::size_t resolution) const {
    return static_cast<std::size_t>(per_state * static_cast<double>(states) +
                                    per_resolution * static_cast<double>(resolution) + more);
  }
};
inline constexpr Size kKnots{1, 3.0 / 8, 4};
inline constexpr Size kStrips{3, 1.0 / 2, 0};
/// Room for those that come between two prunings. What does not fit is left out.
inline constexpr Size kNewStrips{2, 0, 16};
/// Of the last solution for each side. It seldom has more strips than twice the states.
inline constexpr std::size_t kWitnessesPerState = 3;
/// Gathered steps are held as so many transitions. Past 2 to this power steps, each passes through more reductions.
inline constexpr std::size_t kMostGatheredParts = 12;

// Windows: what they learn from the polytope of positions, and when.

/// The facets that may become strips at once, and those that follow a step between measurements.
inline constexpr std::size_t kNewFacetsPerAxis = 2;
inline constexpr std::size_t kMovedFacetsPerAxis = 4;
/// A facet must cut so many margins into what the window has. Less would record a strip's own rounding again.
inline constexpr double kLeastFacetInMargins = 8;
/// After a knot's first strip, another must cut off this share of its width. A range gives a fan of nearly parallel
/// facets, which would crowd out older strips that say more. More is faster, but wider where ranges are rare.
inline constexpr double kLeastFurtherStrip = 0.06;
/// Of facets with a greater cosine between them, only the newest follows a step.
inline constexpr double kParallelCosine = 0.995;
/// The window is solved without a measurement once the position's box has grown by this factor.
inline constexpr double kMostUnsolvedGrowth = 1.5;
/// A side of the newest box becomes a strip if it is narrower than this share of what the window shows.
inline constexpr double kShareForAxisStrip = 0.95;

// Windows: solving again, where a vast first box has cost a solution its digits.

inline constexpr int kMostRounds = 10;
/// Below this size, rounding is never worth a second solution, and never spoils the guess from the last one.
inline constexpr double kVast = 1e4;
/// A vast box that has shrunk by this factor is worth another round.
inline constexpr double kCollapse = 1e3;
/// A width between these shares of its reach may be mostly rounding. A smaller one has come from a measurement.
inline constexpr double kImpreciseShare = 1e-7;
inline constexpr double kExactShare = 1e-15;
/// With a greater reach, no digit is left.
inline constexpr double kHopelessReach = 1e100;
/// A scaled row's entries below this become zeros.
inline constexpr double kNegligibleEntry = 1e-20;

// Windows: which strips to drop.

/// Pruning frees so many knots, and drops strips that would grow the ellipsoid by less than this share. More of either
/// makes it rarer, and forgets sooner.
inline constexpr std::size_t kSpareKnots = 3;
inline constexpr double kNegligibleCost = 0.003;
/// Bounded noise adds up further than a fit by squares expects, so the strips must count as tighter, by this factor.
inline constexpr double kSlackWeight = 0.5;
/// No strip counts as nearer to the middle than this share of its width, or one would outweigh all the others.
inline constexpr double kLeastSlack = 0.03;
/// On the diagonal, so that repeated strips leave the Gram matrix an inverse.
inline constexpr double kRelativeRidge = 1e-13;
inline constexpr double kRidge = 1e-30;

// Windows: fewer generators for the noise.

/// A generator that is this near to an axis joins it.
inline constexpr double kAlongAxis = 1e-9;
/// Two generators take in a third only if they are this far from parallel, and if the second explains this share of
/// what the first leaves. Trying the others costs time and seldom wins.
inline constexpr double kLeastSquaredSine = 1e-12;
inline constexpr double kLeastExplained = 0.05;

// The fast path for linear models whose whole state is fixed at almost every step.

/// It is taken after so many steps with a fix each, since leaving a window loses what that knew.
inline constexpr int kStepsToReturn = 8;
/// It is left after so many steps without one, or once the set is as wide as so many steps' noise. The past then
/// matters for longer than its rows remember.
inline constexpr int kMostStepsUnfixed = 2;
inline constexpr double kMostStepsOfNoise = 32;
/// The rows that couple the states. Each costs time in every program.
inline constexpr Size kCouplings{8, 1, 0};
/// A row is kept only if it cuts this share off the box.
inline constexpr double kLeastCoupling = 1e-9;
/// One that has been of no use for so many steps is dropped, unless it reaches this share of the depth that it could.
/// It then has so many more steps before its next test, which costs a program.
inline constexpr double kMostIdleSteps = 2;
inline constexpr double kLeastIdleDepth = 0.05;
inline constexpr double kLeaseSteps = 4;
/// As kParallelCosine. Here each facet costs a program.
inline constexpr double kFastParallelCosine = 0.985;
/// A matrix with a smaller pivot counts as singular, and its model keeps to the window.
inline constexpr double kLeastInversePivot = 1e-9;

}  // namespace zonoloc::detail::tuning
