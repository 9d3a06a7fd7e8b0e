// Where the rows of a log meet the library. This is the code to copy into a robot of your own.
#pragma once

#include <bitset>
#include <deque>
#include <optional>
#include <type_traits>
#include <vector>

#include "run_folder/bounds.hpp"
#include "zonoloc/filter/team.hpp"

inline Eigen::Map<const Eigen::VectorXd> as_vector(const double* values, std::size_t count) {
  return {values, static_cast<Eigen::Index>(count)};
}

inline Eigen::VectorXd as_vector(const std::vector<double>& values) { return as_vector(values.data(), values.size()); }

template <int Dim, class Method>
zonoloc::Agent<Dim, Method> make_agent(const Member& member, zonoloc::AgentOptions<Method> options) {
  if (!member.initial_lower.empty())
    options.initial.emplace(as_vector(member.initial_lower), as_vector(member.initial_upper));
  if constexpr (std::is_same_v<Method, zonoloc::Tight>) {
    if (member.motion == Motion::bounded_acceleration)
      return zonoloc::Agent<Dim>(zonoloc::BoundedAcceleration{member.max_acceleration, member.max_speed}, options);
    const auto [per_metre, position_per_second, position_jitter] = member.position_error;
    const auto [per_radian, heading_per_second, heading_jitter] = member.heading_error;
    if (member.has_heading()) {
      return zonoloc::Agent<Dim>(zonoloc::Odometry{member.max_speed,
                                                   member.max_turn_rate,
                                                   {per_metre, position_per_second, position_jitter},
                                                   {per_radian, heading_per_second, heading_jitter}},
                                 options);
    }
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
  zonoloc::Range range{row.values[0], roster.range_error};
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
      links.push_back(is_handed_over ? zonoloc::Link{row.other, row.agent, reversed(range)}
                                     : zonoloc::Link{row.agent, row.other, range});
      rows.push_back(&row);
    }
  }

  std::vector<zonoloc::Link> links;
  std::vector<const Row*> rows;
};

/// Feeds one agent its own rows, and collects what it says about them.
class RowFeeder {
 public:
  RowFeeder(const Roster& roster, std::size_t index) : step_(roster.members[index].step), bounds_{0, index, {}, {}} {
    const std::vector<double>& error = roster.members[index].fix_error;
    if (error.empty()) return;
    position_sensor_ = zonoloc::Sensor::direct(as_vector(error.data(), roster.dimensions));
    state_sensor_ = zonoloc::Sensor::direct(as_vector(error));
    if (error.size() == roster.dimensions + 1)
      compass_ = zonoloc::Sensor::of_states({static_cast<int>(roster.dimensions)}, as_vector(&error.back(), 1));
    dimensions_ = roster.dimensions;
  }

  /// Brings the agent to the time of a step, by its odometry if the step has that.
  template <int Dim, class Method>
  void begin_step(zonoloc::Agent<Dim, Method>& agent, const Step& step) {
    bounds_.time = step.time();
    bounds_.events.clear();
    if (input_ != nullptr && step.time() - input_->time > step_ / 2) {
      agent.predict(as_vector(input_->values.data(), input_->count));
      input_ = nullptr;
    }
    for (const Row& row : step.rows_of(Kind::odometry, bounds_.agent)) {
      note(row, agent.predict_by(row.time, {zonoloc::Point<Dim>(row.values.data()), *row.heading}));
    }
    agent.predict_to(step.time());
  }

  /// Uses a fix, keeps an input for the next step, and counts a range. Ranges go through the team.
  template <class Agent>
  void take(Agent& agent, const Row& row) {
    if (row.kind == Kind::fix) {
      const zonoloc::Sensor& sensor = row.count == dimensions_ ? *position_sensor_ : *state_sensor_;
      if (row.count > 0) note(row, agent.update(zonoloc::Fix(sensor, as_vector(row.values.data(), row.count))));
      if (row.heading) note(row, agent.update(zonoloc::Fix(*compass_, as_vector(&*row.heading, 1))));
    } else if (row.kind == Kind::input) {
      if (step_ > 0)
        input_ = &row;
      else
        agent.set_input(as_vector(row.values.data(), row.count));
    } else if (row.kind == Kind::range && agent.posterior().has_outliers) {
      ranges_.push_front(&row);
      reported_ <<= 1U;
    }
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
    for (int i = 0; i < Dim; ++i) bounds_.box.data()[i] = agent.posterior().position.interval_hull()[i];
    bounds_.heading = agent.heading();
    return bounds_;
  }

 private:
  double step_;
  std::size_t dimensions_ = 0;
  std::optional<zonoloc::Sensor> position_sensor_;
  std::optional<zonoloc::Sensor> state_sensor_;
  std::optional<zonoloc::Sensor> compass_;
  const Row* input_ = nullptr;
  std::deque<const Row*> ranges_;  ///< The latest first, like the bits of proven_outliers().
  std::bitset<64> reported_;
  Bounds bounds_;
};
