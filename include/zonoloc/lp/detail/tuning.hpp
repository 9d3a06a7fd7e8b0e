// The numbers of the solvers. A solver only proposes, so no value of them can make an answer wrong: they trade how
// tight it is against time. Rows and objectives have a 1-norm near 1, and variables lie within ±1.
#pragma once

#include <cstddef>

namespace zonoloc::detail::tuning {

// Which solver.

/// The dense simplex goes first with fewer rows than this.
inline constexpr std::size_t kLeastSparseRows = 250;
/// With more, GLPK does if the average row is linked to under one row in so many. So many entries count as one more
/// link. On bands and scattered patterns of 100 to 1,000 rows, that is where both take equally long.
inline constexpr std::size_t kRowsPerLink = 42;
inline constexpr std::size_t kEntriesPerLink = 4;
/// Rows times columns, up to which the dense simplex has a try after GLPK.
inline constexpr std::size_t kLargestDenseRetry = 4'194'304;
/// A bound this far above the solver's own value is worth asking another solver.
inline constexpr double kLoose = 1e-10;
/// In a large problem it takes this much for each entry, since the certificate's own rounding grows with their number,
/// and no solver can lower that.
inline constexpr double kLoosePerEntry = 1e-14;
/// A row whose range is narrower counts as an equation, which spares the solver a variable.
inline constexpr double kEquationWidth = 1e-14;

// The dense simplex.

/// A smaller violation counts as none, and a smaller pivot is refused. Less of either lets rounding steer the pivots.
inline constexpr double kFeasible = 1e-12;
inline constexpr double kSmallestPivot = 1e-13;
/// From so many rows on, it starts from the slacks that are at least this share of their row's largest entry.
inline constexpr std::size_t kLeastRowsForSlacks = 80;
inline constexpr double kLeastSlackPivot = 1e-3;
/// Added to each cost, so that ties go to the larger pivot.
inline constexpr double kLeastCost = 1e-15;

// GLPK.

/// Smaller entries are left out, since they upset its scaling.
inline constexpr double kLeastGlpkEntry = 1e-17;
/// Its point may miss a row by so many times the row's rounding before the dense simplex gets a try.
inline constexpr double kGlpkErrorInRoundings = 16;
/// On rows and costs. The second is its own default, for when it fails with the first.
inline constexpr double kGlpkTolerance = 1e-10;
inline constexpr double kGlpkRetryTolerance = 1e-7;

// The simplex for few variables and many rows.

/// It searches in floats, so it cannot see a smaller violation.
inline constexpr float kHalfspaceTolerance = 2e-6F;
inline constexpr double kLeastHalfspacePivot = 1e-9;
/// The size of the costs that break ties.
inline constexpr double kHalfspaceTieBreaker = 1e-13;
/// A row with a smaller multiplier has been of no use, and may be dropped sooner.
inline constexpr double kLeastUsedMultiplier = 1e-9;
/// After so many steps, it gives what it has.
inline constexpr std::size_t kStepsPerVariable = 8;

// The simplex for windows.

/// It stops once no strip is violated by more than this share of its width, and no variable by more than the second.
inline constexpr double kStripTolerance = 6e-3;
inline constexpr double kColumnTolerance = 0.1;
/// The variables get this tolerance instead once repairing one has gained less than this share of the strips' widths.
/// Against an exact solution, these four save half the steps, and add about 0.5% to the width.
inline constexpr double kLaxColumnTolerance = 8;
inline constexpr double kLeastColumnGain = 0.02;
/// A narrower strip is no more urgent.
inline constexpr double kLeastStripWidth = 1e-10;
/// What is taken to be the rounding of a row, for each unit of the weights that express it. A violation must exceed so
/// many times that to be repaired, and a gain so many to release an active row. Less lets rounding steer the pivots.
inline constexpr double kStripNoise = 1e-14;
inline constexpr double kLeastExcessInNoise = 10;
inline constexpr double kLeastGainInNoise = 100;
/// A guessed basis gives up a row whose pivot is smaller. That costs a step or two, where a tiny pivot costs digits.
inline constexpr double kLeastGuessedPivot = 1e-7;
/// The size of the costs that break ties. They must stay below the rounding of an objective.
inline constexpr double kTieBreaker = 1e-18;
/// A step beyond this counts as unbounded.
inline constexpr double kLargestRatio = 1e100;
/// Steps for each strip, after which a solver that stalls gives what it has.
inline constexpr std::size_t kStepsPerStrip = 8;

}  // namespace zonoloc::detail::tuning
