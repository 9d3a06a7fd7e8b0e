// The numbers of this folder that trade width against time. No value of them can lose a point of a set.
#pragma once

#include <cstddef>

namespace zonoloc::detail::tuning {

// The mesh of a polytope.

/// A mesh is made again after so many cuts. More saves that time, and widens its margin for rounding.
template <int Dim>
inline constexpr std::size_t kCutsPerMesh = Dim == 2 ? 128 : 512;
/// A cut must be deeper than so many margins. Shallower ones would only add facets.
inline constexpr double kLeastCutInMargins = 3;
/// A halfspace that waits for its turn is dropped at this depth, in margins.
inline constexpr double kLeastWaitInMargins = 16;
/// Rounding is relative to the size at which a mesh was made. A set that shrinks below this share of that gets a new
/// one.
inline constexpr double kShareForNewMesh = 1e-3;

// Round sets as polytopes. A *tolerance* is the depth of cut that is not worth a facet.

/// The tolerance is this times the width over the resolution squared, which is about the gap between a circle and a
/// polygon of that many sides.
inline constexpr double kFineness = 2;
/// In tolerances, for the facets of an intersection, and for those that growth carries over. What is passed over there
/// adds up from step to step, so these are finer.
inline constexpr double kIntersectionTolerance = 1.0 / 4;
inline constexpr double kGrowthTolerance = 1.0 / 16;
/// How far the corners of a set that is not published may run ahead, in tolerances. More makes fewer meshes.
inline constexpr double kRoughGrowthTolerance = 4;

// Searches for a direction. They only propose one, so stopping early costs width.

/// Per dimension, for the direction of a cut.
inline constexpr int kSeparationSteps = 8;
/// That search stops once it can deepen the cut by no more than this share.
inline constexpr double kSeparationPrecision = 0.02;
/// For the nearest point of a set, and for the centre of the smallest ball around one. Both usually need a handful.
inline constexpr int kNearestSteps = 200;
inline constexpr int kCenterSteps = 100;

/// nearest() aims so many roundings inside, in turn, until its point tests as inside.
inline constexpr double kInsetTries[] = {0, 0.5, 2, 8};

// Constrained zonotopes.

/// to_polygon() refines a side until it is within this share of the size, or until it has tried so many chords.
inline constexpr double kPolygonPrecision = 1e-9;
inline constexpr std::size_t kMostChords = 2000;
/// Variables times rows. A larger test of inclusion would take minutes, and answers that it has no proof.
inline constexpr double kLargestInclusionProgram = 4e7;
/// Up to this size, the dense simplex goes first for it.
inline constexpr std::size_t kLargestDenseInclusion = 65'536;
/// No such test is tried for a set that sticks out by these shares of the other's width and of its own coordinates.
inline constexpr double kPlainShareOfWidth = 1e-6;
inline constexpr double kPlainShareOfSize = 1e-12;
/// A reduction falls back on the axes if the inverse of its basis is off by more, or blows the rounding up by more.
inline constexpr double kMostBasisDefect = 1e-6;
inline constexpr double kMostBasisGrowth = 100;
/// A constraint counts as a combination of the others if its pivot is a smaller share of the first.
inline constexpr double kLeastConstraintPivot = 1e-13;
/// A factor that the constraints leave less freedom counts as fixed.
inline constexpr double kLeastFreedom = 1e-12;
/// A vector is written in others with parts of up to so many times its own length.
inline constexpr double kMostGeneratorShare = 100;
/// A fit by supports measures along so many directions.
inline constexpr int kProbesPerDimension = 24;
inline constexpr int kMostProbes = 160;
/// It stops once it can gain no more than this share.
inline constexpr double kFitPrecision = 1e-6;
/// It takes a set to be at least this share as thick as it is long, so that a flat one still has axes.
inline constexpr double kLeastChord = 1e-9;
/// It gives the plain box if its axes are further from orthonormal.
inline constexpr double kMostAxesDefect = 1e-3;

// Polygons of supports.

/// A side counts as loose, and is moved in, if it misses the polygon by so many times its rounding. Fewer would spend
/// time on the rounding of the cut before.
inline constexpr double kLooseInRoundings = 64;

}  // namespace zonoloc::detail::tuning
