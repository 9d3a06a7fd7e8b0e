#pragma once

#include <vector>

#include "run_folder/row.hpp"

/// Finishes the rows of a log, one time after another, so that nothing depends on their order within a time or on a
/// later time.
class StepOrder {
 public:
  using Rows = std::vector<Row>::iterator;

  /// Sorts the rows of one time by kind and agent, and decides whether the quaternions of its fixes count.
  void settle(Rows first, Rows last, const Declaration& team);

 private:
  /// A log may have spare columns with a quaternion's names. They are in use from the first pose that needs them.
  bool uses_quaternions_ = false;
};
