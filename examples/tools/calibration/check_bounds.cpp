#include "calibration/check_bounds.hpp"

#include <algorithm>

#include "calibration/anchors.hpp"
#include "calibration/figures.hpp"
#include "calibration/range_shapes.hpp"
#include "run_folder/csv_output.hpp"
#include "run_folder/doubtful_data.hpp"

using zonoloc::Interval;

namespace {

class BoundsCheck {
 public:
  BoundsCheck(const Recording& recording, double margin)
      : recording_(recording),
        team_(recording.run.team),
        margin_(margin),
        evidence_(gather_evidence(recording.run, recording)) {
    require_overlap(recording, "checked");
    // A residual may be off by as much as the path is, and only the rest breaks a bound.
    for (Evidence& agent : evidence_) {
      for (RangeError& error : agent.ranges) {
        if (!error.is_known()) continue;
        const double doubt = std::min(recording.position_doubt(), radius_of(error.bound(team_))) / 2;
        if (doubt > 0) error.explained = error.explained + Interval{-doubt, doubt};
      }
    }
    anchors_ = inspect_anchors(recording.run, recording.reference, evidence_);
  }

  std::string text(const Tally& filtered) {
    for (std::size_t i = 0; i < evidence_.size(); ++i) {
      if (team_.members[i].moves() || evidence_[i].ranges.size() + evidence_[i].displacements.count() > 0)
        check_member(i);
    }
    proposed_ = proposal_for(kRanges) + proposal_for(kDifferences) + proposed_;
    text_ += titled(anchors_.tables);
    return verdict(filtered) + caveats() + '\n' + text_ + "\nProposed for team.json, with a margin of " +
           percent(margin_) + ":\n" + proposed_ +
           "\n--calibrate also allows for the tails, fits each anchor, and compares the widths of its candidates.\n"
           "A bound fitted to one recording is no proof for the next. Check it against your sensors' data sheets\n"
           "and against recordings from other places and days.\n";
  }

 private:
  [[nodiscard]] std::string verdict(const Tally& filtered) const {
    const std::string mend_first = anchors_.faults + recording_.jumps + escapes_;
    const std::string faults =
        std::to_string(filtered.inconsistent) + " of " + std::to_string(filtered.rows) + " rows are inconsistent" +
        (recording_.has_truth() ? ", and " + std::to_string(filtered.misses) + " miss the truth" : "");
    if (broken_.empty() && mend_first.empty() && filtered.inconsistent + filtered.misses == 0) {
      return std::string("Verdict: No declared bound is broken on this recording") +
             (recording_.has_truth() ? "" : ", as far as the log alone can show") +
             ".\nNext: check a recording from another day, or run --calibrate FILE for narrower sets.\n";
    }
    // Fitted paths have errors of their own, which count as the sensors'.
    const bool is_fitted = recording_.fit || std::count(recording_.has_fitted_heading.begin(),
                                                        recording_.has_fitted_heading.end(), true) > 0;
    const bool is_certain = !is_fitted || filtered.inconsistent + filtered.misses > 0;
    std::string text = "Verdict: the declared bounds " + std::string(is_certain ? "do not" : "may not") + " hold on " +
                       recording_.run.log_name + ". With them, " + faults + ".\n" +
                       (is_certain ? "" : "But the fitted paths break them, which can also be the fault of the fit.\n");
    text += first_steps(mend_first, "No proposal covers them", anchors_.doubts) +
            " run --calibrate FILE, which writes a team.json with wider bounds.\n";
    if (!broken_.empty()) return text + "\nBroken bounds:\n" + broken_ + (caveats().empty() ? "" : "\n");
    return text + (mend_first.empty()
                       ? "None of the checks below finds the cause. Suspect what they cannot see: short peaks of the "
                         "motion, the clocks,\nand whatever is not checked.\n"
                       : "");
  }

  [[nodiscard]] std::string caveats() const {
    const auto any = [&](std::size_t Evidence::*count) {
      return std::any_of(evidence_.begin(), evidence_.end(),
                         [&](const Evidence& evidence) { return evidence.*count > 0; });
    };
    return recording_.caveats() +
           (any(&Evidence::unchecked) ? "Some rows have no truth within a second, and may break bounds unseen.\n"
                                      : "") +
           (any(&Evidence::interpolated) ? "Where the truth is interpolated, its own error counts as the sensor's.\n"
                                         : "");
  }

  void state(const std::string& key, const std::string& seen, const std::string& declared, bool is_broken) {
    const std::string line = key + ": " + seen + "; declared " + declared;
    text_ += "  " + line + (is_broken ? "  BROKEN\n" : "\n");
    if (is_broken) broken_ += "  " + name_ + ": " + line + '\n';
  }

  void check_member(std::size_t index) {
    const Member& member = team_.members[index];
    const Evidence& evidence = evidence_[index];
    const MotionBounds motion = motion_of(member);
    name_ = member.name;
    text_ += name_ + '\n';
    check_ranges(evidence);
    check_half_widths("fix_error", evidence.fix_errors.data(), member.fix_error, recording_.has_truth());
    check_half_widths("fix_error_factor", &evidence.own_fix_errors, {team_.fix_error_factor});
    if (!member.antennas.empty() && evidence.tilt > member.max_tilt + tilt_tolerance(member)) {
      Spread tilts;
      tilts.add(evidence.tilt);
      check_half_widths("max_tilt", &tilts, {member.max_tilt});
    }
    check_half_widths("max_speed", &evidence.speeds, {motion.max_speed});
    check_half_widths("max_acceleration", &evidence.accelerations, {motion.max_acceleration});
    check_half_widths("noise", evidence.noise.data(), motion.noise);
    if (member.has_velocity() && !recording_.has_truth()) text_ += "  accelerations: not checked without a truth\n";
    if (member.has_heading()) check_odometry(index);
    if (evidence.displacements.count() > 0) {
      const double distance = evidence.displacements.magnitude();
      const Vector3& position = beacon_of(member).position;
      state("position", "the truth is up to " + figure(distance) + " away",
            list_of(std::vector<double>(position.data(), position.data() + team_.dimensions)),
            distance > kFilePrecision + std::sqrt(static_cast<double>(team_.dimensions)) * survey_error_of(member));
    }
    if (motion.position_error.jitter > 0 && evidence.speeds.count() > 0)
      text_ += "  Its speeds are those that its declared jitter does not explain.\n";
    if (has_max_speed(member) && evidence.speeds.count() == 0) {
      text_ += "  max_speed: not checked, because there are no positions between 0.25 s and 1 s apart\n";
    }
    if (evidence.jerks[0].count() > 0) check_jerks(motion, evidence);
    if (member.region && recording_.has_truth() && !recording_.reference.tracks[index].empty()) check_region(index);
    if (evidence.start && member.initial) check_start(member, *evidence.start);
    if (is_double_integrator(member) && recording_.has_truth() &&
        evidence.noise[0].count() + evidence.jerks[0].count() == 0) {
      text_ += "  noise: not checked, because truth.csv has no samples on consecutive steps\n";
    }
    if (evidence.interpolated > 0)
      text_ += "  " + std::to_string(evidence.interpolated) + " rows use interpolated truth\n";
    if (evidence.unchecked > 0)
      text_ += "  " + std::to_string(evidence.unchecked) + " rows have no truth, and are not checked\n";
  }

  /// With outliers declared, only their count can be broken.
  void state_errors(const std::string& key, Interval seen, std::size_t count, DistanceKind kind,
                    const std::string& bound, bool exceeds) {
    if (count == 0) return;
    state(key, list_of(seen) + " in " + std::to_string(count) + ' ' + kPluralOf[kind], bound,
          exceeds && team_.outliers.at_most == 0);
  }

  /// False if there are none.
  bool check_distances(DistanceKind kind, const std::vector<RangeError>& errors) {
    RangeSpread distances;
    Spread bearings;
    bool is_broken = false;
    bool has_own_bounds = kind == kDifferences && !team_.tdoa_pairs.empty();
    for (const RangeError& error : errors) {
      distances.add(error, team_.range_error_per_metre);
      is_broken |= error.breaks_distance(team_);
      has_own_bounds |= error.distances().own_error() ||
                        (kind == kRanges && team_.members[error.distances().source(team_).member].range_error);
      if (error.bearing) bearings.add(*error.bearing);
      if (anchors_.spoils(*error.row, team_) || error.lacks_heading) continue;
      all_distances_[kind].push_back(error);
      if (error.bearing) all_bearings_.add(*error.bearing);
    }
    const char* const own_bounds = kind == kRanges ? "per anchor or row" : "per pair or row";
    state_errors(kBoundKeyOf[kind], distances.values(), distances.count, kind,
                 has_own_bounds ? own_bounds : list_of(common_bound(team_, kind)), is_broken);
    if (kind == kRanges && distances.count > 0 && team_.range_error_per_metre.magnitude() > 0)
      text_ += "  Those are the errors that its range_error_per_metre does not explain.\n";
    const Interval bound = team_.bearing_error.value_or(Interval{});
    state_errors("bearing_error", bearings.values(), bearings.count(), kind, list_of(bound),
                 is_outside(bearings.values().lower, bound) || is_outside(bearings.values().upper, bound));
    return distances.count > 0;
  }

  void check_ranges(const Evidence& evidence) {
    bool has_any = doubts_fixes(team_);
    for (const DistanceKind kind : kDistanceKinds) has_any |= check_distances(kind, of_kind(kind, evidence.ranges));
    if (!has_any) return;
    const OutlierCount count = count_outliers(evidence.ranges, team_, window());
    const std::string seen = std::to_string(count.total) + " in all, up to " + std::to_string(count.worst) +
                             " in any " + std::to_string(window());
    if (team_.outliers.at_most == 0)
      text_ += "  outliers: " + seen + "; none declared\n";
    else
      state("outliers", seen, "at most " + std::to_string(team_.outliers.at_most),
            count.worst > static_cast<std::size_t>(team_.outliers.at_most));
  }

  /// Entries without evidence keep their declared value. A slow drive is no reason to lower a bound on the motion.
  void check_half_widths(const std::string& key, const Spread* seen, const std::vector<double>& declared,
                         bool may_fall = false) {
    std::vector<double> largest;
    std::vector<double> proposal = declared;
    bool is_broken = false;
    std::size_t checked = declared.size();
    while (checked > 0 && seen[checked - 1].count() == 0) --checked;
    if (checked == 0) return;
    for (std::size_t i = 0; i < checked; ++i) {
      largest.push_back(seen[i].magnitude());
      const bool exceeds = largest[i] > declared[i] + kFilePrecision;
      if (exceeds || (may_fall && !seen[i].empty())) proposal[i] = with_margin(largest[i], margin_);
      is_broken |= exceeds;
    }
    const char* const gap = largest.size() < declared.size() ? " (the rest not checked)" : "";
    state(key, "up to " + list_of(largest) + gap, list_of(declared), is_broken);
    if (proposal != declared) proposed_ += "  " + name_ + ": \"" + key + "\": " + list_of(proposal) + '\n';
  }

  /// The drift stays as declared, and the jitter takes up the rest.
  void check_odometry(std::size_t index) {
    const Member& member = team_.members[index];
    const Evidence& evidence = evidence_[index];
    const MotionBounds motion = motion_of(member);
    check_half_widths("max_turn_rate", &evidence.turn_rates, {motion.max_turn_rate});
    if (!takes_odometry(member)) return;
    if (evidence.odometry.empty()) {
      text_ += "  odometry: not checked, because truth.csv has no headings at the times of its rows\n";
      return;
    }
    const auto check = [&](const std::string& key, const std::string& per_unit, const Drift& drift, double least,
                           double enough) {
      state(key, "a jitter of at least " + figure(least) + " besides its drift", figure(drift.jitter),
            least > drift.jitter + kFilePrecision);
      if (least <= drift.jitter + kFilePrecision && recording_.heading_doubt(index) > 0) return;
      proposed_ += "  " + name_ + ": \"" + key + "\": {\"" + per_unit + "\": " + figure(drift.per_unit) +
                   ", \"per_second\": " + figure(drift.per_second) +
                   ", \"jitter\": " + figure(with_margin(enough, margin_)) + "}\n";
    };
    const auto [position, heading] = least_jitters(evidence.odometry, recording_, index);
    check("heading_error", "per_radian", motion.heading_error, heading,
          evidence.odometry.heading_jitter(motion.heading_error));
    check("position_error", "per_metre", motion.position_error, position,
          evidence.odometry.position_jitter(motion.position_error, 0));
    // The filter takes faster steps than the top rates for jumps, whatever the robot really did.
    const auto check_steps = [&](const std::string& key, double rate, double bound) {
      if (rate <= bound + kFilePrecision) return;
      state(key, "the steps of its odometry need " + figure(rate) + ", or more jitter if they come in bursts",
            figure(bound), true);
    };
    check_steps("max_speed", evidence.odometry.speed(motion.position_error), motion.max_speed);
    check_steps("max_turn_rate", evidence.odometry.turn_rate(motion.heading_error), motion.max_turn_rate);
  }

  void check_jerks(const MotionBounds& motion, const Evidence& evidence) {
    std::vector<double> seen;
    std::vector<double> allowed;
    std::vector<double> proposal = motion.noise;
    bool is_broken = false;
    for (std::size_t i = 0; i < team_.dimensions; ++i) {
      const std::size_t v = team_.dimensions + i;
      seen.push_back(evidence.jerks[i].magnitude());
      allowed.push_back(2 * motion.noise[i] + motion.step * motion.noise[v]);
      is_broken |= seen[i] > allowed[i] + kFilePrecision;
      // Velocity noise alone can explain any second differences, so this holds for some true velocities.
      proposal[v] = with_margin(seen[i] / motion.step, margin_);
    }
    state("noise",
          "second differences of the position up to " + list_of(seen) + " (truth.csv needs vx, vy to tell more)",
          list_of(motion.noise) + ", which allows " + list_of(allowed), is_broken);
    if (is_broken) proposed_ += "  " + name_ + ": \"noise\": " + list_of(proposal) + '\n';
  }

  void check_region(std::size_t index) {
    const std::string escape = escape_from_region(recording_, index);
    state("region", escape.empty() ? "the truth stays inside" : escape, "as a box", !escape.empty());
    if (!escape.empty()) escapes_ += "  " + name_ + " leaves its region. Widen that in team.json.\n";
  }

  void check_start(const Member& member, const State& start) {
    const bool is_broken = !holds_start(member, start, team_.dimensions);
    state("initial", std::string("the true start is ") + (is_broken ? "outside" : "inside"), "as a box", is_broken);
    if (!is_broken) return;
    std::string lower;
    std::string upper;
    for (std::size_t i = 0; i < (member.has_heading() ? team_.dimensions : initial_size(member)); ++i) {
      Interval axis = initial_axis(member, i);
      if (const std::optional<double> value = value_of(start, i, team_.dimensions); value && is_outside(*value, axis)) {
        const double margin = margin_ * std::max(*value - axis.lower, axis.upper - *value);
        axis = {std::min(axis.lower, std::floor(*value - margin)), std::max(axis.upper, std::ceil(*value + margin))};
      }
      lower += (i > 0 ? ", " : "") + number_text(axis.lower);
      upper += (i > 0 ? ", " : "") + number_text(axis.upper);
    }
    proposed_ += "  " + name_ + R"(: "initial": {"lower": [)" + lower + R"(], "upper": [)" + upper + "]}\n";
  }

  [[nodiscard]] Interval bound_for(DistanceKind kind, Interval seen) const {
    // The next run may name a pair the other way round.
    if (kind == kDifferences) seen = {-seen.magnitude(), seen.magnitude()};
    const double doubt = recording_.range_doubt(kind, radius_of(seen), false);
    const Interval kept = common_bound(team_, kind) + Interval{-radius_of(seen), radius_of(seen)};
    if (recording_.hides_bias(kind) && kept.is_bounded())
      seen = {std::min(seen.lower, kept.lower), std::max(seen.upper, kept.upper)};
    return with_margin(doubt > 0 ? seen + Interval{-doubt, doubt} : seen, margin_);
  }

  /// One bound for all of a kind, and a narrower one with outliers if that is declared or if a few errors stand far
  /// out.
  [[nodiscard]] std::string proposal_for(DistanceKind kind) const {
    if (all_distances_[kind].empty()) return {};
    std::vector<double> errors;
    for (const RangeError& error : all_distances_[kind]) errors.push_back(error.middle());
    const Interval middle{quantile(errors, 0.1), quantile(errors, 0.9)};
    const double fence = middle.upper - middle.lower;
    RangeSpread all;
    RangeSpread usual;
    for (const RangeError& error : all_distances_[kind]) {
      all.add(error, team_.range_error_per_metre);
      const bool is_unusual = team_.outliers.at_most > 0 ? error.breaks_distance(team_)
                                                         : is_outside(error.middle(), middle + Interval{-fence, fence});
      if (!is_unusual) usual.add(error, team_.range_error_per_metre);
    }
    std::string lines = "  team: " + entry_for(kind, bound_for(kind, all.values())) + " without outliers\n";
    if (usual.count > 0 && usual.count < all.count)
      lines += proposal_with_outliers(kind, bound_for(kind, usual.values()));
    if (kind == kRanges && all_bearings_.count() > 0)
      lines += "  team: \"bearing_error\": " + list_of(with_margin(all_bearings_.values(), margin_)) + '\n';
    return lines;
  }

  static std::string entry_for(DistanceKind kind, Interval bound) {
    return std::string("\"") + kBoundKeyOf[kind] + "\": " + list_of(bound);
  }

  [[nodiscard]] std::string proposal_with_outliers(DistanceKind kind, Interval bound) const {
    Declaration proposed = team_;
    set_common_bound(proposed, kind, bound);
    proposed.bearing_error = Interval::whole();
    drop_own_bounds(proposed, kind);
    std::size_t worst = 0;
    for (const Evidence& evidence : evidence_) {
      std::vector<RangeError> sound;
      std::copy_if(evidence.ranges.begin(), evidence.ranges.end(), std::back_inserter(sound),
                   [&](const RangeError& error) { return !anchors_.spoils(*error.row, team_); });
      worst = std::max(worst, count_outliers(sound, proposed, window()).worst);
    }
    const auto at_most = static_cast<std::size_t>(std::ceil(static_cast<double>(worst) * (1 + margin_)));
    if (at_most == 0 || at_most >= std::min<std::size_t>(window(), 101)) return {};
    return "    or, with sets that may be wider: " + entry_for(kind, bound) + R"(, "outliers": {"at_most": )" +
           std::to_string(at_most) + ", \"in_any\": " + std::to_string(window()) + "}\n";
  }

  [[nodiscard]] std::size_t window() const {
    return team_.outliers.at_most > 0 ? static_cast<std::size_t>(team_.outliers.in_any) : 20;
  }

  const Recording& recording_;
  const Declaration& team_;
  double margin_;
  std::vector<Evidence> evidence_;
  AnchorFindings anchors_;
  ByKind<std::vector<RangeError>> all_distances_;  ///< But for those to faulty anchors.
  Spread all_bearings_;
  std::string name_;
  std::string text_;
  std::string escapes_;
  std::string broken_;
  std::string proposed_;
};

}  // namespace

std::string check_bounds(const Recording& recording, const Tally& filtered, double margin) {
  return BoundsCheck(recording, margin).text(filtered);
}
