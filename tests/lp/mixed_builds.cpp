// Compiled with and without ZONOLOC_NO_GLPK into one program, in which each half solves a problem of the other's.
#include "zonoloc/lp/program.hpp"

using zonoloc::detail::Program;

std::unique_ptr<Program> make_without_glpk();
bool solve_without_glpk(Program& program);

namespace {

/// x + y = 1 in the unit square, already solved once.
std::unique_ptr<Program> make() {
  zonoloc::detail::System system;
  system.bounds = {{-1, 1}, {-1, 1}};
  std::fill_n(system.add_row({1, 1}), 2, 1.0);
  auto program = std::make_unique<Program>(system, zonoloc::LpSolver::glpk);
  return program->is_empty() ? nullptr : std::move(program);
}

bool solve(Program& program) {
  const zonoloc::Interval x = program.range_of(0);
  return x.contains(0) && x.contains(1) && x.upper - x.lower < 1 + 1e-9;
}

}  // namespace

#ifdef ZONOLOC_NO_GLPK
extern const std::size_t kSizeWithoutGlpk = sizeof(Program);
std::unique_ptr<Program> make_without_glpk() { return make(); }
bool solve_without_glpk(Program& program) { return solve(program); }
#else
extern const std::size_t kSizeWithoutGlpk;

int main() {
  if (kSizeWithoutGlpk != sizeof(Program)) return 1;
  const auto ours = make();
  const auto theirs = make_without_glpk();
  return ours && theirs && solve(*theirs) && solve_without_glpk(*ours) ? 0 : 1;
}
#endif
