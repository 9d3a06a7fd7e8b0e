#include "calibration/anchors.hpp"

#include <algorithm>
#include <tuple>

#include "calibration/figures.hpp"
#include "run_folder/csv_output.hpp"

namespace {

using Errors = std::vector<RangeError>;

/// With fewer ranges, a pattern may be chance.
constexpr std::size_t kEnough = 8;

template <class Value>
double median_over(const Errors& errors, const Value& value) {
  std::vector<double> values;
  for (const RangeError& error : errors) values.push_back(value(error));
  return quantile(values, 0.5);
}

double usual_error(const Errors& errors) {
  return median_over(errors, [](const RangeError& error) { return std::abs(error.middle()); });
}

std::string wrong_unit(const Declaration& team, const Errors& errors) {
  if (errors.empty()) return {};
  const double ratio = median_over(errors, [](const RangeError& error) {
    return error.distance() / std::max(1e-9, error.distance() - error.middle());
  });
  const Unit& declared = team.log_format.range_unit;
  for (const Unit& unit : {Unit{"m", 1}, Unit{"cm", 100}, Unit{"mm", 1e3}}) {
    if (unit.name == declared.name || std::abs(ratio * declared.per_base / unit.per_base - 1) > 0.3) continue;
    return "  The ranges are about " + figure(ratio) +
           R"( times the true distances. Declare their unit in team.json: "units": {"range": ")" + unit.name + "\"}\n";
  }
  return {};
}

/// A radio is dead if it repeats one reading, which is far off.
std::string deadness(const Run& run, const Errors& errors) {
  for (auto first = errors.begin(); first != errors.end();) {
    const auto last = std::find_if(first, errors.end(),
                                   [&](const RangeError& error) { return error.distance() != first->distance(); });
    const Errors stuck(std::exchange(first, last), last);
    if (stuck.size() < kEnough) continue;
    const Row& row = *stuck.front().row;
    const zonoloc::Interval bound = stuck.front().bound(run.team);
    const bool is_far_off = usual_error(stuck) > std::max(0.3, 2 * bound.magnitude()) ||
                            (row.range().distance <= 0 && usual_error(stuck) > 0.5);
    if (is_far_off)
      return "reads " + number_text(row.range().distance) + " in " + std::to_string(stuck.size()) +
             " ranges in a row from time " + run.times.text(row.time);
  }
  return {};
}

/// The member that the ranges would fit far better than the one that they name.
std::size_t better_fit(const Declaration& team, const Truth& truth, const Errors& errors, std::size_t named) {
  std::size_t best = named;
  double least = errors.size() < kEnough ? 0 : usual_error(errors) / 4;
  for (std::size_t other = 0; other < team.members.size() && least > 0.05; ++other) {
    Errors instead;
    for (std::size_t k = 0; k < errors.size(); k += errors.size() / 100 + 1) {
      const RangeError error = range_error(*errors[k].row, other, team, truth);
      if (error.is_known() && errors[k].row->other() == named) instead.push_back(error);
    }
    if (instead.empty() || !(usual_error(instead) < least)) continue;
    best = other;
    least = usual_error(instead);
  }
  return best;
}

/// A frame is the ranges that one agent took at once. To outvote a corrupt one would take so many declared outliers
/// that all sets get far wider, and its cause is in the driver. Where such frames are common, they stay in the fit.
void find_corrupt_frames(const Run& run, const std::vector<Evidence>& evidence, const Errors& all,
                         AnchorFindings& findings) {
  constexpr double kFrameTime = 0.05;
  constexpr std::size_t kFramesPerCorrupt = 200;
  std::vector<double> errors;
  for (const RangeError& error : all) errors.push_back(error.middle());
  if (errors.empty()) return;
  const zonoloc::Interval usual{quantile(errors, 0.02), quantile(errors, 0.98)};
  const auto is_far = [&](const RangeError& error) {
    return std::abs(error.middle() - middle_of(usual)) > 2 * radius_of(usual);
  };
  std::set<const Row*> rows;
  std::size_t frames = 0;
  std::size_t corrupt = 0;
  for (const Evidence& agent : evidence) {
    for (auto first = agent.ranges.begin(); first != agent.ranges.end(); ++frames) {
      const auto last = std::find_if(first, agent.ranges.end(), [&](const RangeError& error) {
        return error.row->time > first->row->time + kFrameTime;
      });
      const auto far = static_cast<std::size_t>(std::count_if(first, last, is_far));
      const bool is_corrupt = far >= kEnough && 3 * far >= static_cast<std::size_t>(last - first);
      corrupt += is_corrupt ? 1 : 0;
      for (; first != last; ++first) {
        if (is_corrupt) rows.insert(first->row);
      }
    }
  }
  if (corrupt == 0 || corrupt > 1 + frames / kFramesPerCorrupt) return;
  const Row& row = **rows.begin();
  findings.faults +=
      "  " + std::to_string(corrupt) + " of " + std::to_string(frames) + (corrupt == 1 ? " frames is" : " frames are") +
      " corrupt, with many ranges far off at once, first at time " + run.times.text(row.time) + " on line " +
      std::to_string(row.line) + ".\n  The guarantee does not cover such a frame, so have the driver drop it.\n";
  findings.corrupt = std::move(rows);
}

/// Wide bounds cover a misplaced anchor or a wrong unit too, so that nothing else would give those away.
std::string doubts_about(const Declaration& team, const std::vector<Errors>& by_anchor,
                         const std::vector<bool>& is_faulty) {
  constexpr double kBeyondRadios = 30;  // Metres, like the next.
  constexpr double kLeastMisplacement = 0.5;
  constexpr double kFarWorse = 5;
  std::vector<double> usual;
  std::size_t worst = 0;
  double largest = 0;
  for (std::size_t i = 0; i < by_anchor.size(); ++i) {
    if (is_faulty[i] || by_anchor[i].size() < kEnough) continue;
    usual.push_back(usual_error(by_anchor[i]));
    if (usual.back() > largest) std::tie(worst, largest) = std::pair{i, usual.back()};
  }
  if (usual.empty()) return {};
  const double median = quantile(usual, 0.5);
  if (median > kBeyondRadios)
    return "  The ranges are usually off by " + figure(median) + " m. Check their unit, and the anchors' positions.\n";
  if (largest < std::max(kLeastMisplacement, kFarWorse * median)) return {};
  return "  The ranges to " + team.members[worst].name + " are usually off by " + figure(largest) +
         " m, and those to the others by " + figure(median) + " m. Check its position and its radio.\n";
}

}  // namespace

std::string first_steps(const std::string& faults, const std::string& on_faults, const std::string& doubts) {
  std::string text;
  if (!faults.empty()) text += "Next: Mend these first. " + on_faults + ":\n" + faults;
  if (!doubts.empty()) text += "Next: Check this first, since wider bounds would only hide a mistake:\n" + doubts;
  return text + (text.empty() ? "Next:" : "Then");
}

AnchorFindings inspect_anchors(const Run& run, const Truth& truth, const std::vector<Evidence>& evidence) {
  const Declaration& team = run.team;
  std::vector<Errors> by_anchor(team.members.size());
  Errors all;
  for (const Evidence& agent : evidence)
    std::copy_if(agent.ranges.begin(), agent.ranges.end(), std::back_inserter(all),
                 [](const RangeError& error) { return error.is_known(); });
  for (const RangeError& error : all) by_anchor[ranged_member(error.row->range(), team)].push_back(error);

  AnchorFindings findings;
  findings.faults = wrong_unit(team, all);
  const bool has_wrong_unit = !findings.faults.empty();
  findings.is_faulty.assign(by_anchor.size(), has_wrong_unit);
  std::vector<std::size_t> fits(by_anchor.size());
  for (std::size_t i = 0; i < by_anchor.size(); ++i)
    fits[i] = has_wrong_unit ? i : better_fit(team, truth, by_anchor[i], i);
  for (std::size_t i = 0; i < by_anchor.size(); ++i) {
    if (by_anchor[i].empty()) continue;
    const std::string& name = team.members[i].name;
    Spread spread;
    for (const RangeError& error : by_anchor[i]) spread.add(error.middle());
    const auto broken = std::count_if(by_anchor[i].begin(), by_anchor[i].end(),
                                      [&](const RangeError& error) { return error.breaks_distance(team); });
    findings.table += "  " + name + ": " + list_of(spread.values()) + " in " + std::to_string(spread.count()) +
                      " ranges, median " +
                      figure(median_over(by_anchor[i], [](const RangeError& error) { return error.middle(); })) + ", " +
                      std::to_string(broken) + " outside the declared bound\n";
    const std::string death = has_wrong_unit ? "" : deadness(run, by_anchor[i]);
    if (death.empty() && fits[i] == i) continue;
    findings.is_faulty[i] = true;
    if (!death.empty())
      findings.faults.append("  " + name).append(" looks dead: it " + death).append(".\n");
    else if (fits[fits[i]] != i)
      findings.faults += "  The ranges to " + name + " fit " + team.members[fits[i]].name + " instead.\n";
    else if (i < fits[i])
      findings.faults += "  " + name + " and " + team.members[fits[i]].name +
                         " look swapped: each one's ranges fit the other's position.\n";
  }
  findings.doubts = doubts_about(team, by_anchor, findings.is_faulty);
  if (findings.faults.empty()) find_corrupt_frames(run, evidence, all, findings);
  if (std::any_of(all.begin(), all.end(), [](const RangeError& error) { return error.lacks_heading; })) {
    findings.table +=
        "  Where truth.csv has no heading, these include the antenna's offset, and no bound is fitted to them.\n";
  }
  return findings;
}
