#include "live/session.hpp"

#include <algorithm>
#include <cstdio>
#include <stdexcept>

namespace {

constexpr const char* kInputName = "standard input";
/// Any more rows of one time begin another step.
constexpr std::size_t kStepCapacity = 10'000;
/// A pipe that nobody reads must not fill up with notes, and stop the answers.
constexpr std::uint64_t kMostNotes = 20;
/// In seconds. A shorter wait is the ordinary delay of a process.
constexpr double kOrdinaryWait = 0.01;

/// For a query that cannot be answered.
Bounds unknown_bounds(const Declaration& team) {
  Bounds bounds;
  bounds.box.fill(zonoloc::Interval::whole());
  bounds.heading = {-M_PI, M_PI};
  bounds.fences.assign(team.fences.size(), zonoloc::Verdict::unsure);
  return bounds;
}

}  // namespace

Session::Session(const Declaration& team, const MethodChoice& method, bool needs_own_clock, OutputFile& output)
    : team_(team),
      needs_own_clock_(needs_own_clock),
      output_(output),
      localizer_(make_localizer(team, method, kStepCapacity)),
      columns_(team),
      times_(team.log_format.time_unit, 0) {
  output_.write("time,agent,health" + columns_.box_titles() + columns_.fence_titles() + '\n');
}

void Session::take(const TextLine& line, const Reception& reception) {
  if (!reader_) return find_header(line);
  line_rows_.clear();
  times_.forget_texts();
  bool has_cells = false;
  try {
    has_cells = table_->take(line);
    if (has_cells) read(reception);
  } catch (const InputError& error) {
    ++wrong_lines_;
    note(error.what() + std::string("; passed over"));
    recover(has_cells || reader_->is_query());
  }
  for (const Row& row : line_rows_) add(row);
}

void Session::ask_all(double time) {
  for (std::size_t member = 0; member < team_.members.size(); ++member) {
    if (team_.members[member].moves()) answer(time, member);
  }
}

void Session::finish() {
  if (!table_ && wrong_lines_ > 0)
    throw InputError(kInputName, "has no header line with the columns 'kind' and 'agent'");
  if (wrong_lines_ + failures_ == 0) return;
  std::fprintf(stderr, "passed over %s lines that could not be used, and %s measurements that were empty or NaN\n",
               std::to_string(wrong_lines_).c_str(), std::to_string(failures_).c_str());
}

void Session::find_header(const TextLine& line) {
  table_ = Table::of_stream(kInputName, line, [&](const Table& table) {
    return (table.has("kind") && table.has("agent")) || LogReader::is_wide(table, team_);
  });
  if (!table_) {
    if (trimmed(line.text).empty()) return;
    ++wrong_lines_;
    return note(InputError(kInputName, line.number, "is no header with 'kind' and 'agent'; passed over").what());
  }
  reader_.emplace(*table_, team_);
  if (table_->has("time")) {
    if (needs_own_clock_) table_->fail("has the column 'time', but --rate asks by this program's clock; leave one out");
    time_ = table_->column("time");
    times_ = TimeFormat(team_.log_format.time_unit);
  } else if (!team_.max_delay) {
    note(R"(rows have no time, so each is claimed to be measured as it is read; declare "max_delay" in team.json)");
  }
  std::vector<std::string> notes;
  table_->add_notes(notes);
  for (const std::string& text : notes) note(text);
}

void Session::read(const Reception& reception) {
  reader_->read(time_ ? times_.read_and_keep(*table_, *time_) : reception.time, times_, line_rows_);
  const Row* const row = line_rows_.empty() ? nullptr : &line_rows_.front();
  if (row == nullptr || row->attempt() == nullptr) return;
  // A measurement that has waited may be older than max_delay claims. An input is still the latest that is known.
  const bool has_waited = reception.waited > std::max(team_.max_delay.value_or(HUGE_VAL), kOrdinaryWait);
  if (!time_ && has_waited && row->as<InputReading>() == nullptr)
    table_->fail("may have waited for " + figure(reception.waited) + " s to be read, which is more than max_delay");
  for (const Row& each : line_rows_) failures_ += each.has_failed() ? 1 : 0;
}

/// Whoever asks may be waiting, so even a wrong query gets its line.
void Session::recover(bool has_cells) {
  line_rows_.clear();
  hand_over();
  if (has_cells && reader_->is_query())
    return write(time_ ? text_cell(table_->text(*time_)) : "", reader_->agent_name(), unknown_bounds(team_));
  if (const std::optional<Failure> failure = has_cells ? reader_->failure() : std::nullopt)
    localizer_->take({NAN}, failure->reading);
  else
    localizer_->pass_over();
}

void Session::add(const Row& row) {
  if (const Query* const query = std::get_if<Query>(&row.content)) return answer(row.time, query->agent);
  if (!step_.empty() && (row.time != step_.back().time || step_.size() == kStepCapacity)) hand_over();
  step_.push_back(row);
}

/// The sector method throws for the ranges of a step that form a cycle, and drops them. The call is then still due.
template <class Call>
void Session::past_cycle(const Call& call) try {
  call();
} catch (const std::invalid_argument& error) {
  note(error.what() + std::string("; passed over"));
  call();
}

void Session::hand_over() {
  order_.settle(step_.begin(), step_.end(), team_);
  for (const Row& row : step_) past_cycle([&] { localizer_->take({row.time, row.stamp}, *row.attempt()); });
  step_.clear();
}

void Session::answer(double time, std::size_t member) {
  hand_over();
  Bounds bounds;
  past_cycle([&] { localizer_->ask(time, member, bounds); });
  write(times_.text(time), team_.members[member].name, bounds);
}

void Session::write(const std::string& time, std::string_view name, const Bounds& bounds) {
  output_.write(time + ',' + text_cell(name) + ',' + std::string(to_string(bounds.health)) +
                columns_.box_cells(bounds) + BoundsColumns::fence_cells(bounds) + '\n');
  output_.flush();
}

void Session::note(const std::string& text) {
  if (++notes_ <= kMostNotes) std::fprintf(stderr, "note: %s\n", text.c_str());
  if (notes_ == kMostNotes) std::fputs("note: any further lines that are passed over are only counted\n", stderr);
}
