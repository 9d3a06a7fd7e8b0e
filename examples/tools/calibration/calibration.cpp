#include "calibration/calibration.hpp"

#include <algorithm>
#include <functional>
#include <set>
#include <utility>

#include "calibration/anchors.hpp"
#include "calibration/figures.hpp"
#include "calibration/motion_fit.hpp"
#include "calibration/range_fit.hpp"
#include "calibration/range_shapes.hpp"
#include "calibration/trial.hpp"

namespace {

/// Candidates are only compared, which a coarse filter does as well, and in a long log on its first half.
constexpr std::size_t kTrialRows = 8000;
constexpr int kTrialResolution = 16;
/// A candidate that claims more must be so much narrower. A share of trimmed ranges must narrow their bound as much.
constexpr double kLeastGain = 0.03;
constexpr double kLeastTrimGain = 0.15;
constexpr int kMostOutliers = 100;
/// A share of the ranges that a few corrupt frames make up.
constexpr double kRare = 0.004;
/// Up to this share, trimmed ranges are exceptions, and no part of the usual noise.
constexpr double kFew = 0.015;
/// Ranges are wild if a bound with them is this many times as wide as one without.
constexpr double kWild = 3;

struct Candidate {
  MotionRecipe motion;
  RangeRecipe ranges;
  RangeFit fit;
  Trial trial;
};

std::string describe(const RangeFit& fit, const MotionRecipe& motion) {
  const zonoloc::Outliers& outliers = fit.team.outliers;
  return fit.shape +
         (outliers.at_most == 0
              ? ", no outliers"
              : ", outliers " + std::to_string(outliers.at_most) + " in " + std::to_string(outliers.in_any)) +
         (motion.horizon > 0 ? ", odometry best over " + figure(motion.horizon) + " s" : "");
}

class Calibration {
 public:
  Calibration(std::vector<Recording> recordings, const MethodChoice& method, double margin, Progress& progress)
      : recordings_(std::move(recordings)), method_(method), coarse_(method), margin_(margin), progress_(progress) {
    coarse_.resolution = std::min(method.resolution, kTrialResolution);
    for (Recording& recording : recordings_) inspect(recording);
    fitter_.emplace(recordings_, margin);
    excerpts_ = recordings_;
    for (Recording& excerpt : excerpts_)
      excerpt.run.rows.resize(std::max(excerpt.run.rows.size() / 2, std::min(excerpt.run.rows.size(), kTrialRows)));
  }

  Calibrated result(const std::string& file) {
    const Declaration& declared = recordings_[0].run.team;
    const Declaration motion = fit_motion(recordings_, {}, margin_);
    choose_outliers(motion,
                    doubts_fixes(declared) ? static_cast<std::size_t>(declared.outliers.in_any) : RangeRecipe{}.window);
    if (!best_) fail("so many measurements are wrong that the others cannot outvote them");
    for (const double horizon : {1.5, 4.0, 12.0}) {
      if (!can_fit_drift(recordings_)) break;
      offer({horizon}, best_->ranges, fitter_->fit(fit_motion(recordings_, {horizon}, margin_), best_->ranges));
    }
    Declaration team = best_->fit.team;
    const Trial trial = widen_until_sound(team);
    return {team, verdict(trial, file) + findings_ + (findings_.empty() ? "" : "\n") +
                      "Chosen: " + describe(best_->fit, best_->motion) + '\n' + details(team) +
                      "\nCandidates, each with a margin of " + percent(margin_) +
                      ", and widened to hold on the half of the log that it was not fitted to:\n" + candidates_ +
                      titled(tables_)};
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError(recordings_[0].run.log_name, "no bounds were written, because " + cause +
                                                      "; see --check-bounds, and check the units and clocks");
  }

  /// A region is a fact of the site, so it is not fitted. And no set reaches past it, however wide the other bounds.
  static void require_regions(const Recording& recording) {
    const Run& run = recording.run;
    for (std::size_t i = 0; i < run.team.members.size(); ++i) {
      const std::string escape = escape_from_region(recording, i);
      if (escape.empty()) continue;
      throw InputError(run.log_name, "no bounds were written, because " + run.team.members[i].name +
                                         " leaves its region: " + escape + "; widen the region in team.json");
    }
  }

  /// Takes the ranges of dead and swapped anchors out, and those of corrupt frames.
  void inspect(Recording& recording) {
    Run& run = recording.run;
    require_overlap(recording, "fitted");
    require_regions(recording);
    const AnchorFindings anchors = inspect_anchors(run, recording.reference, gather_evidence(run, recording));
    for (const DistanceKind kind : kDistanceKinds) {
      if (!anchors.tables[kind].empty())
        tables_[kind] += (recordings_.size() > 1 ? ' ' + run.log_name + '\n' : "") + anchors.tables[kind];
    }
    mend_first_ += anchors.faults + recording.jumps;
    doubts_ += anchors.doubts;
    findings_ += recording.caveats();
    if (anchors.faults.empty()) return;
    std::vector<Row> kept;
    std::copy_if(run.rows.begin(), run.rows.end(), std::back_inserter(kept),
                 [&](const Row& row) { return !anchors.spoils(row, run.team); });
    run.rows = std::move(kept);
    if (std::none_of(run.rows.begin(), run.rows.end(), has_distances))
      throw InputError(run.log_name, std::string("has no ") +
                                         kPluralOf[anchors.tables[kRanges].empty() ? kDifferences : kRanges] +
                                         " left to fit:\n" + anchors.faults.substr(0, anchors.faults.size() - 1));
  }

  [[nodiscard]] std::string plural() const {
    return tables_[kDifferences].empty() ? "ranges"
           : tables_[kRanges].empty()    ? "differences"
                                         : "ranges and differences";
  }

  /// With half of the ranges in doubt, nothing outvotes them.
  static bool is_usable(const zonoloc::Outliers& outliers) {
    return 2 * outliers.at_most < outliers.in_any && outliers.at_most <= kMostOutliers;
  }

  void offer(const MotionRecipe& motion, const RangeRecipe& ranges, RangeFit fit) {
    if (!is_usable(fit.team.outliers) || !tried_.insert(team_text(fit.team)).second) return;
    const std::string words = describe(fit, motion);
    Trial trial(excerpts_, fit.team, coarse_, "trying " + words, progress_);
    candidates_ += "  " + words + ": " + trial.text() + '\n';
    if (best_ && (trial.faults() != best_->trial.faults() ? trial.faults() > best_->trial.faults()
                                                          : trial.width_over(best_->trial) > 1 - kLeastGain))
      return;
    best_ = {motion, ranges, std::move(fit), std::move(trial)};
  }

  /// A burst of outliers that fills half of a window needs a longer one.
  RangeFit make_room(const Declaration& motion, RangeRecipe& recipe, RangeFit fit) {
    while (!is_usable(fit.team.outliers) && fit.team.outliers.at_most <= kMostOutliers) {
      recipe.window *= 2;
      fit = fitter_->fit(motion, recipe);
    }
    if (burst_.empty() && recipe.trimmed_share <= kRare) {
      burst_ =
          std::to_string(fit.outliers.worst) + ' ' + plural() + " of " +
          motion.members[fit.outliers.last->agent()].name + " close together are far off, up to line " +
          std::to_string(fit.outliers.last->line) + ". " +
          (is_usable(fit.team.outliers) ? "Covering such a burst costs width" : "No count of outliers can cover that") +
          ".\n";
    }
    return fit;
  }

  void choose_outliers(const Declaration& motion, std::size_t window) {
    const bool shows_only_peaks =
        std::any_of(recordings_.begin(), recordings_.end(), std::mem_fn(&Recording::hides_slow_errors));
    double narrowest = HUGE_VAL;
    double last_width = HUGE_VAL;
    for (const double share : {0.0, 0.001, 0.004, 0.015, 0.04, 0.08, 0.16}) {
      if (share > 0 && method_.name != "tight") return;
      RangeRecipe recipe{share, window};
      RangeFit fit = fitter_->fit(motion, recipe);
      const bool follows_gap = kWild * fit.mean_width < std::exchange(last_width, fit.mean_width);
      if (share > 0 && (fit.outliers.worst == 0 || !(fit.mean_width < (1 - kLeastTrimGain) * narrowest))) continue;
      // If the largest residuals are the peaks of errors that are far more common, only wild ones may be outliers.
      if (shows_only_peaks && share > kRare && !follows_gap) continue;
      // Many outliers take long to try, and pay only where they narrow the bound by far.
      const bool is_far_narrower = !best_ || kWild * fit.mean_width < best_->fit.mean_width;
      const bool has_outliers = best_ && best_->fit.outliers.worst > 0;
      if (!is_usable(fit.team.outliers)) {
        if (!is_far_narrower && (has_outliers || share > kRare)) continue;
        fit = make_room(motion, recipe, std::move(fit));
      } else if (is_far_narrower && !has_outliers && best_ && share <= kFew) {
        // The next wild range can have any size, so a bound that was only stretched over these is no answer.
        candidates_ += "    Not taken: a few wild " + plural() + " stretch that bound.\n";
        best_.reset();
      }
      narrowest = fit.mean_width;
      offer({}, recipe, std::move(fit));
    }
    if (!best_ || best_->fit.outliers.worst == 0) return;
    // Nearly the same count in a longer window claims more.
    const RangeRecipe longer{best_->ranges.trimmed_share, best_->ranges.window * 5 / 2};
    RangeFit fit = fitter_->fit(motion, longer);
    if (2 * fit.outliers.worst <= 3 * best_->fit.outliers.worst) offer({}, longer, std::move(fit));
  }

  /// The reference may be too coarse to show the peaks of the motion, so that is widened first.
  Trial widen_until_sound(Declaration& team) {
    const Declaration fitted = team;
    for (const auto& [motion, ranges] : {std::pair{1.0, 1.0}, {1.3, 1}, {2, 1}, {2, 1.5}, {4, 2}, {8, 4}}) {
      team = fitted;
      if (motion > 1) widen_motion(team, motion);
      for (const DistanceKind kind : kDistanceKinds) {
        const double more = (ranges - 1) * declared_radius(fitted, kind);
        if (ranges > 1) widen_bounds(team, kind, {-more, more});
      }
      Trial trial(recordings_, team, method_, "checking the chosen bounds", progress_);
      if (trial.faults() > 0) continue;
      if (motion > 1) {
        widened_ = "Those bounds still had faults, so the ones on motion and fixes are " + figure(motion) +
                   " times as wide" +
                   (ranges > 1 ? ", and those on " + plural() + ' ' + figure(ranges) + " times" : "") + ".\n";
      }
      return trial;
    }
    fail("the data contradict even far wider ones");
  }

  [[nodiscard]] std::string verdict(const Trial& trial, const std::string& file) const {
    std::string text =
        "Verdict: the fitted bounds hold on " +
        (recordings_.size() > 1 ? "these " + std::to_string(recordings_.size()) + " recordings" : "this recording") +
        (mend_first_.empty() ? "" : ", less the rows named below") + ": " + trial.text() + ".\n";
    text += first_steps(mend_first_, "They are left out of the fit", doubts_);
    return text + " use " + (file == "-" ? "these bounds" : file) +
           " as your team.json, and run --check-bounds on a recording from another day.\n"
           "A bound fitted to one recording is evidence, and no proof for the next. A larger --margin is safer.\n\n";
  }

  std::string details(const Declaration& team) {
    std::string text = widened_ + burst_;
    Spread distances;
    for (const Recording& recording : recordings_) {
      for (const Row& row : recording.run.rows) {
        if (row.as<RangeReading>() != nullptr) distances.add(row.range().distance);
      }
    }
    if (!distances.empty())
      text += "Nine in ten ranges were below " + figure(quantile(distances.sizes(), 0.9)) +
              " m, so record again if the robots will go much farther.\n";
    if (const double widening = best_->fit.widening; widening > kFilePrecision)
      text += "A fit to one half of the log failed on the other, so the " +
              std::string(tables_[kDifferences].empty() ? "range " : "") + "errors are " + figure(widening) +
              " m wider.\n";
    const Declaration slow =
        fitter_->fit(fit_motion(recordings_, {best_->motion.horizon, true}, margin_), best_->ranges).team;
    std::string speeds;
    for (std::size_t i = 0; i < slow.members.size(); ++i) {
      const double speed = motion_of(slow.members[i]).max_speed;
      if (speed < motion_of(team.members[i]).max_speed && speeds.size() < 60)
        speeds += (speeds.empty() ? " (max_speed " : ", ") + figure(speed) + " for " + slow.members[i].name;
    }
    if (!widened_.empty() || team_text(slow) == team_text(team)) return text;
    const Trial trial(excerpts_, slow, coarse_, "trying lower top speeds", progress_);
    const double gain = 1 - trial.width_over(best_->trial);
    if (trial.faults() > 0 || gain < 0.005) return text;
    return text +
           "No top speed was lowered, since the next run may be faster. If the robots never move faster than here" +
           speeds + (speeds.empty() ? "" : ")") + ",\nlowering them makes the sets " + percent(gain) + " narrower.\n";
  }

  std::vector<Recording> recordings_;
  std::vector<Recording> excerpts_;  ///< What the candidates are compared on.
  const MethodChoice& method_;
  MethodChoice coarse_;
  double margin_;
  Progress& progress_;
  std::optional<RangeFitter> fitter_;
  std::set<std::string> tried_;
  std::optional<Candidate> best_;
  std::string mend_first_, doubts_, findings_, candidates_, burst_, widened_;  ///< Parts of the text.
  ByKind<std::string> tables_;
};

}  // namespace

Calibrated calibrate(std::vector<Recording> recordings, const MethodChoice& method, double margin,
                     const std::string& file, Progress& progress) {
  return Calibration(std::move(recordings), method, margin, progress).result(file);
}
