#include "report/report.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "calibration/range_errors.hpp"
#include "report_page.hpp"

using nlohmann::json;

namespace {

constexpr std::size_t kMostFrames = 14'000;
constexpr std::size_t kMostEventBytes = 600'000;
constexpr std::size_t kMostEstimates = 8'000;
constexpr std::size_t kMostLinks = 16;
constexpr std::size_t kMostStretches = 4'000;
constexpr std::size_t kMostErrors = 10'000;

/// To a tenth of a millimetre or millisecond. JSON writes infinity and NaN as null.
double shortened(double x) { return std::round(x * 1e4) / 1e4; }

/// The rows of a step are sorted by kind, in the order of a Reading's alternatives, and then by agent.
template <class Kind>
Step rows_of(const Step& step, std::size_t agent) {
  const std::pair wanted{zonoloc::Reading(Kind{}).index(), agent};
  const auto key = [](const Row& row) {
    return std::pair{row.attempt() != nullptr ? row.attempt()->index() : std::variant_npos, row.agent()};
  };
  const Row* const first =
      std::partition_point(step.begin(), step.end(), [&](const Row& row) { return key(row) < wanted; });
  return {first, std::find_if(first, step.end(), [&](const Row& row) { return key(row) != wanted; })};
}

/// The members that an agent measured in a step.
json links_of(const Step& step, std::size_t agent) {
  json links = json::array();
  const auto add = [&](std::size_t member) {
    if (links.size() < kMostLinks && std::find(links.begin(), links.end(), member) == links.end())
      links.push_back(member);
  };
  for (const Step& rows : {rows_of<DifferenceReading>(step, agent), rows_of<RangeReading>(step, agent)}) {
    for (const Row& row : rows) {
      if (row.has_failed()) continue;
      add(Distances(row).other());
      if (const auto* difference = row.as<DifferenceReading>()) add(difference->reference);
    }
  }
  return links;
}

json outline_of(const Declaration::NamedFence& fence) {
  json corners = json::array();
  for (const zonoloc::Point<2>& corner : fence.corners) corners.push_back({corner.x(), corner.y()});
  return {{"name", fence.name}, {"corners", corners}};
}

}  // namespace

Report::Report(const Run& run, const Truth* truth) : run_(run), truth_(truth), tracks_(run.team.members.size()) {
  std::size_t rows = 0;
  filter_run(run, {"absolute"}, [&](const Bounds& bounds, const Step& /*step*/, const SetView& /*set*/) {
    tracks_[bounds.agent].baseline_widths.push_back(bounds.width());
    ++rows;
  });
  stride_ = rows / (kMostFrames - std::min(tracks_.size(), kMostFrames / 2)) + 1;
}

void Report::add(const Bounds& bounds, const Step& step, const SetView& set) {
  Track& track = tracks_[bounds.agent];
  if (track.tally.rows % stride_ == 0) track.frames.push_back(frame(bounds, step, set));
  const double baseline = track.baseline_widths[track.tally.rows];
  if (const double width = counted_width(bounds, run_.team); std::isfinite(baseline + width))
    track.common = {track.common.rows + 1, track.common.width + width, track.common.baseline + baseline};
  const std::size_t misses = track.tally.misses - track.tally.interpolated_misses;
  const std::size_t compared = track.tally.compared;
  track.tally.add(bounds, run_.team, truth_);
  const bool has_missed = track.tally.misses - track.tally.interpolated_misses > misses;
  if (has_missed) add_miss(bounds);
  if (track.tally.compared > compared) track.has_just_missed = has_missed;
  for (const Event& event : bounds.events) {
    ++event_count_;
    if (event_bytes_ > kMostEventBytes) continue;
    events_.push_back({shortened(event.row->time - run_.rows.front().time), bounds.agent, to_string(event.status),
                       event.row->line, describe(event, bounds.agent, run_)});
    event_bytes_ += events_.back().dump().size();
  }
}

/// Once there are too many stretches, the last one grows, so that no miss goes unmarked.
void Report::add_miss(const Bounds& bounds) {
  Track& track = tracks_[bounds.agent];
  const double time = shortened(bounds.time - run_.rows.front().time);
  if (track.misses.empty() || (!track.has_just_missed && stretches_++ < kMostStretches))
    track.misses.push_back({time, time});
  track.misses.back()[1] = time;
}

void Report::add_range_errors(const Truth& reference) {
  const Declaration& team = run_.team;
  std::vector<RangeError> all;
  for (const Row& row : run_.rows) {
    if (!has_distances(row)) continue;
    const RangeError error = range_error(row, Distances(row).other(), team, reference);
    if (error.is_known()) all.push_back(error);
  }
  // Thinning keeps the least and the greatest error of each group, since those decide.
  const auto group = static_cast<std::ptrdiff_t>(2 * all.size() / kMostErrors + 1);
  for (const auto& [source, errors] : by_source(all, team)) {
    const auto is_broken = [&](const RangeError& error) { return error.breaks_distance(team); };
    const std::array counts{errors.size(),
                            static_cast<std::size_t>(std::count_if(errors.begin(), errors.end(), is_broken))};
    json dots = json::array();
    for (auto first = errors.begin(); first != errors.end();) {
      const auto last = first + std::min(group, errors.end() - first);
      const auto ends =
          std::minmax_element(std::exchange(first, last), last,
                              [](const RangeError& a, const RangeError& b) { return a.middle() < b.middle(); });
      for (const auto& error : std::set{ends.first, ends.second}) {
        const Row& row = *error->row;
        const zonoloc::Interval bound = error->bound(team) + error->length() * team.range_error_per_metre;
        dots.push_back({shortened(row.time - run_.rows.front().time), shortened(error->middle()),
                        shortened(bound.lower), shortened(bound.upper), is_broken(*error) ? 1 : 0});
      }
    }
    if (source.reference) {
      pairs_.push_back({{"name", source.name(team)}, {"errors", std::move(dots)}, {"errorCounts", counts}});
    } else {
      tracks_[source.member].errors = std::move(dots);
      tracks_[source.member].error_counts = counts;
    }
  }
}

void Report::add_track(const TrackCheck& check) {
  track_summary_ = check.summary();
  std::size_t rows = 0;
  for (std::size_t i = 0; i < tracks_.size(); ++i) rows += check.verdicts_of(i).size();
  for (std::size_t i = 0; i < tracks_.size(); ++i) {
    for (std::size_t k = 0; k < check.verdicts_of(i).size(); k += rows / kMostEstimates + 1) {
      const TrackCheck::Verdict& verdict = check.verdicts_of(i)[k];
      tracks_[i].estimates.push_back({shortened(verdict.estimate.time - run_.rows.front().time),
                                      shortened(verdict.estimate.position[0]), shortened(verdict.estimate.position[1]),
                                      shortened(verdict.error.upper), verdict.is_wrong()});
    }
  }
}

/// [time, width, width without ranges, truth, links, x, y, unit, corners as multiples of the unit from (x, y),
/// headings, heights with the true one]
json Report::frame(const Bounds& bounds, const Step& step, const SetView& set) const {
  const Track& track = tracks_[bounds.agent];
  json true_position;
  json heights;
  if (run_.team.dimensions == 3) heights = {shortened(bounds.box[2].lower), shortened(bounds.box[2].upper)};
  if (const auto state = truth_ != nullptr ? truth_->at(run_.team, bounds.agent, bounds.time) : std::nullopt) {
    true_position = {shortened(state->position[0]), shortened(state->position[1])};
    if (state->heading) true_position.push_back(shortened(*state->heading));
    if (run_.team.dimensions == 3) heights.push_back(shortened(state->position[2]));
  }
  json arc;
  if (run_.team.members[bounds.agent].has_heading())
    arc = {shortened(bounds.heading.lower), shortened(bounds.heading.upper)};
  const double x = shortened(bounds.box[0].lower);
  const double y = shortened(bounds.box[1].lower);
  const double unit = std::ceil(bounds.width() * 1e4 / 9 + 1e-9) / 1e6;
  json corners = json::array();
  const double width = counted_width(bounds, run_.team);
  for (const auto& corner : set.outline()) {
    if (width > bounds.width()) break;  // So vague a set would shrink the map to a dot.
    corners.push_back(std::lround((corner[0] - x) / unit));
    corners.push_back(std::lround((corner[1] - y) / unit));
  }
  return {shortened(bounds.time - run_.rows.front().time),
          shortened(width),
          shortened(track.baseline_widths[track.tally.rows]),
          true_position,
          links_of(step, bounds.agent),
          x,
          y,
          unit,
          corners,
          arc,
          heights};
}

std::string Report::html(const std::string& title, const std::string& method) const {
  json members = json::array();
  for (std::size_t i = 0; i < tracks_.size(); ++i) {
    const Member& member = run_.team.members[i];
    const Track& track = tracks_[i];
    members.push_back({{"name", member.name}});
    if (!member.moves()) members.back()["beacon"] = {beacon_of(member).position[0], beacon_of(member).position[1]};
    members.back()["frames"] = track.frames;
    members.back()["estimates"] = track.estimates;
    members.back()["misses"] = track.misses;
    members.back()["errors"] = track.errors;
    members.back()["errorCounts"] = track.error_counts;
    members.back()["counts"] = {
        track.tally.rows,
        shortened(track.common.rows > 0 ? track.common.width / track.common.rows : track.tally.mean_width()),
        shortened(track.common.baseline / track.common.rows),
        track.tally.outliers,
        track.tally.inconsistent,
        track.tally.misses - track.tally.interpolated_misses};  // Interpolated truth proves nothing.
  }
  json fences = json::array();
  for (const Declaration::NamedFence& fence : run_.team.fences) fences.push_back(outline_of(fence));
  const json data{{"title", title},
                  {"method", method},
                  {"dimensions", run_.team.dimensions},
                  {"start", run_.times.text(run_.rows.front().time) + ' ' + run_.team.log_format.time_unit.name},
                  {"duration", shortened(run_.rows.back().time - run_.rows.front().time)},
                  {"stride", stride_},
                  {"trackSummary", track_summary_},
                  {"hasTruth", std::any_of(tracks_.begin(), tracks_.end(),
                                           [](const Track& track) { return track.tally.compared > 0; })},
                  {"members", members},
                  {"pairs", pairs_},
                  {"fences", fences},
                  {"events", events_},
                  {"eventCount", event_count_}};

  // With no '<' in the data, no name can end the script element or start another.
  std::string page = std::string(kReportHtml) + R"(<script type="application/json" id="data">)";
  for (const char c : data.dump(-1, ' ', false, json::error_handler_t::replace)) {
    if (c == '<')
      page += "\\u003c";
    else
      page += c;
  }
  return page + "</script>\n<script>\n" + kReportScript + "</script>\n</body>\n</html>\n";
}
