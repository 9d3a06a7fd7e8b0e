// A truth from another system has its own clock and its own axes.
#include <algorithm>
#include <map>

#include "calibration/figures.hpp"
#include "calibration/range_errors.hpp"
#include "mix_ups/mix_ups.hpp"
#include "paths/range_model.hpp"

namespace {

/// Positions are mirrored in y, turned about a centre, and then shifted.
struct Placement {
  double time_offset = 0;
  bool is_mirrored = false;
  double turn = 0;
  std::array<double, 3> shift{};
};

/// How well a placed truth fits some of the log's ranges, differences and fixes.
class TruthFit {
 public:
  TruthFit(const Run& run, const Truth& truth) : team_(run.team), truth_(truth) {
    sample(run, has_distances);
    sample(run, [](const Row& row) {
      const auto* const fix = row.as<FixReading>();
      return fix != nullptr && fix->position[0] && fix->position[1];
    });
    double count = 0;
    for (std::size_t i = 0; i < truth.tracks.size(); ++i) {
      for (std::size_t k = 0; k < truth.tracks[i].size() && team_.members[i].moves(); ++k) {
        const State& state = truth.tracks[i][k];
        ++count;
        for (std::size_t axis = 0; axis < team_.dimensions; ++axis)
          centre_[axis] += (state.position[axis] - centre_[axis]) / count;
        times_ = {std::min(times_.lower, state.time), std::max(times_.upper, state.time)};
      }
    }
  }

  [[nodiscard]] const std::array<double, 3>& centre() const { return centre_; }
  [[nodiscard]] zonoloc::Interval times() const { return times_; }

  /// The usual size of the errors, as a share of their declared half-widths: about 0.8 if they just fill those. Ranges
  /// count without their common bias, or with `by_anchor` without each anchor's. Infinite if most rows have no truth.
  [[nodiscard]] double misfit(const Placement& placement, bool by_anchor = false) const {
    std::map<Source, std::vector<double>> ranges;
    std::vector<double> range_sizes;
    std::vector<double> fix_sizes;
    for (const Row* row : rows_) {
      const std::optional<State> own = state(row->agent(), measuring_time(*row, team_), placement);
      const std::optional<State> other =
          state(has_distances(*row) ? Distances(*row).other() : row->other(), measuring_time(*row, team_), placement);
      if (!own || !other) continue;
      if (has_distances(*row)) {
        const Distances distances(*row);
        const Source all = distances.kind() == kRanges ? Source{} : Source{0, 0};
        ranges[by_anchor ? distances.source(team_) : all].push_back(error_of(*row, *own, *other));
        continue;
      }
      const FixReading& fix = *row->as<FixReading>();
      fix_sizes.push_back(std::hypot(*fix.position[0] - own->position[0], *fix.position[1] - own->position[1]) /
                          std::max(team_.fix_error_of(fix, 0).value(), kLeastBound));
    }
    for (const auto& [source, errors] : ranges) {
      const double bound = std::max(declared_radius(team_, source.kind()), kLeastBound);
      // What all anchors share cancels in a difference.
      const double bias = by_anchor || source.kind() == kRanges ? quantile(errors, 0.5) : 0;
      for (const double error : errors) range_sizes.push_back(std::abs(error - bias) / bound);
    }
    const std::size_t count = range_sizes.size() + fix_sizes.size();
    if (count < std::max(kEnoughRows, rows_.size() / 2)) return HUGE_VAL;
    return std::sqrt(2 * (clipped_squares(range_sizes) + clipped_squares(fix_sizes)) / static_cast<double>(count));
  }

 private:
  static constexpr std::size_t kEnoughRows = 30;
  static constexpr double kLeastBound = 0.01;

  /// A difference is taken at the middle heights, since the search asks for it a million times.
  [[nodiscard]] double error_of(const Row& row, const State& own, const State& other) const {
    const Distances distances(row);
    if (distances.kind() == kRanges)
      return range_error(row, own, other, team_).middle() - distances.length() * middle_of(team_.range_error_per_metre);
    const RangeModel model(distances, team_, own.heading.has_value());
    return distances.sign() * model.residual(pose_of(own), pose_of(other), Knot{});
  }

  /// Ranges and fixes get the same say, however rare one kind is.
  void sample(const Run& run, bool (*is_of_kind)(const Row&)) {
    constexpr std::size_t kMostRows = 300;
    std::vector<const Row*> all;
    for (const Row& row : run.rows) {
      if (is_of_kind(row)) all.push_back(&row);
    }
    // An even stride could keep to one anchor, and steps of the golden ratio do not.
    for (std::size_t k = 0; k < std::min(all.size(), kMostRows); ++k) {
      const double share = std::fmod(0.6180339887 * static_cast<double>(k), 1);
      rows_.push_back(
          all[all.size() <= kMostRows ? k : static_cast<std::size_t>(share * static_cast<double>(all.size()))]);
    }
  }

  /// The largest errors count as no larger than the rest, since they may be outliers.
  static double clipped_squares(const std::vector<double>& sizes) {
    constexpr double kKept = 0.85;
    const double most = sizes.empty() ? 0 : quantile(sizes, kKept);
    double squares = 0;
    for (const double size : sizes) squares += std::pow(std::min(size, most), 2);
    return squares;
  }

  [[nodiscard]] std::optional<State> state(std::size_t member, double time, const Placement& placement) const {
    std::optional<State> state = truth_.at(team_, member, time - placement.time_offset);
    if (!state || !team_.members[member].moves()) return state;
    for (std::size_t axis = 0; axis < team_.dimensions; ++axis) state->position[axis] -= centre_[axis];
    if (placement.is_mirrored) state->position[1] *= -1;
    if (placement.is_mirrored && state->heading) state->heading = -*state->heading;
    align(*state,
          {{},
           0,
           placement.turn,
           {centre_[0] + placement.shift[0], centre_[1] + placement.shift[1], centre_[2] + placement.shift[2]}});
    return state;
  }

  const Declaration& team_;
  const Truth& truth_;
  std::vector<const Row*> rows_;
  std::array<double, 3> centre_{};
  zonoloc::Interval times_{HUGE_VAL, -HUGE_VAL};
};

struct Placed {
  Placement placement;
  double misfit = HUGE_VAL;
};

/// Tries a step either way on each number, and halves the steps when none helps.
Placed descend(const TruthFit& fit, Placement start, Placement steps) {
  constexpr int kHalvings = 11, kMostRounds = 150;
  const auto numbers = [](Placement& p) {
    return std::array{&p.time_offset, &p.turn, &p.shift[0], &p.shift[1], &p.shift[2]};
  };
  Placed best{start, fit.misfit(start)};
  for (int round = 0, halvings = 0; round < kMostRounds && halvings < kHalvings; ++round) {
    const double before = best.misfit;
    for (std::size_t k = 0; k < 2 * numbers(steps).size(); ++k) {
      if (*numbers(steps)[k / 2] == 0) continue;
      Placement next = best.placement;
      *numbers(next)[k / 2] += (k % 2 == 0 ? 1 : -1) * std::ldexp(*numbers(steps)[k / 2], -halvings);
      if (const double misfit = fit.misfit(next); misfit < best.misfit) best = {next, misfit};
    }
    halvings += best.misfit < before ? 0 : 1;
  }
  return best;
}

Placed best_in_time(const TruthFit& fit, const Run& run) {
  constexpr double kStep = 0.25;
  constexpr int kSteps = 160;  // They reach past the 37 s between atomic time and UTC.
  Placed best;
  for (const double around : {0.0, run.rows.front().time - fit.times().lower}) {
    for (int k = 0; k <= 2 * kSteps; ++k) {
      const Placement placement{around + kStep * (k % 2 == 0 ? k / 2 : -k / 2 - 1)};
      // A robot that drives laps fits again a lap later, so a farther offset must fit clearly better.
      if (const double misfit = fit.misfit(placement); misfit < 0.7 * best.misfit)
        best = descend(fit, placement, {kStep});
    }
  }
  return best;
}

Placed best_in_space(const TruthFit& fit, const Run& run, bool turns, bool is_mirrored) {
  constexpr int kTurns = 8;
  std::array<double, 3> to_site{};
  for (std::size_t axis = 0; axis < run.team.dimensions; ++axis)
    to_site[axis] = middle_of_site(run, axis) - fit.centre()[axis];
  const Placement steps{0, false, turns ? 0.4 : 0, {2, 2, run.team.dimensions == 3 ? 2.0 : 0}};
  Placed best;
  for (const std::array<double, 3>& shift : {std::array<double, 3>{}, to_site}) {
    for (int k = 0; k < (turns ? kTurns : 1); ++k) {
      const Placed placed = descend(fit, {0, is_mirrored, 2 * M_PI * k / kTurns, shift}, steps);
      if (placed.misfit < best.misfit) best = placed;
    }
  }
  return best;
}

double rounded(double x, double per_unit) { return std::round(x * per_unit) / per_unit + 0.0; }

/// The key that takes the truth as it is written, and so includes what team.json already declares.
std::string key_for(const Placement& placement, const TruthFit& fit, const Declaration& team) {
  const TruthFrame& old = team.log_format.truth;
  const double turn = rounded(wrapped_angle(placement.turn), 1e4);
  const std::array<double, 3> moved =
      turned({old.shift[0] - fit.centre()[0], old.shift[1] - fit.centre()[1], old.shift[2] - fit.centre()[2]}, turn);
  std::string shift;
  for (std::size_t axis = 0; axis < team.dimensions; ++axis)
    shift +=
        (axis > 0 ? ", " : "") + number_text(rounded(moved[axis] + fit.centre()[axis] + placement.shift[axis], 1e3));
  std::string keys;
  const auto add = [&](bool is_needed, const std::string& entry) {
    keys += is_needed ? (keys.empty() ? "" : ", ") + entry : "";
  };
  add(old.angle_unit.per_base != 1, R"("angle": "deg")");
  const double offset = old.time_offset + placement.time_offset;
  add(offset != 0, "\"time_offset\": " + number_text(rounded(offset, 1e3)));
  add(old.turn + turn != 0, "\"turn\": " + number_text(old.turn + turn));
  add(old.turn + turn != 0 || placement.shift != std::array<double, 3>{} || old.shift != std::array<double, 3>{},
      "\"shift\": [" + shift + ']');
  return R"(Declare "truth": {)" + keys + "} in team.json.\n";
}

}  // namespace

std::string find_truth_frame(const Run& run, const Truth& truth) {
  constexpr double kWorthMoreNumbers = 1.6, kBetterThanBiases = 1.3, kGoodFit = 0.4;
  const TruthFit fit(run, truth);
  if (fit.times().is_empty() || fit.misfit({}) <= kGoodFit) return {};
  // Without any overlap, the data must fit about as well as was declared.
  const double as_it_is =
      fit.misfit({}) < HUGE_VAL ? std::min(fit.misfit({}) / kFarBetter, fit.misfit({}, true) / kBetterThanBiases) : 2;
  std::optional<Placement> best;
  double least = as_it_is;
  const auto offer = [&](const Placed& placed) {
    if (!(placed.misfit < least)) return;
    best = placed.placement;
    least = placed.misfit / kWorthMoreNumbers;
  };
  offer(best_in_time(fit, run));
  if (fit.misfit({}) < HUGE_VAL) {
    offer(best_in_space(fit, run, false, false));
    offer(best_in_space(fit, run, true, false));
    offer(best_in_space(fit, run, true, true));
  }
  if (!best) return {};
  if (best->is_mirrored)
    return "  The truth is mirrored, as NED is: swap its x and y, and change the sign of z. No key does that. Or else "
           "the\n"
           "  anchors are mirrored in team.json.\n";
  const std::string finding =
      best->time_offset != 0 ? "shifted in time: it is " + number_text(rounded(std::abs(best->time_offset), 1e2)) +
                                   (best->time_offset < 0 ? " s late" : " s early")
      : best->turn != 0 ? "turned by " + figure(-wrapped_angle(best->turn)) + " rad, and shifted"
                        : "shifted by " + figure(std::hypot(best->shift[0], best->shift[1], best->shift[2])) + " m";
  return "  The truth is " + finding + ". " + key_for(*best, fit, run.team);
}
