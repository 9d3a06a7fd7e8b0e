#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "filtering/any_localizer.hpp"
#include "live/standard_input.hpp"
#include "run_folder/log_reader.hpp"
#include "run_folder/output_file.hpp"
#include "run_folder/step_order.hpp"

/// Gives a Localizer the lines of a stream, and writes an answer for each query. Its memory does not grow.
class Session {
 public:
  /// The team and the output must outlive it. With `needs_own_clock`, it refuses a header with a time.
  Session(const Declaration& team, const MethodChoice& method, bool needs_own_clock, OutputFile& output);

  /// Only a header that cannot go with the team throws InputError. Any other line that is wrong is passed over.
  void take(const TextLine& line, const Reception& reception);

  /// Answers for each member that moves, at a time of the program's own clock.
  void ask_all(double time);

  /// Says on standard error what was passed over. Throws InputError if there were lines, and no header.
  void finish();

 private:
  void find_header(const TextLine& line);
  void read(const Reception& reception);
  void recover(bool has_cells);
  void add(const Row& row);
  template <class Call>
  void past_cycle(const Call& call);
  void hand_over();
  void answer(double time, std::size_t member);
  void write(const std::string& time, std::string_view name, const Bounds& bounds);
  void note(const std::string& text);

  const Declaration& team_;
  bool needs_own_clock_;
  OutputFile& output_;
  std::unique_ptr<AnyLocalizer> localizer_;
  BoundsColumns columns_;
  TimeFormat times_;
  std::optional<Table> table_;
  std::optional<LogReader> reader_;
  std::optional<Table::Column> time_;  ///< None on the program's own clock.
  std::vector<Row> line_rows_;
  std::vector<Row> step_;  ///< The rows of the latest time that the Localizer does not have yet.
  StepOrder order_;
  std::uint64_t notes_ = 0;
  std::uint64_t wrong_lines_ = 0;
  std::uint64_t failures_ = 0;  ///< Measurements that were empty or NaN.
};
