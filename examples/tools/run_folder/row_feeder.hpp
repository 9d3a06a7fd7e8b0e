// Where the rows of a log meet the library. This is the code to copy into a robot of your own.
#pragma once

#include <bitset>
#include <deque>
#include <map>
#include <type_traits>
#include <vector>

#include "run_folder/bounds.hpp"
#include "run_folder/conventions.hpp"
#include "run_folder/models.hpp"
#include "zonoloc/filter/team.hpp"

inline Eigen::Map<const Eigen::VectorXd> as_vector(const double* values, std::size_t count) {
  return {values, static_cast<Eigen::Index>(count)};
}

inline Eigen::VectorXd as_vector(const std::vector<double>& values) { return as_vector(values.data(), values.size()); }

template <int Dim, class Method>
zonoloc::Agent<Dim, Method> make_agent(const Member& member, zonoloc::AgentOptions<Method> options) {
  options.max_tilt = member.max_tilt;
  if (!member.initial_lower.empty())
    options.initial.emplace(as_vector(member.initial_lower), as_vector(member.initial_upper));
  if constexpr (std::is_same_v<Method, zonoloc::Tight>) {
    if (member.motion == Motion::bounded_acceleration)
      return zonoloc::Agent<Dim>(zonoloc::BoundedAcceleration{member.max_acceleration, member.max_speed}, options);
    if (member.has_heading()) return zonoloc::Agent<Dim>(odometry_of(member), options);
  }
  zonoloc::MotionModel motion = zonoloc::BoundedSpeed{member.max_speed};
  if (member.motion == Motion::double_integrator)
    motion = zonoloc::LinearModel::double_integrator(member.step, as_vector(member.noise));
  return zonoloc::Agent<Dim, Method>(motion, options);
}

inline zonoloc::Offset offset_of(const Antenna& antenna) {
  return {antenna.offset[0], antenna.offset[1], antenna.offset[2]};
}

inline zonoloc::Range range_of(const Row& row, const Roster& roster) {
  zonoloc::Range range{row.values[0], range_error_of(row, roster)};
  range.height_difference = height_difference(roster.members[row.agent], roster.members[row.other]);
  if (row.count == 2) range.bearing = {row.values[1], *roster.bearing_error};
  if (row.heading) range.body_bearing = {*row.heading, *roster.bearing_error};
  range.error_per_metre = roster.range_error_per_metre;
  range.antenna = offset_of(roster.members[row.agent].antennas[row.antenna]);
  range.other_antenna = offset_of(roster.members[row.other].antennas[row.other_antenna]);
  return range;
}

/// The ranges of a step, and the row of each.
struct StepLinks {
  /// Without `uses_ranges`, there are none.
  void load(const Step& step, const Roster& roster, bool uses_ranges) {
    links.clear();
    rows.clear();
    for (const Row& row : step) {
      if (row.kind != Kind::range || !uses_ranges) continue;
      const zonoloc::Range range = range_of(row, roster);
      // A beacon has no use for its own range, so the robot takes it, unless it might be an outlier.
      const bool is_handed_over = !roster.members[row.agent].moves() && roster.outliers.at_most == 0;
      links.push_back(is_handed_over ? zonoloc::Link{row.other, row.agent, reversed(range), row.measured_at}
                                     : zonoloc::Link{row.agent, row.other, range, row.measured_at});
      rows.push_back(&row);
    }
  }

  std::vector<zonoloc::Link> links;
  std::vector<const Row*> rows;
};

/// Feeds one agent its own rows, and collects what it says about them.
class RowFeeder {
 public:
  RowFeeder(const Roster& roster, std::size_t index, bool uses_ranges)
      : roster_(roster), step_(roster.members[index].step), uses_ranges_(uses_ranges), bounds_{0, index, {}, {}} {}

  /// Brings the agent to the time of a step, by its odometry if the step has that.
  template <int Dim, class Method>
  void begin_step(zonoloc::Agent<Dim, Method>& agent, const Step& step) {
    bounds_.time = step.time();
    bounds_.events.clear();
    if (input_ != nullptr && step.time() - input_->time > step_ / 2) {
      agent.predict(as_vector(input_->values.data(), input_->count));
      input_ = nullptr;
    }
    if (speeds_ != nullptr) follow_speeds(agent, step.time());
    for (const Row& row : step.rows_of(Kind::odometry, bounds_.agent)) {
      if (row.is_held) speeds_ = &row;
      if (row.is_reset) agent.reset_odometry();
      note(row, agent.predict_by(row.time, {zonoloc::Point<Dim>(row.values.data()), *row.heading}));
    }
    agent.predict_to(step.time());
  }

  /// Uses a fix, keeps an input for the next step, and counts a range. Ranges go through the team.
  template <int Dim, class Method>
  void take(zonoloc::Agent<Dim, Method>& agent, const Row& row) {
    if (agent.posterior().has_outliers &&
        (row.kind == Kind::range || (row.kind == Kind::fix && roster_.doubts_fixes()))) {
      ranges_.push_front(&row);
      reported_ <<= 1U;
      if (row.kind == Kind::range && !uses_ranges_) agent.update(zonoloc::Range{}, zonoloc::Posterior<Dim>());
    }
    if (row.kind == Kind::fix)
      note(row, row.measured_at ? agent.update_at(*row.measured_at, fix_of(row)) : agent.update(fix_of(row)));
    if (row.kind == Kind::input && step_ > 0) input_ = &row;
    if (row.kind == Kind::input && step_ == 0) agent.set_input(as_vector(row.values.data(), row.count));
  }

  void note(const Row& row, zonoloc::Status status) {
    if (!is_fault(status) && status != zonoloc::Status::outlier) return;
    bounds_.events.push_back({&row, status});
    for (std::size_t k = 0; k < std::min(ranges_.size(), reported_.size()); ++k)
      reported_[k] = reported_[k] || ranges_[k] == &row;
  }

  template <int Dim, class Method>
  const Bounds& end_step(const zonoloc::Agent<Dim, Method>& agent) {
    ranges_.resize(std::min(ranges_.size(), reported_.size()));
    const std::bitset<64> convicted = agent.proven_outliers() & ~reported_;
    for (std::size_t k = 0; k < ranges_.size(); ++k) {
      if (convicted[k]) note(*ranges_[k], zonoloc::Status::outlier);
    }
    for (Event& event : bounds_.events) {
      if (event.row->kind != Kind::range || !is_fault(event.status)) continue;
      const std::size_t other = event.row->agent + event.row->other - bounds_.agent;
      for (const zonoloc::Source<Dim>& source : agent.faulty_sources()) {
        if (!is_member(source, other)) continue;
        const bool is_far = is_far_off(*event.row, agent.posterior().position, source.position);
        event.source = is_far ? Event::Source::faulty : Event::Source::left_out;
      }
    }
    for (int i = 0; i < Dim; ++i) bounds_.box.data()[i] = agent.posterior().position.interval_hull()[i];
    bounds_.heading = agent.heading();
    return bounds_;
  }

 private:
  /// Speeds hold between their rows. The odometry's errors are for nearly straight steps, so it gets many samples.
  template <int Dim, class Method>
  void follow_speeds(zonoloc::Agent<Dim, Method>& agent, double time) {
    constexpr double kLongestStep = 0.1, kWidestTurn = 0.05, kMostSteps = 1e4;
    const double from = agent.posterior().time;
    const double to = std::min(time, speeds_->values[Row::kHeldUntil]);
    const double rate = std::max(1 / kLongestStep, std::abs(speeds_->values[Row::kTurnRate]) / kWidestTurn);
    const double steps = std::ceil((to - from) * rate - 1e-6);
    if (steps > kMostSteps) return agent.reset_odometry();
    for (int k = 1; k <= steps; ++k) {
      const Row pose = held_until(*speeds_, k == steps ? to : from + (to - from) * k / steps);
      const zonoloc::Status status =
          agent.predict_by(pose.time, {zonoloc::Point<Dim>(pose.values.data()), *pose.heading});
      if (bounds_.events.empty()) note(*speeds_, status);
    }
  }

  zonoloc::Fix fix_of(const Row& row) {
    std::vector<int> states;
    std::vector<double> values;
    std::vector<double> errors;
    for (std::size_t i = 0; i < row.values.size(); ++i) {
      if (!row.has(i) && !(row.heading && i == roster_.dimensions)) continue;
      states.push_back(static_cast<int>(i));
      values.push_back(row.has(i) ? row.values[i] : *row.heading);
      errors.push_back(fix_error_of(row, i, roster_));
    }
    auto [sensor, is_new] = sensors_.try_emplace(states);
    auto& [known_errors, known] = sensor->second;
    if (is_new || known_errors != errors)
      sensor->second = {errors, zonoloc::Sensor::of_states(states, as_vector(errors))};
    return {*known, as_vector(values.data(), values.size())};
  }

  /// Whether a range misses a set by more than a bound that is merely too narrow would explain.
  template <int Dim>
  [[nodiscard]] bool is_far_off(const Row& row, const zonoloc::Polytope<Dim>& set,
                                const zonoloc::Point<Dim>& other) const {
    constexpr double kLeastMetres = 0.5;
    const double gap =
        std::max((set.nearest(other) - other).norm() - row.values[0], row.values[0] - set.worst_error(other));
    return gap > std::max(kLeastMetres, 4 * range_error_of(row, roster_).magnitude());
  }

  /// Agents send their number, and a beacon is known by its position.
  template <int Dim>
  [[nodiscard]] bool is_member(const zonoloc::Source<Dim>& source, std::size_t index) const {
    const Member& member = roster_.members[index];
    if (member.moves()) return source.sender == index && (!source.is_beacon || member.max_speed == 0);
    return source.is_beacon && (source.position - zonoloc::Point<Dim>(member.position.data())).norm() < 1e-6;
  }

  const Roster& roster_;
  double step_;
  bool uses_ranges_;
  /// By the states that they read, the latest errors and their sensor.
  std::map<std::vector<int>, std::pair<std::vector<double>, std::optional<zonoloc::Sensor>>> sensors_;
  const Row* speeds_ = nullptr;
  const Row* input_ = nullptr;
  std::deque<const Row*> ranges_;  ///< The latest first, like the bits of proven_outliers().
  std::bitset<64> reported_;
  Bounds bounds_;
};
