#include "run_folder/units.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <vector>

#include "run_folder/csv_output.hpp"
#include "run_folder/distances.hpp"
#include "run_folder/input_error.hpp"
#include "run_folder/run.hpp"
#include "run_folder/statistics.hpp"

double TimeFormat::read(Table& table, const Table::Column& column) {
  const double value = table.number(column, 4e18);
  if (per_second_ == 1) {
    if (std::abs(value) <= limits::kNumber) return value;
    table.fail(in_quotes(column.name) + " is " + in_quotes(table.text(column)) +
               R"(, but seconds must be within ±1e15; declare another unit in team.json, as "units": {"time": "ns"})");
  }
  const std::string_view text = table.text(column);
  auto whole = static_cast<std::int64_t>(value);
  double rest = value - static_cast<double>(whole);
  if (value > 0 && text.find_first_not_of("0123456789.,") == std::string_view::npos) {
    const char* digit = std::from_chars(text.data(), text.data() + text.size(), whole).ptr;
    rest = 0;
    for (double weight = 0.1; text.data() + text.size() - digit > 1; weight /= 10) rest += weight * (*++digit - '0');
  }
  if (!origin_) origin_ = whole;
  return (static_cast<double>(whole - *origin_) + rest) / per_second_;
}

double TimeFormat::read_and_keep(Table& table, const Table::Column& column) {
  const double time = read(table, column);
  if (per_second_ == 1 || texts_.count(time) > 0) return time;
  std::string text(table.text(column));
  std::replace(text.begin(), text.end(), ',', '.');
  texts_[time] = text.find_first_not_of("0123456789.eE+-") == std::string::npos && text[0] != '+'
                     ? text
                     : number_text(table.number(column, 4e18));
  return time;
}

std::string TimeFormat::text(double time) const {
  const auto found = texts_.find(time);
  return found != texts_.end() ? found->second
                               : number_text(time * per_second_ + static_cast<double>(origin_.value_or(0)));
}

namespace {

double median_of(const std::vector<double>& values) { return values.empty() ? 0 : quantile(values, 0.5); }

}  // namespace

void note_doubtful_units(Run& run) {
  std::vector<double> gaps;
  std::vector<double> ranges;
  std::vector<double> shares;  // Of a difference in the distance of its anchors, which it cannot pass.
  bool are_whole = true;
  for (std::size_t k = 0; k < run.rows.size(); ++k) {
    const Row& row = run.rows[k];
    if (k > 0 && row.time > run.rows[k - 1].time) gaps.push_back(row.time - run.rows[k - 1].time);
    if (row.as<RangeReading>() != nullptr) ranges.push_back(row.range().distance);
    if (const auto* difference = row.as<DifferenceReading>())
      shares.push_back(std::abs(difference->difference) / std::max(Distances(row).span(run.team), 0.1));
    are_whole &= row.time == std::round(row.time);
  }
  const auto note = [&](const std::string& finding, const std::string& example) {
    run.notes.push_back(run.log_name + ": " + finding +
                        "; if the file has another unit, declare it in team.json, as \"units\": {" + example + '}');
  };
  const double gap = median_of(gaps);
  if (gap >= (are_whole ? 5 : 20) || std::abs(run.rows.front().time) > 1e11) {
    note("the times start at " + run.times.text(run.rows.front().time) + " and are usually " + number_text(gap) +
             " s apart",
         gap > 5e5    ? R"("time": "ns")"
         : gap > 2000 ? R"("time": "us")"
                      : R"("time": "ms")");
  }
  const double range = median_of(ranges);
  const double size = site_size(run.team);
  if (size > 0 ? range > 100 && range > 10 * size : range > 300) {
    note("the ranges are usually " + number_text(range) + " m long",
         range > 150 * size && range > 1000 ? R"("range": "mm")" : R"("range": "cm")");
  }
  if (const double share = median_of(shares); share > 3) {
    note("the differences are usually " + figure(share) + " times the distance between their anchors",
         share > 100 ? R"("range": "mm")" : R"("range": "cm")");
  }
}
