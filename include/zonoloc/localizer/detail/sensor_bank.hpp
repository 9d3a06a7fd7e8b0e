#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <optional>
#include <vector>

#include "zonoloc/filter/sensor.hpp"
#include "zonoloc/localizer/detail/screening.hpp"

namespace zonoloc::detail {

/// Makes fixes without allocating. Which states a reading has, and how accurate it says they are, can change from one
/// to the next. So there is one sensor for each number of rows, which is rewritten. No filter keeps a sensor.
class SensorBank {
 public:
  ZONOLOC_COLD explicit SensorBank(std::size_t states) : sensors_(states) {
    const auto columns = static_cast<Eigen::Index>(states);
    for (Eigen::Index rows = 1; rows <= columns; ++rows) {
      sensors_.data()[rows - 1] = std::make_shared<Observation>(Eigen::MatrixXd::Identity(rows, columns),
                                                                Box<>::symmetric(Eigen::VectorXd::Zero(rows)), true);
    }
  }

  // Copies would share the sensors.
  SensorBank(const SensorBank&) = delete;
  SensorBank(SensorBank&&) noexcept = default;
  SensorBank& operator=(const SensorBank&) = delete;
  SensorBank& operator=(SensorBank&&) noexcept = default;
  ~SensorBank() = default;

  /// For a reading that has passed the screening. The fix is valid until the next call.
  Fix fix_of(const FixReading& reading, const Declaration& team) {
    std::array<std::size_t, kMostStates> states{};
    std::array<double, kMostStates> values{};
    std::size_t rows = 0;
    for (std::size_t state = 0; state < sensors_.size(); ++state) {
      const std::optional<double> value = value_of(reading, state, team);
      if (!value) continue;
      states[rows] = state;
      values[rows++] = *value;
    }
    const std::shared_ptr<Observation>& sensor = sensors_[rows - 1];
    for (std::size_t row = 0; row < rows; ++row)
      sensor->reselect(row, states[row], team.fix_error_of(reading, states[row]).value_or(kHuge));
    return {Sensor(sensor), Eigen::Map<const Eigen::VectorXd>(values.data(), static_cast<Eigen::Index>(rows))};
  }

 private:
  static constexpr std::size_t kMostStates = 6;

  std::vector<std::shared_ptr<Observation>> sensors_;
};

}  // namespace zonoloc::detail
