#include "replay/check_bounds.hpp"

#include <algorithm>
#include <cstdio>

#include "replay/evidence.hpp"
#include "run_folder/csv_output.hpp"
#include "run_folder/input_error.hpp"

using zonoloc::Interval;

namespace {

constexpr double kMargin = 0.2;
/// Files give only so many digits, so a bound counts as broken only beyond this.
constexpr double kFilePrecision = 1e-5;

std::string figure(double x) {
  std::array<char, 32> text{};
  std::snprintf(text.data(), text.size(), "%.4g", x);
  return text.data();
}

std::string list_of(const std::vector<double>& values) {
  std::string text;
  for (const double value : values) text += (text.empty() ? "" : ", ") + figure(value);
  return values.size() == 1 ? text : '[' + text + ']';
}

std::string list_of(Interval x) { return list_of(std::vector<double>{x.lower, x.upper}); }

/// Upward to three digits.
double round_up(double x) {
  const double unit = x == 0 ? 1 : std::pow(10, std::floor(std::log10(std::abs(x))) - 2);
  return std::ceil(x / unit) * unit;
}

Interval with_margin(Interval seen) {
  const double margin = std::max(kMargin * (seen.upper - seen.lower) / 2, kFilePrecision);
  return {-round_up(margin - seen.lower), round_up(seen.upper + margin)};
}

/// NaN, for a range without truth, is not outside.
bool is_outside(double x, Interval bound) {
  return x < bound.lower - kFilePrecision || x > bound.upper + kFilePrecision;
}

bool is_outside(const RangeError& error, Interval bound) {
  return error.low < bound.lower - kFilePrecision || error.high > bound.upper + kFilePrecision;
}

/// The least range_error that fits some ranges.
class RangeSpread {
 public:
  void add(const RangeError& error) {
    if (std::isnan(error.low)) return;
    need_ = {std::min(need_.lower, error.low), std::max(need_.upper, error.high)};
    ++count;
  }

  [[nodiscard]] bool exceeds(Interval bound) const { return is_outside({need_.lower, need_.upper, {}}, bound); }
  [[nodiscard]] Interval values() const {
    return {std::min(need_.lower, need_.upper), std::max(need_.lower, need_.upper)};
  }

  std::size_t count = 0;

 private:
  Interval need_{HUGE_VAL, -HUGE_VAL};
};

struct OutlierCount {
  std::size_t total = 0;
  std::size_t worst = 0;  ///< In any window.
};

OutlierCount count_outliers(const std::vector<RangeError>& ranges, Interval bound,
                            std::optional<Interval> bearing_bound, std::size_t window) {
  const auto is_wrong = [&](const RangeError& error) {
    return is_outside(error, bound) || (error.bearing && bearing_bound && is_outside(*error.bearing, *bearing_bound));
  };
  OutlierCount count;
  for (std::size_t k = 0, in_window = 0; k < ranges.size(); ++k) {
    count.total += is_wrong(ranges[k]) ? 1 : 0;
    in_window += is_wrong(ranges[k]) ? 1 : 0;
    if (k >= window && is_wrong(ranges[k - window])) --in_window;
    count.worst = std::max(count.worst, in_window);
  }
  return count;
}

class BoundsCheck {
 public:
  BoundsCheck(const Run& run, const Truth& truth) : roster_(run.roster), evidence_(gather_evidence(run, truth)) {}

  std::string text() {
    for (std::size_t i = 0; i < evidence_.size(); ++i) {
      if (roster_.members[i].moves() || evidence_[i].ranges.size() + evidence_[i].displacements.count > 0)
        check_member(roster_.members[i], evidence_[i]);
    }
    if (checks_ == 0) throw InputError("truth.csv", "has no times near those of log.csv, so nothing can be checked");
    propose_for_ranges();
    return text_ + '\n' +
           (broken_.empty() ? "No declared bound is broken on this recording.\n" : "Broken bounds:\n" + broken_) +
           caveats() + "\nProposed for team.json, with a margin of 20%:\n" + proposed_ +
           "\nA bound fitted to one recording is no proof for the next. Check it against your sensors' data sheets\n"
           "and against recordings from other places and days.\n";
  }

 private:
  [[nodiscard]] std::string caveats() const {
    const auto any = [&](std::size_t Evidence::*count) {
      return std::any_of(evidence_.begin(), evidence_.end(),
                         [&](const Evidence& evidence) { return evidence.*count > 0; });
    };
    return std::string(any(&Evidence::unchecked)
                           ? "Some rows have no truth within a second, and may break bounds unseen.\n"
                           : "") +
           (any(&Evidence::interpolated) ? "Where the truth is interpolated, its own error counts as the sensor's.\n"
                                         : "");
  }

  void state(const std::string& key, const std::string& seen, const std::string& declared, bool is_broken) {
    ++checks_;
    const std::string line = key + ": " + seen + "; declared " + declared;
    text_ += "  " + line + (is_broken ? "  BROKEN\n" : "\n");
    if (is_broken) broken_ += "  " + name_ + ": " + line + '\n';
  }

  void check_member(const Member& member, const Evidence& evidence) {
    name_ = member.name;
    text_ += name_ + '\n';
    check_ranges(evidence);
    check_half_widths("fix_error", evidence.fix_errors.data(), member.fix_error);
    check_half_widths("max_speed", &evidence.speeds, {member.max_speed});
    check_half_widths("max_acceleration", &evidence.accelerations, {member.max_acceleration});
    check_half_widths("noise", evidence.noise.data(), member.noise);
    if (member.has_heading()) check_odometry(member, evidence);
    if (evidence.displacements.count > 0) {
      const double distance = evidence.displacements.magnitude();
      state("position", "the truth is up to " + figure(distance) + " away", list_of(member.position),
            distance > kFilePrecision);
    }
    if (member.has_max_speed() && evidence.speeds.count == 0) {
      text_ += "  max_speed: not checked, because truth.csv has no samples within a second of each other\n";
    }
    if (evidence.jerks[0].count > 0) check_jerks(member, evidence);
    if (evidence.start && !member.initial_lower.empty()) check_start(member, *evidence.start);
    if (member.motion == Motion::double_integrator && evidence.noise[0].count + evidence.jerks[0].count == 0) {
      text_ += "  noise: not checked, because truth.csv has no samples on consecutive steps\n";
    }
    if (evidence.interpolated > 0)
      text_ += "  " + std::to_string(evidence.interpolated) + " rows use interpolated truth\n";
    if (evidence.unchecked > 0)
      text_ += "  " + std::to_string(evidence.unchecked) + " rows have no truth, and are not checked\n";
  }

  void check_ranges(const Evidence& evidence) {
    RangeSpread distances;
    Spread bearings;
    for (const RangeError& error : evidence.ranges) {
      if (std::isnan(error.low)) continue;
      distances.add(error);
      all_distances_.push_back(error);
      if (error.bearing) bearings.add(*error.bearing), all_bearings_.add(*error.bearing);
    }
    if (distances.count == 0) return;
    const auto check = [&](const std::string& key, Interval seen, std::size_t count, Interval bound, bool exceeds) {
      state(key, list_of(seen) + " in " + std::to_string(count) + " ranges", list_of(bound),
            exceeds && roster_.outliers.at_most == 0);
    };
    check("range_error", distances.values(), distances.count, roster_.range_error,
          distances.exceeds(roster_.range_error));
    if (bearings.count > 0) {
      const Interval bound = *roster_.bearing_error;
      check("bearing_error", bearings.values, bearings.count, bound,
            is_outside(bearings.values.lower, bound) || is_outside(bearings.values.upper, bound));
    }
    const OutlierCount count = count_outliers(evidence.ranges, roster_.range_error, roster_.bearing_error, window());
    const std::string seen = std::to_string(count.total) + " in all, up to " + std::to_string(count.worst) +
                             " in any " + std::to_string(window());
    if (roster_.outliers.at_most == 0)
      text_ += "  outliers: " + seen + "; none declared\n";
    else
      state("outliers", seen, "at most " + std::to_string(roster_.outliers.at_most),
            count.worst > static_cast<std::size_t>(roster_.outliers.at_most));
  }

  /// Entries without evidence keep their declared value.
  void check_half_widths(const std::string& key, const Spread* seen, const std::vector<double>& declared) {
    std::vector<double> largest;
    std::vector<double> proposal = declared;
    bool is_broken = false;
    std::size_t checked = declared.size();
    while (checked > 0 && seen[checked - 1].count == 0) --checked;
    if (checked == 0) return;
    for (std::size_t i = 0; i < checked; ++i) {
      largest.push_back(seen[i].magnitude());
      if (seen[i].count > 0) proposal[i] = round_up((1 + kMargin) * std::max(largest[i], kFilePrecision));
      is_broken |= largest[i] > declared[i] + kFilePrecision;
    }
    const char* const gap = largest.size() < declared.size() ? " (the rest not checked)" : "";
    state(key, "up to " + list_of(largest) + gap, list_of(declared), is_broken);
    proposed_ += "  " + name_ + ": \"" + key + "\": " + list_of(proposal) + '\n';
  }

  /// The drift stays as declared, and the jitter takes up the rest.
  void check_odometry(const Member& member, const Evidence& evidence) {
    if (evidence.odometry.empty()) {
      text_ += "  odometry: not checked, because truth.csv has no headings at the times of its rows\n";
      return;
    }
    check_half_widths("max_turn_rate", &evidence.turn_rates, {member.max_turn_rate});
    const auto check = [&](const std::string& key, const std::string& per_unit, const Drift& drift, double least,
                           double enough) {
      state(key, "a jitter of at least " + figure(least) + " besides its drift", figure(drift.jitter),
            least > drift.jitter + kFilePrecision);
      proposed_ += "  " + name_ + ": \"" + key + "\": {\"" + per_unit + "\": " + figure(drift.per_unit) +
                   ", \"per_second\": " + figure(drift.per_second) +
                   ", \"jitter\": " + figure(round_up((1 + kMargin) * enough)) + "}\n";
    };
    const double heading = evidence.odometry.heading_jitter(member.heading_error);
    check("heading_error", "per_radian", member.heading_error, heading, heading);
    check("position_error", "per_metre", member.position_error,
          evidence.odometry.position_jitter(member.position_error, member.heading_error.jitter),
          evidence.odometry.position_jitter(member.position_error, 0));
  }

  void check_jerks(const Member& member, const Evidence& evidence) {
    std::vector<double> seen;
    std::vector<double> allowed;
    std::vector<double> proposal = member.noise;
    bool is_broken = false;
    for (std::size_t i = 0; i < roster_.dimensions; ++i) {
      const std::size_t v = roster_.dimensions + i;
      seen.push_back(evidence.jerks[i].magnitude());
      allowed.push_back(2 * member.noise[i] + member.step * member.noise[v]);
      is_broken |= seen[i] > allowed[i] + kFilePrecision;
      // Velocity noise alone can explain any second differences, so this holds for some true velocities.
      proposal[v] = round_up((1 + kMargin) * seen[i] / member.step);
    }
    state("noise",
          "second differences of the position up to " + list_of(seen) + " (truth.csv needs vx, vy to tell more)",
          list_of(member.noise) + ", which allows " + list_of(allowed), is_broken);
    if (is_broken) proposed_ += "  " + name_ + ": \"noise\": " + list_of(proposal) + '\n';
  }

  void check_start(const Member& member, const Row& start) {
    std::string lower;
    std::string upper;
    bool is_broken = false;
    for (std::size_t i = 0; i < member.initial_lower.size(); ++i) {
      Interval axis{member.initial_lower[i], member.initial_upper[i]};
      if (!axis.is_bounded()) continue;
      const double middle = (axis.lower + axis.upper) / 2;
      const double value = i < start.count ? start.values[i]
                           : start.heading ? middle + wrapped_angle(*start.heading - middle)
                                           : middle;
      if (is_outside(value, axis)) {
        is_broken = true;
        const double margin = kMargin * std::max(value - axis.lower, axis.upper - value);
        axis = {std::min(axis.lower, std::floor(value - margin)), std::max(axis.upper, std::ceil(value + margin))};
      }
      lower += (i > 0 ? ", " : "") + number_text(axis.lower);
      upper += (i > 0 ? ", " : "") + number_text(axis.upper);
    }
    state("initial", std::string("the true start is ") + (is_broken ? "outside" : "inside"), "as a box", is_broken);
    if (is_broken)
      proposed_ += "  " + name_ + R"(: "initial": {"lower": [)" + lower + R"(], "upper": [)" + upper + "]}\n";
  }

  /// One bound for all ranges, and a narrower one with outliers if that is declared or if a few errors stand far out.
  void propose_for_ranges() {
    if (all_distances_.empty()) return;
    const auto middle_of = [](const RangeError& error) { return (error.low + error.high) / 2; };
    std::sort(all_distances_.begin(), all_distances_.end(),
              [&](const auto& a, const auto& b) { return middle_of(a) < middle_of(b); });
    const std::size_t tail = all_distances_.size() / 10;
    const Interval middle{middle_of(all_distances_[tail]), middle_of(all_distances_[all_distances_.size() - 1 - tail])};
    const double fence = middle.upper - middle.lower;
    RangeSpread every;
    RangeSpread usual;
    for (const RangeError& error : all_distances_) {
      every.add(error);
      if (!is_outside(error, roster_.outliers.at_most > 0 ? roster_.range_error : middle + Interval{-fence, fence}))
        usual.add(error);
    }
    const Interval all = with_margin(every.values());
    std::string team = "  team: \"range_error\": " + list_of(all) + " without outliers\n";
    if (usual.count > 0 && usual.count < all_distances_.size()) {
      std::size_t worst = 0;
      for (const Evidence& evidence : evidence_) {
        worst =
            std::max(worst, count_outliers(evidence.ranges, with_margin(usual.values()), std::nullopt, window()).worst);
      }
      const auto at_most = static_cast<std::size_t>(std::ceil(static_cast<double>(worst) * (1 + kMargin)));
      if (at_most > 0 && at_most < std::min<std::size_t>(window(), 101)) {
        team += "    or: \"range_error\": " + list_of(with_margin(usual.values())) + R"(, "outliers": {"at_most": )" +
                std::to_string(at_most) + ", \"in_any\": " + std::to_string(window()) + "}\n";
      }
    }
    if (all_bearings_.count > 0)
      team += "  team: \"bearing_error\": " + list_of(with_margin(all_bearings_.values)) + '\n';
    proposed_ = team + proposed_;
  }

  [[nodiscard]] std::size_t window() const {
    return roster_.outliers.at_most > 0 ? static_cast<std::size_t>(roster_.outliers.in_any) : 20;
  }

  const Roster& roster_;
  std::vector<Evidence> evidence_;
  std::vector<RangeError> all_distances_;
  Spread all_bearings_;
  std::string name_;
  std::string text_;
  std::string broken_;
  std::string proposed_;
  std::size_t checks_ = 0;
};

}  // namespace

std::string check_bounds(const Run& run, const Truth& truth) { return BoundsCheck(run, truth).text(); }
