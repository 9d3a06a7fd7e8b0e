// Fixes, ranges, differences, and what becomes of them.
#include <optional>
#include <vector>

#include "module.hpp"

namespace bindings {
namespace {

using zonoloc::Bearing;
using zonoloc::Range;
using zonoloc::Status;

/// The library's sensor does not give back what it was made from.
struct DescribedSensor {
  zonoloc::Sensor sensor;
  std::string description;
};

void bind_fixes(nb::module_& module) {
  using zonoloc::Fix;
  using zonoloc::Sensor;
  copyable<DescribedSensor>(module, "Sensor", "y = C @ x + v, with v in the noise.")
      .def(
          "__init__",
          [](DescribedSensor* self, const ArrayLike& C, const SetOrBox& noise) {
            const Matrix rows = to_matrix(C, "C");
            new (self) DescribedSensor{Sensor(rows, to_set(noise)),
                                       text_of("<Sensor with ", rows.rows(), " readings of ", rows.cols(), " states>")};
          },
          "C"_a, "noise"_a)
      .def_static(
          "direct",
          [](const ArrayLike& error) {
            return DescribedSensor{Sensor::direct(to_vector(error, "error")),
                                   text_of("Sensor.direct(", nb::repr(error).c_str(), ')')};
          },
          "error"_a, "Reads the first len(error) states, each to within +- its error.")
      .def_static(
          "of_states",
          [](const std::vector<int>& states, const ArrayLike& error) {
            return DescribedSensor{
                Sensor::of_states(states, to_vector(error, "error")),
                text_of("Sensor.of_states(", nb::repr(nb::cast(states)).c_str(), ", ", nb::repr(error).c_str(), ')')};
          },
          "states"_a, "error"_a, TakesIntegers(),
          "Reads the listed states, such as a height or a heading, each to within +- its error.")
      .def("__repr__", [](const DescribedSensor& self) { return self.description; });

  copyable<Fix>(module, "Fix", "One reading of a sensor.")
      .def(
          "__init__",
          [](Fix* self, const DescribedSensor& described, const ArrayLike& value) {
            new (self) Fix(described.sensor, to_vector(value, "value"));
          },
          "sensor"_a, "value"_a)
      .def(
          "value", [](const Fix& fix) { return Vector(fix.value()); }, "What was read.")
      .def("__repr__", [](const Fix& fix) { return text_of("<Fix of ", fix.value().transpose(), '>'); });
}

void bind_ranges(nb::module_& module) {
  record<Bearing>(module, "Bearing", "A measured angle, anticlockwise.")
      .def(
          "__init__",
          [](Bearing* self, double angle, const IntervalLike& error) {
            new (self) Bearing{angle, to_interval(error, "error")};
          },
          "angle"_a, "error"_a)
      .def_ro("angle", &Bearing::angle, "In radians.")
      .def_ro("error", &Bearing::error, "Bounds on measured minus true.");

  const nb::tuple centre = nb::make_tuple(0.0, 0.0, 0.0);
  record<Range>(module, "Range", "A measured distance to a neighbour.")
      .def(
          "__init__",
          [](Range* self, double distance, const IntervalLike& error, std::optional<Bearing> bearing,
             std::optional<Bearing> body_bearing, const IntervalLike& error_per_metre, const ArrayLike& antenna,
             const ArrayLike& other_antenna, const IntervalLike& height_difference) {
            new (self) Range{distance,
                             to_interval(error, "error"),
                             bearing,
                             body_bearing,
                             to_interval(error_per_metre, "error_per_metre"),
                             to_offset(antenna, "antenna"),
                             to_offset(other_antenna, "other_antenna"),
                             to_interval(height_difference, "height_difference")};
          },
          "distance"_a, "error"_a, nb::kw_only(), "bearing"_a = nb::none(), "body_bearing"_a = nb::none(),
          "error_per_metre"_a = Interval{}, "antenna"_a = centre, "other_antenna"_a = centre,
          "height_difference"_a = Interval{})
      .def_ro("distance", &Range::distance, "In metres.")
      .def_ro("error", &Range::error, "Bounds on measured minus true. They need not be symmetric.")
      .def_ro("bearing", &Range::bearing, "In the plane: the angle of (own - neighbour's position) in the world.")
      .def_ro("body_bearing", &Range::body_bearing, "With Odometry: the direction to the neighbour, from the heading.")
      .def_ro("error_per_metre", &Range::error_per_metre, "Times the distance, it adds to the error.")
      .def_prop_ro(
          "antenna", [](const Range& range) { return to_tuple(range.antenna); },
          "Where the radio is on the agent: x ahead, y to the left and z up.")
      .def_prop_ro(
          "other_antenna", [](const Range& range) { return to_tuple(range.other_antenna); },
          "The same on the neighbour.")
      .def_ro("height_difference", &Range::height_difference,
              "In the plane: the agent's height less the neighbour's. The distance is then a slant range.");
  module.def("reversed", &zonoloc::reversed, "range"_a, "The same measurement as the neighbour sees it.");
}

void bind_differences(nb::module_& module) {
  using zonoloc::RangeDifference;
  record<RangeDifference>(
      module, "RangeDifference",
      "A measured difference of arrival (TDoA): the distance to one anchor, the other, less that to "
      "a reference. It also claims that the agent is within 1,000 km of the other on every axis.")
      .def(
          "__init__",
          [](RangeDifference* self, double difference, const IntervalLike& error, const ArrayLike& antenna,
             const IntervalLike& height, const IntervalLike& other_height, const IntervalLike& reference_height) {
            RangeDifference measured(difference, to_interval(error, "error"));
            measured.antenna = to_offset(antenna, "antenna");
            measured.height = to_interval(height, "height");
            measured.other_height = to_interval(other_height, "other_height");
            measured.reference_height = to_interval(reference_height, "reference_height");
            new (self) RangeDifference(measured);
          },
          "difference"_a, "error"_a, nb::kw_only(), "antenna"_a = nb::make_tuple(0.0, 0.0, 0.0),
          "height"_a = Interval{}, "other_height"_a = Interval{}, "reference_height"_a = Interval{})
      .def_ro("difference", &RangeDifference::difference, "In metres.")
      .def_ro("error", &RangeDifference::error, "Bounds on measured minus true. They need not be symmetric.")
      .def_prop_ro(
          "antenna", [](const RangeDifference& measured) { return to_tuple(measured.antenna); },
          "Where the radio is on the agent: x ahead, y to the left and z up.")
      .def_ro("height", &RangeDifference::height,
              "In the plane: that of the agent's centre. The two distances are then slant ranges.")
      .def_ro("other_height", &RangeDifference::other_height, "The same of the other anchor.")
      .def_ro("reference_height", &RangeDifference::reference_height, "The same of the reference.");
}

void bind_statuses(nb::module_& module) {
  using zonoloc::UpdateStatus;
  nb::enum_<Status>(module, "Status", "What became of a measurement or a prediction. The agent stays usable.")
      .value("ok", Status::ok, "Used.")
      .value("skipped", Status::skipped, "Absent, or not usable. This is normal.")
      .value("outlier", Status::outlier, "Proven wrong, within the declared number of outliers.")
      .value("inconsistent", Status::inconsistent, "It contradicts the declared bounds, and is left out.")
      .value("restarted", Status::restarted, "One contradiction too many. The agent has dropped its set.")
      .value("out_of_order", Status::out_of_order, "Time ran backwards.");
  record<UpdateStatus>(module, "UpdateStatus", "The status of each measurement of one update.")
      .def_ro("fix", &UpdateStatus::fix, "It is skipped if there was none.")
      .def_ro("range", &UpdateStatus::range, "It is skipped if there was none.");
  module.def(
      "is_fault",
      [](std::variant<Status, UpdateStatus> status) {
        return std::visit([](auto one) { return is_fault(one); }, status);
      },
      "status"_a, "Whether the data broke the declared bounds or their own order.");
}

}  // namespace

void bind_measurements(nb::module_& module) {
  bind_fixes(module);
  bind_ranges(module);
  bind_differences(module);
  bind_statuses(module);
}

}  // namespace bindings
