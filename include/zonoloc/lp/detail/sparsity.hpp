// Which solver suits a problem.
//
// A step of the dense simplex costs the same whatever the entries are. A sparse solver's depends on how much its
// factors fill in, and that grows with how many other rows a row shares a variable with. So a band can have several
// times as many entries as a scattered pattern, and still be as quick. The order of rows and columns plays no part.
#pragma once

#include <cstddef>
#include <vector>

#include "zonoloc/lp/detail/problem.hpp"

namespace zonoloc::detail {

/// Whether a sparse solver is likely to be quicker than the dense one.
ZONOLOC_COLD inline bool has_few_links(const Problem& problem) {
  const std::size_t rows = problem.rows();
  const std::size_t most_links = rows / tuning::kRowsPerLink;  // Of a row, on average.
  const std::size_t budget = rows * rows / tuning::kRowsPerLink;
  std::vector<std::vector<std::size_t>> rows_of(problem.columns());
  std::size_t entries = 0;
  for (std::size_t i = 0; i < rows && entries / tuning::kEntriesPerLink <= budget; ++i) {
    for (std::size_t j = 0; j < problem.columns(); ++j) {
      if (problem.coefficients(i)[j] == 0) continue;
      rows_of[j].push_back(i);
      ++entries;
    }
  }

  std::size_t links = entries / tuning::kEntriesPerLink;
  std::vector<std::size_t> last_linked_to(rows, rows);
  for (std::size_t i = 0; i < rows && links <= budget; ++i) {
    for (std::size_t j = 0; j < problem.columns(); ++j) {
      if (problem.coefficients(i)[j] == 0) continue;
      // A long column is factored last, where it adds to each of its rows once and not for every pair of them.
      if (rows_of[j].size() > most_links) {
        ++links;
        continue;
      }
      for (const std::size_t other : rows_of[j]) {
        links += last_linked_to[other] == i ? 0U : 1U;
        last_linked_to[other] = i;
      }
    }
  }
  return links <= budget;
}

}  // namespace zonoloc::detail
