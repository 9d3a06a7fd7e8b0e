#include "replay/calibration.hpp"

#include <algorithm>
#include <set>

#include "replay/anchors.hpp"
#include "replay/figures.hpp"
#include "replay/filter.hpp"
#include "replay/fit.hpp"
#include "replay/summary.hpp"

namespace {

/// What the filter made of a recording with some bounds.
struct Trial {
  Recipe recipe;
  Roster roster;
  std::vector<double> widths;
  Tally tally;

  [[nodiscard]] std::size_t faults() const { return tally.misses + tally.inconsistent; }

  /// Widths are compared over the rows that both bound.
  [[nodiscard]] bool beats(const Trial& other) const {
    if (faults() != other.faults()) return faults() < other.faults();
    double gain = 0;
    for (std::size_t k = 0; k < widths.size(); ++k)
      gain += std::isfinite(widths[k] + other.widths[k]) ? other.widths[k] - widths[k] : 0;
    return gain > 0 && tally.unbounded <= other.tally.unbounded + widths.size() / 20;
  }
};

class Calibration {
 public:
  Calibration(const Run& run, const Truth& truth, const MethodChoice& method, std::ostream& out)
      : run_(run), truth_(truth), method_(method), out_(out) {}

  Roster result() {
    inspect();
    out_ << "\nCandidates, each with a margin of 20%:\n";
    Recipe recipe;
    if (run_.roster.doubts_fixes()) recipe.window = static_cast<std::size_t>(run_.roster.outliers.in_any);
    offer(recipe);
    vary(&Recipe::per_metre, {true});
    vary_outliers();
    for (const double factor : {1.3, 2.0, 4.0}) {
      if (best_->faults() > 0) vary(&Recipe::speed_factor, {factor});
    }
    if (run_.roster.has_headings) vary(&Recipe::horizon, {1.5, 12.0});
    out_ << "\nChosen: " << describe(*best_) << '\n';
    if (best_->faults() > 0) out_ << "No candidate was free of faults, so check the truth and the clocks.\n";
    validate();
    out_ << "\nA bound fitted to one recording is no proof for the next.\n";
    return best_->roster;
  }

 private:
  void inspect() {
    const std::vector<Evidence> evidence = gather_evidence(run_, truth_);
    if (std::all_of(run_.rows.begin(), run_.rows.end(), [&](const Row& row) {
          return !truth_.at(run_.roster, row.agent, row.time) || !truth_.at(run_.roster, row.other, row.time);
        })) {
      throw InputError("truth.csv", "has no times near those of log.csv, so nothing can be fitted");
    }
    const AnchorFindings findings = inspect_anchors(run_.roster, truth_, evidence);
    is_faulty_ = findings.is_faulty;
    out_ << "Errors of the ranges to each member\n" << findings.table;
    if (findings.faults.empty()) return;
    out_ << "\nMend these first. Their ranges are left out of the fit:\n" << findings.faults << std::flush;
    const auto is_spoilt = [&](const Row& row) {
      return row.kind == Kind::range && is_faulty_[ranged_member(row, run_.roster)];
    };
    run_.rows.erase(std::remove_if(run_.rows.begin(), run_.rows.end(), is_spoilt), run_.rows.end());
    if (std::none_of(run_.rows.begin(), run_.rows.end(), [](const Row& row) { return row.kind == Kind::range; })) {
      throw InputError(run_.log_name,
                       "has no ranges left to fit:\n" + findings.faults.substr(0, findings.faults.size() - 1));
    }
  }

  /// Counts the rows from `start` on.
  [[nodiscard]] Trial run_trial(const Recipe& recipe, const Roster& roster, double start) const {
    Trial trial{recipe, roster, {}, {}};
    filter_run({roster, run_.log_name, run_.rows, {}}, method_,
               [&](const Bounds& bounds, const Step& /*step*/, const SetView& /*set*/) {
                 if (bounds.time < start) return;
                 trial.widths.push_back(bounds.width());
                 trial.tally.add(bounds, roster, &truth_);
               });
    return trial;
  }

  static std::string describe(const Trial& trial) {
    const Tally& tally = trial.tally;
    return trial.recipe.text(trial.roster) + ": mean width " +
           (tally.rows > tally.unbounded ? figure(tally.mean_width()) + " m" : "unbounded") +
           (trial.faults() > 0 ? ", " + std::to_string(tally.misses) + " rows miss the truth, " +
                                     std::to_string(tally.inconsistent) + " inconsistent"
                               : "");
  }

  void offer(const Recipe& recipe) {
    const Roster roster = fit(run_, truth_, recipe, is_faulty_);
    if (recipe.trimmed_share > 0 && roster.outliers.at_most == 0) return;  // That would only eat the margin.
    // With half of the ranges in doubt, nothing outvotes them.
    if (best_ && (2 * roster.outliers.at_most >= roster.outliers.in_any || tried_.count(team_text(roster)) > 0)) return;
    tried_.insert(team_text(roster));
    Trial trial = run_trial(recipe, roster, -HUGE_VAL);
    out_ << "  " << describe(trial) << std::endl;
    if (!best_ || trial.beats(*best_)) best_ = std::move(trial);
  }

  template <class Value>
  void vary(Value Recipe::*choice, std::initializer_list<Value> values) {
    Recipe recipe = best_->recipe;
    for (const Value value : values) {
      recipe.*choice = value;
      offer(recipe);
    }
  }

  void vary_outliers() {
    if (method_.name != "tight") return;
    vary(&Recipe::trimmed_share, {0.002, 0.01, 0.04, 0.1});
    if (best_->roster.outliers.at_most == 0) return;
    vary(&Recipe::window, {std::size_t{40}, std::size_t{100}});
    vary(&Recipe::per_metre, {!best_->recipe.per_metre});
  }

  void validate() const {
    const double middle = run_.rows[run_.rows.size() / 2].time;
    Run first = run_;
    Truth first_truth = truth_;
    const auto cut = [&](std::vector<Row>& rows) {
      rows.erase(std::partition_point(rows.begin(), rows.end(), [&](const Row& row) { return row.time < middle; }),
                 rows.end());
    };
    cut(first.rows);
    std::for_each(first_truth.tracks.begin(), first_truth.tracks.end(), cut);
    const Roster roster = fit(first, first_truth, best_->recipe, is_faulty_);

    OutlierCount broken;
    std::size_t count = 0;
    for (Evidence& evidence : gather_evidence(run_, truth_)) {
      auto& errors = evidence.ranges;
      errors.erase(errors.begin(), std::partition_point(errors.begin(), errors.end(), [&](const RangeError& error) {
                     return error.row->time < middle;
                   }));
      const OutlierCount own = count_outliers(errors, roster, static_cast<std::size_t>(roster.outliers.in_any));
      broken = {broken.total + own.total, std::max(broken.worst, own.worst)};
      count += errors.size();
    }
    const Trial trial = run_trial(best_->recipe, roster, middle);
    const bool holds = trial.faults() == 0 && broken.worst <= static_cast<std::size_t>(roster.outliers.at_most);
    out_ << "\nThe same fit to the first half of the log " << (holds ? "holds" : "does NOT hold")
         << " on the second:\n  " << broken.total << " of " << count << " ranges are outside their bounds, up to "
         << broken.worst << " in any " << roster.outliers.in_any << " where " << roster.outliers.at_most
         << " may be\n  " << trial.tally.misses << " of " << trial.tally.rows << " rows miss the truth, and "
         << trial.tally.inconsistent << " are inconsistent\n";
  }

  Run run_;
  const Truth& truth_;
  const MethodChoice& method_;
  std::ostream& out_;
  std::vector<bool> is_faulty_;
  std::set<std::string> tried_;
  std::optional<Trial> best_;
};

}  // namespace

Roster calibrate(const Run& run, const Truth& truth, const MethodChoice& method, std::ostream& out) {
  return Calibration(run, truth, method, out).result();
}
