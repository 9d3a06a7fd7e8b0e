// Lets other threads run during a long call on sets.
#pragma once

#include <chrono>
#include <thread>
#include <vector>

#include "arguments.hpp"

namespace bindings {

/// Gives up the interpreter's lock while it lives.
class Unlock {
 public:
  Unlock() = default;
  Unlock(const Unlock&) = delete;
  Unlock& operator=(const Unlock&) = delete;

  /// Before 3.14, an interpreter that is exiting ends a daemon thread here by unwinding its stack. With nanobind's own
  /// class, that aborts the process. So the thread waits for the exit instead, as it does from 3.14 on.
  ~Unlock() {
    try {
      PyEval_RestoreThread(state_);
    } catch (...) {
      for (;;) std::this_thread::sleep_for(std::chrono::hours(1));
    }
  }

 private:
  PyThreadState* state_ = PyEval_SaveThread();
};

/// Returns function(changeable...), which must touch no Python object. A long call runs without the lock, on copies of
/// `changeable`. So whatever else it reads must be its own, or be a set, a box or a fence, which Python cannot change.
template <class Function, class... Changeable>
auto unlocked_if(bool is_long, const Function& function, const Changeable&... changeable) {
  if (!is_long) return function(changeable...);
  return [&](const auto&... copies) {
    const Unlock unlock;
    return function(copies...);
  }(Changeable(changeable)...);
}

// A short call keeps the lock, since getting it back from a busy thread takes 5 ms. A call counts as long if the
// extents of its arguments add up to more than the limit of its kind.
inline constexpr Eigen::Index kAlgebraLimit = 512;  ///< Products and copies of matrices, and loops over corners.
inline constexpr Eigen::Index kQueryLimit = 64;     ///< A few linear programs for each axis.
inline constexpr Eigen::Index kSearchLimit = 24;    ///< Programs for each generator, or one with a variable per pair.
inline constexpr Eigen::Index kAlwaysLong = -1;     ///< The work does not follow from the extents.

inline Eigen::Index extent(const Set& z) { return z.dimension() + z.generator_count() + z.constraint_count(); }
inline Eigen::Index extent(const Box& box) { return 2 * box.dimension(); }
inline Eigen::Index extent(const Matrix& matrix) { return matrix.rows() + matrix.cols(); }
inline Eigen::Index extent(Eigen::Index /*limit_or_axis*/) { return 0; }
inline Eigen::Index extent(const SetOrBox& set) {
  return std::visit([](const auto& either) { return extent(either); }, set);
}
template <int Dim>
Eigen::Index extent(const zonoloc::Polytope<Dim>& set) {
  return static_cast<Eigen::Index>(set.halfspaces().size());
}
inline Eigen::Index extent(const std::vector<Set>& sets) {
  Eigen::Index sum = 0;
  for (const Set& z : sets) sum += extent(z);
  return sum;
}

/// The same function, without the lock beyond a limit. It cannot take a Python object, which has no extent.
template <class Result, class... Arguments>
auto unlocked_beyond(Eigen::Index limit, Result (*function)(Arguments...)) {
  return [limit, function](Arguments... arguments) -> Result {
    return unlocked_if((extent(arguments) + ...) > limit, [&] { return function(arguments...); });
  };
}

}  // namespace bindings
