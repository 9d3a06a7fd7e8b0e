// A second translation unit, which fails to link if a header defines something twice.
#include <zonoloc/zonoloc.hpp>

double width(const zonoloc::ConstrainedZonotope<double>& z) { return z.interval_hull(zonoloc::LpSolver::glpk).width(); }
