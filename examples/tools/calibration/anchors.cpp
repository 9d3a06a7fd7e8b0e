#include "calibration/anchors.hpp"

#include <algorithm>
#include <map>
#include <numeric>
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
    const double truth = error.measured() - error.middle();
    return error.measured() / (error.kind() == kDifferences && truth < 0 ? truth : std::max(1e-9, truth));
  });
  const DistanceKind kind = errors.front().kind();
  if (kind == kDifferences && errors.size() >= kEnough && std::abs(ratio + 1) < 0.3)
    return "  The differences have the wrong sign. Each is the distance to 'other' less that to 'reference'.\n";
  const Unit& declared = team.log_format.range_unit;
  for (const Unit& unit : {Unit{"m", 1}, Unit{"cm", 100}, Unit{"mm", 1e3}}) {
    if (unit.name == declared.name || std::abs(ratio * declared.per_base / unit.per_base - 1) > 0.3) continue;
    return std::string("  The ") + kPluralOf[kind] + " are about " + figure(ratio) + " times the true " +
           (kind == kRanges ? "distances" : "ones") + R"(. Declare their unit in team.json: "units": {"range": ")" +
           unit.name + "\"}\n";
  }
  return {};
}

/// A radio is dead if it repeats one reading, which is far off.
std::string deadness(const Run& run, const Errors& errors) {
  for (auto first = errors.begin(); first != errors.end();) {
    const auto last = std::find_if(first, errors.end(),
                                   [&](const RangeError& error) { return error.measured() != first->measured(); });
    const Errors stuck(std::exchange(first, last), last);
    if (stuck.size() < kEnough) continue;
    const Row& row = *stuck.front().row;
    const zonoloc::Interval bound = stuck.front().bound(run.team);
    const Distances reading(row);
    const bool is_blank = reading.kind() == kRanges ? reading.measured() <= 0 : reading.measured() == 0;
    const bool is_far_off =
        usual_error(stuck) > std::max(0.3, 2 * bound.magnitude()) || (is_blank && usual_error(stuck) > 0.5);
    if (is_far_off)
      return "reads " + number_text(reading.measured()) + " in " + std::to_string(stuck.size()) + ' ' +
             kPluralOf[reading.kind()] + " in a row from time " + run.times.text(row.time);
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
std::string doubts_about(const Declaration& team, const ErrorsBySource& groups, const std::set<Source>& faulty) {
  constexpr double kBeyondRadios = 30;  // Metres, like the next.
  constexpr double kLeastMisplacement = 0.5;
  constexpr double kFarWorse = 5;
  std::vector<double> usual;
  Source worst;
  double largest = 0;
  for (const auto& [source, errors] : groups) {
    if (faulty.count(source) > 0 || errors.size() < kEnough) continue;
    usual.push_back(usual_error(errors));
    if (usual.back() > largest) std::tie(worst, largest) = std::pair{source, usual.back()};
  }
  if (usual.empty()) return {};
  const double median = quantile(usual, 0.5);
  if (median > kBeyondRadios)
    return std::string("  The ") + kPluralOf[worst.kind()] + " are usually off by " + figure(median) +
           " m. Check their unit, and the anchors' positions.\n";
  if (largest < std::max(kLeastMisplacement, kFarWorse * median)) return {};
  if (worst.reference) {
    return "  The differences of " + worst.name(team) + " are usually off by " + figure(largest) +
           " m, and those of the other pairs by " + figure(median) + " m. Check both positions and radios.\n";
  }
  return "  The ranges to " + worst.name(team) + " are usually off by " + figure(largest) +
         " m, and those to the others by " + figure(median) + " m. Check its position and its radio.\n";
}

std::string table_of(const Declaration& team, const ErrorsBySource& groups) {
  std::string table;
  bool lacks_heading = false;
  for (const auto& [source, errors] : groups) {
    Spread spread;
    std::size_t broken = 0;
    for (const RangeError& error : errors) {
      spread.add(error.middle());
      broken += error.breaks_distance(team) ? 1 : 0;
      lacks_heading |= error.lacks_heading;
    }
    table += "  " + source.name(team) + ": " + list_of(spread.values()) + " in " + std::to_string(spread.count()) +
             ' ' + kPluralOf[source.kind()] + ", median " +
             figure(median_over(errors, [](const RangeError& error) { return error.middle(); })) + ", " +
             std::to_string(broken) + " outside the declared bound\n";
  }
  if (lacks_heading)
    table += "  Where truth.csv has no heading, these include the antenna's offset, and no bound is fitted to them.\n";
  return table;
}

void find_faulty_anchors(const Run& run, const Truth& truth, const ErrorsBySource& groups, AnchorFindings& findings) {
  const Declaration& team = run.team;
  std::vector<std::size_t> fits(team.members.size());
  std::iota(fits.begin(), fits.end(), 0);
  for (const auto& [source, errors] : groups) fits[source.member] = better_fit(team, truth, errors, source.member);
  for (const auto& [source, errors] : groups) {
    const std::size_t i = source.member;
    const std::string& name = team.members[i].name;
    const std::string death = deadness(run, errors);
    if (death.empty() && fits[i] == i) continue;
    findings.faulty.insert(source);
    if (!death.empty())
      findings.faults.append("  " + name).append(" looks dead: it " + death).append(".\n");
    else if (fits[fits[i]] != i)
      findings.faults += "  The ranges to " + name + " fit " + team.members[fits[i]].name + " instead.\n";
    else if (i < fits[i])
      findings.faults += "  " + name + " and " + team.members[fits[i]].name +
                         " look swapped: each one's ranges fit the other's position.\n";
  }
}

/// Each difference names two anchors. One is to blame if it is in several pairs, and all of those are dead.
void find_dead_pairs(const Run& run, const ErrorsBySource& groups, AnchorFindings& findings) {
  std::map<Source, std::string> deaths;
  std::vector<std::size_t> dead(run.team.members.size());
  std::vector<std::size_t> alive(dead.size());
  for (const auto& [pair, errors] : groups) {
    const std::string death = deadness(run, errors);
    if (!death.empty()) deaths[pair] = death;
    if (errors.size() < kEnough) continue;
    for (const std::size_t anchor : {pair.member, *pair.reference}) ++(death.empty() ? alive : dead)[anchor];
  }
  const auto is_to_blame = [&](std::size_t anchor) { return dead[anchor] > 1 && alive[anchor] == 0; };
  std::set<std::size_t> named;
  for (const auto& [pair, death] : deaths) {
    findings.faulty.insert(pair);
    const std::size_t anchor = is_to_blame(pair.member) ? pair.member : *pair.reference;
    if (!is_to_blame(anchor))
      findings.faults.append("  The pair " + pair.name(run.team)).append(" looks dead: it " + death).append(".\n");
    else if (named.insert(anchor).second)
      findings.faults.append("  " + run.team.members[anchor].name)
          .append(" looks dead: all its pairs are stuck, and one " + death)
          .append(".\n");
  }
}

}  // namespace

std::string titled(const ByKind<std::string>& tables) {
  constexpr ByKind<const char*> kTitles{"\nErrors of the ranges to each member\n",
                                        "\nErrors of the differences of each pair\n"};
  std::string text;
  for (const DistanceKind kind : kDistanceKinds) {
    if (!tables[kind].empty()) text += kTitles[kind] + tables[kind];
  }
  return text;
}

std::string first_steps(const std::string& faults, const std::string& on_faults, const std::string& doubts) {
  std::string text;
  if (!faults.empty()) text += "Next: Mend these first. " + on_faults + ":\n" + faults;
  if (!doubts.empty()) text += "Next: Check this first, since wider bounds would only hide a mistake:\n" + doubts;
  return text + (text.empty() ? "Next:" : "Then");
}

AnchorFindings inspect_anchors(const Run& run, const Truth& truth, const std::vector<Evidence>& evidence) {
  const Declaration& team = run.team;
  Errors all;
  for (const Evidence& agent : evidence)
    std::copy_if(agent.ranges.begin(), agent.ranges.end(), std::back_inserter(all),
                 [](const RangeError& error) { return error.is_known(); });
  AnchorFindings findings;
  for (const DistanceKind kind : kDistanceKinds) {
    const Errors errors = of_kind(kind, all);
    const ErrorsBySource groups = by_source(errors, team);
    findings.tables[kind] = table_of(team, groups);
    if (const std::string unit = wrong_unit(team, errors); !unit.empty()) {
      findings.faults += unit;
      for (const auto& group : groups) findings.faulty.insert(group.first);
    } else if (kind == kRanges) {
      find_faulty_anchors(run, truth, groups, findings);
    } else {
      find_dead_pairs(run, groups, findings);
    }
    findings.doubts += doubts_about(team, groups, findings.faulty);
  }
  if (findings.faults.empty()) find_corrupt_frames(run, evidence, all, findings);
  return findings;
}
