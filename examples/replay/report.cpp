#include "replay/report.hpp"

#include <algorithm>
#include <cmath>

#include "report_page.hpp"

using nlohmann::json;

namespace {

constexpr std::size_t kMostFrames = 14'000;
constexpr std::size_t kMostEventBytes = 600'000;
constexpr std::size_t kMostEstimates = 8'000;
constexpr std::size_t kMostLinks = 8;

/// To a tenth of a millimetre or millisecond. JSON writes infinity and NaN as null.
double shortened(double x) { return std::round(x * 1e4) / 1e4; }

}  // namespace

Report::Report(const Run& run, const Truth* truth) : run_(run), truth_(truth), tracks_(run.roster.members.size()) {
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
  if (std::isfinite(baseline + bounds.width()))
    track.common = {track.common.rows + 1, track.common.width + bounds.width(), track.common.baseline + baseline};
  track.tally.add(bounds, run_.roster, truth_);
  for (const Event& event : bounds.events) {
    ++event_count_;
    if (event_bytes_ > kMostEventBytes) continue;
    events_.push_back({shortened(event.row->time - run_.rows.front().time), bounds.agent, to_string(event.status),
                       event.row->line, describe(event, bounds.agent, run_.roster)});
    event_bytes_ += events_.back().dump().size();
  }
}

void Report::add_track(const TrackCheck& check) {
  track_summary_ = check.summary();
  std::size_t rows = 0;
  for (std::size_t i = 0; i < tracks_.size(); ++i) rows += check.verdicts_of(i).size();
  for (std::size_t i = 0; i < tracks_.size(); ++i) {
    for (std::size_t k = 0; k < check.verdicts_of(i).size(); k += rows / kMostEstimates + 1) {
      const TrackCheck::Verdict& verdict = check.verdicts_of(i)[k];
      tracks_[i].estimates.push_back({shortened(verdict.row.time - run_.rows.front().time),
                                      shortened(verdict.row.values[0]), shortened(verdict.row.values[1]),
                                      shortened(verdict.error.upper), verdict.is_wrong()});
    }
  }
}

/// [time, width, width without ranges, truth, links, x, y, unit, corners as multiples of the unit from (x, y),
/// headings]
json Report::frame(const Bounds& bounds, const Step& step, const SetView& set) const {
  const Track& track = tracks_[bounds.agent];
  json true_position;
  if (const auto state = truth_ != nullptr ? truth_->at(run_.roster, bounds.agent, bounds.time) : std::nullopt) {
    true_position = {shortened(state->values[0]), shortened(state->values[1])};
    if (state->heading) true_position.push_back(shortened(*state->heading));
  }
  json links = json::array();
  for (const Row& row : step.rows_of(Kind::range, bounds.agent)) {
    if (links.size() < kMostLinks) links.push_back(row.other);
  }
  json arc;
  if (run_.roster.members[bounds.agent].has_heading())
    arc = {shortened(bounds.heading.lower), shortened(bounds.heading.upper)};
  const double x = shortened(bounds.box[0].lower);
  const double y = shortened(bounds.box[1].lower);
  const double unit = std::ceil(bounds.width() * 1e4 / 9 + 1e-9) / 1e6;
  json corners = json::array();
  for (const auto& corner : set.outline()) {
    corners.push_back(std::lround((corner[0] - x) / unit));
    corners.push_back(std::lround((corner[1] - y) / unit));
  }
  return {shortened(bounds.time - run_.rows.front().time),
          shortened(bounds.width()),
          shortened(track.baseline_widths[track.tally.rows]),
          true_position,
          links,
          x,
          y,
          unit,
          corners,
          arc};
}

std::string Report::html(const std::string& title, const std::string& method) const {
  json members = json::array();
  for (std::size_t i = 0; i < tracks_.size(); ++i) {
    const Member& member = run_.roster.members[i];
    const Track& track = tracks_[i];
    members.push_back({{"name", member.name}});
    if (!member.moves()) members.back()["beacon"] = member.position;
    members.back()["frames"] = track.frames;
    members.back()["estimates"] = track.estimates;
    members.back()["counts"] = {
        track.tally.rows,
        shortened(track.common.rows > 0 ? track.common.width / track.common.rows : track.tally.mean_width()),
        shortened(track.common.baseline / track.common.rows),
        track.tally.outliers,
        track.tally.inconsistent,
        track.tally.misses - track.tally.interpolated_misses};  // Interpolated truth proves nothing.
  }
  const json data{
      {"title", title},
      {"method", method},
      {"dimensions", run_.roster.dimensions},
      {"start", run_.roster.times.text(run_.rows.front().time) + ' ' + std::string(run_.roster.times.unit.name)},
      {"duration", shortened(run_.rows.back().time - run_.rows.front().time)},
      {"stride", stride_},
      {"trackSummary", track_summary_},
      {"hasTruth", truth_ != nullptr},
      {"members", members},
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
