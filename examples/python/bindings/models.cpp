// Motion models, poses, and the methods of an agent.
#include <vector>

#include "module.hpp"

namespace bindings {
namespace {

using zonoloc::LinearModel;
using zonoloc::Odometry;

void bind_odometry(nb::module_& module) {
  using PositionError = Odometry::PositionError;
  using HeadingError = Odometry::HeadingError;
  nb::class_<Odometry> odometry = record<Odometry>(
      module, "Odometry", "The state is the position and then the heading, and the agent follows its odometry.");
  record<PositionError>(odometry, "PositionError", "Bounds on the error of the odometry's position.")
      .def(nb::init<double, double, double>(), "per_metre"_a, "per_second"_a, "jitter"_a)
      .def_ro("per_metre", &PositionError::per_metre, "Drift, in metres per metre driven.")
      .def_ro("per_second", &PositionError::per_second, "Drift, in metres per second.")
      .def_ro("jitter", &PositionError::jitter, "The error that does not add up, in metres.");
  record<HeadingError>(odometry, "HeadingError", "Bounds on the error of the odometry's heading.")
      .def(nb::init<double, double, double>(), "per_radian"_a, "per_second"_a, "jitter"_a)
      .def_ro("per_radian", &HeadingError::per_radian, "Drift, in radians per radian turned.")
      .def_ro("per_second", &HeadingError::per_second, "Drift, in radians per second.")
      .def_ro("jitter", &HeadingError::jitter, "The error that does not add up, in radians.");
  odometry
      .def(nb::init<double, double, PositionError, HeadingError, double>(), "max_speed"_a, "max_turn_rate"_a,
           "position_error"_a, "heading_error"_a, "max_gap"_a = kInfinity)
      .def_ro("max_speed", &Odometry::max_speed, "In metres per second.")
      .def_ro("max_turn_rate", &Odometry::max_turn_rate, "In radians per second.")
      .def_ro("position_error", &Odometry::position_error, "Of each step.")
      .def_ro("heading_error", &Odometry::heading_error, "Of each turn.")
      .def_ro("max_gap", &Odometry::max_gap, "The longest time between samples for which the errors hold.");
}

template <int Dim>
AnyPose any_pose(const zonoloc::Pose<Dim>& pose) {
  return {pose.position, pose.heading};
}

void bind_poses(nb::module_& module) {
  record<AnyPose>(module, "Pose", "A position, and a heading anticlockwise from the x axis.")
      .def(
          "__init__",
          [](AnyPose* self, const ArrayLike& position, double heading) {
            new (self) AnyPose{to_vector(position, "position"), heading};
          },
          "position"_a, "heading"_a)
      .def_ro("position", &AnyPose::position, "In metres.")
      .def_ro("heading", &AnyPose::heading, "In radians.");
  module.def("heading_from_compass", &zonoloc::heading_from_compass, "angle"_a,
             "The heading for an angle that counts clockwise from north, in radians.");
  module.def(
      "pose_from_quaternion",
      [](const ArrayLike& position, double x, double y, double z, double w) {
        const Vector point = to_vector(position, "position");
        return with_dimension(point.size(), "position", [&](auto dim) {
          return any_pose(zonoloc::pose_from_quaternion<dim()>(point, x, y, z, w));
        });
      },
      "position"_a, "x"_a, "y"_a, "z"_a, "w"_a, "The pose with the yaw of a quaternion, which must have length 1.");
  module.def(
      "pose_from_ned",
      [](const AnyPose& ned) {
        return with_dimension(ned.position.size(), "ned", [&](auto dim) {
          return any_pose(zonoloc::pose_from_ned<dim()>({ned.position, ned.heading}));
        });
      },
      "ned"_a, "A pose of PX4, with north, east, down and a heading from north, as ours.");
}

void bind_linear_model(nb::module_& module) {
  copyable<LinearModel>(module, "LinearModel", "x = A @ x + B @ u + w, with w in the noise, once every `step` seconds.")
      .def(
          "__init__",
          [](LinearModel* self, const ArrayLike& A, const ArrayLike& B, const SetOrBox& noise, double step,
             const std::vector<int>& position) {
            new (self) LinearModel(to_matrix(A, "A"), to_matrix(B, "B"), to_set(noise), step, position);
          },
          "A"_a, "B"_a, "noise"_a, "step"_a, "position"_a = nb::tuple(), TakesIntegers(),
          "B may be []. `position` lists the states that ranges measure; by default they are the first ones.")
      .def_static(
          "double_integrator",
          [](double step, const ArrayLike& noise) {
            const Vector half_widths = to_vector(noise, "noise");
            const LinearModel model = LinearModel::double_integrator(step, half_widths);
            // An agent's dimension has a default here. With the position listed, one of another dimension refuses it.
            std::vector<int> position{0, 1, 2};
            position.resize(static_cast<std::size_t>(model.B().cols()));
            return LinearModel(model.A(), model.B(), Box::symmetric(half_widths), step, position);
          },
          "step"_a, "noise"_a,
          "The paper's model: position, then velocity, with the acceleration as input. `noise` has the half-widths per "
          "step, four in the plane and six in space.")
      .def("A", &LinearModel::A, "The matrix of the state.")
      .def("B", &LinearModel::B, "The matrix of the input.")
      .def("step", &LinearModel::step, "In seconds.")
      .def("__repr__", [](const LinearModel& model) {
        return text_of("<LinearModel with ", model.A().rows(), " states, ", model.B().cols(), " inputs and a step of ",
                       model.step(), " s>");
      });
  module.def("is_on_grid", &zonoloc::is_on_grid, "time"_a, "start"_a, "step"_a,
             "Whether two times are a whole number of steps apart, as a linear model needs them to be.");
}

void bind_methods(nb::module_& module) {
  using zonoloc::Outliers;
  using zonoloc::Sector;
  using zonoloc::SectorPath;
  using zonoloc::Tight;
  record<Outliers>(module, "Outliers",
                   "Of any `in_any` consecutive ranges of one agent, `at_most` may be arbitrarily wrong.")
      .def(nb::init<int, int, bool>(), "at_most"_a, "in_any"_a, "includes_fixes"_a = false, TakesIntegers())
      .def_ro("at_most", &Outliers::at_most, "The number that may be wrong.")
      .def_ro("in_any", &Outliers::in_any, "The number of consecutive measurements.")
      .def_ro("includes_fixes", &Outliers::includes_fixes, "Fixes count among them, and may be wrong too.");
  record<Tight>(module, "Tight", "The default method. It keeps the shape of the set, and serves any model and team.")
      .def(nb::init<int, Outliers>(), "resolution"_a = Tight{}.resolution, "outliers"_a = Outliers{}, TakesIntegers())
      .def_ro("resolution", &Tight::resolution, "About the number of sides that a circle gets, from 8 to 256.")
      .def_ro("outliers", &Tight::outliers, "By default there are none.");
  nb::enum_<SectorPath>(module, "SectorPath", "Two ways to compute the same update of the paper's method.")
      .value("tuned", SectorPath::tuned, "Plane geometry.")
      .value("literal", SectorPath::literal, "A linear program for each sector.");
  record<Sector>(module, "Sector",
                 "The paper's method, which keeps a box. It is for the plane, and teams without cycles.")
      .def(nb::init<int, SectorPath>(), "sectors"_a = Sector{}.sectors, "path"_a = Sector{}.path, TakesIntegers())
      .def_ro("sectors", &Sector::sectors, "The number that a ring is cut into.")
      .def_ro("path", &Sector::path, "How the update is computed.");
  record<zonoloc::Absolute>(module, "Absolute", "The paper's baseline: the same boxes, without ranges.")
      .def(nb::init<>());
}

}  // namespace

void bind_models(nb::module_& module) {
  using zonoloc::BoundedAcceleration;
  using zonoloc::BoundedSpeed;
  record<BoundedSpeed>(module, "BoundedSpeed", "The state is the position, which moves no faster than max_speed.")
      .def(nb::init<double>(), "max_speed"_a)
      .def_ro("max_speed", &BoundedSpeed::max_speed, "In metres per second.");
  record<BoundedAcceleration>(module, "BoundedAcceleration", "The state is the position and then the velocity.")
      .def(nb::init<double, double>(), "max_acceleration"_a, "max_speed"_a = kInfinity)
      .def_ro("max_acceleration", &BoundedAcceleration::max_acceleration,
              "The most by which the acceleration differs from the agent's input, on each axis.")
      .def_ro("max_speed", &BoundedAcceleration::max_speed, "With this, a posterior also serves at other times.");
  bind_linear_model(module);
  bind_odometry(module);
  bind_poses(module);
  bind_methods(module);
}

}  // namespace bindings
