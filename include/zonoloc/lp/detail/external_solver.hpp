#pragma once

#include <vector>

#include "zonoloc/lp/detail/problem.hpp"

namespace zonoloc::detail {

/// A solver from another library, which a build may lack.
///
/// Behind this interface, no class depends on ZONOLOC_NO_GLPK for its layout or its logic. So a program whose files
/// disagree about that macro stays sound, whichever copy of an inline function the linker keeps.
class ExternalSolver {
 public:
  ExternalSolver() = default;
  ExternalSolver(const ExternalSolver&) = delete;
  ExternalSolver& operator=(const ExternalSolver&) = delete;
  virtual ~ExternalSolver() = default;

  virtual void load(const Problem& problem) = 0;
  virtual void maximize(const std::vector<double>& objective, Proposal& proposal) = 0;
};

}  // namespace zonoloc::detail
