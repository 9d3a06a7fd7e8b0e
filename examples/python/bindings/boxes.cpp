// Intervals and boxes.
#include "module.hpp"

namespace bindings {
namespace {

void bind_interval(nb::module_& module) {
  record<Interval>(module, "Interval",
                   "The numbers from lower to upper. It is empty if lower > upper. A pair serves wherever an "
                   "Interval is asked for.")
      .def(nb::init<double, double>(), "lower"_a, "upper"_a)
      .def_ro("lower", &Interval::lower, "The least number. It may be -inf.")
      .def_ro("upper", &Interval::upper, "The greatest number. It may be inf.")
      .def("is_empty", &Interval::is_empty, "Whether lower > upper.")
      .def("is_bounded", &Interval::is_bounded, "Whether both ends are finite.")
      .def("contains", &Interval::contains, "x"_a, "Whether lower <= x <= upper.")
      .def("magnitude", &Interval::magnitude, "The largest absolute value.")
      .def("__iter__",
           [](Interval x) { return nb::typed<nb::iterator, double>(nb::iter(nb::make_tuple(x.lower, x.upper))); })
      .def("__hash__", [](Interval x) { return nb::hash(nb::make_tuple(x.lower, x.upper)); })
      .def(
          "__eq__", [](Interval a, Interval b) { return a.lower == b.lower && a.upper == b.upper; }, nb::is_operator(),
          nb::sig("def __eq__(self, other: object, /) -> bool"));
}

}  // namespace

void bind_boxes(nb::module_& module) {
  bind_interval(module);
  copyable<Box>(module, "Box", "The points from lower to upper on each axis. Bounds may be infinite.")
      .def(
          "__init__",
          [](Box* self, const ArrayLike& lower, const ArrayLike& upper) {
            new (self) Box(to_vector(lower, "lower"), to_vector(upper, "upper"));
          },
          "lower"_a, "upper"_a)
      .def_static(
          "around",
          [](const ArrayLike& center, const ArrayLike& radius) {
            return Box::around(to_vector(center, "center"), to_vector(radius, "radius"));
          },
          "center"_a, "radius"_a, "center +- radius on each axis, rounded outward.")
      .def_static(
          "symmetric", [](const ArrayLike& radius) { return Box::symmetric(to_vector(radius, "radius")); }, "radius"_a,
          "0 +- radius on each axis, the usual set of noise.")
      .def_static("whole", &Box::whole, "dimension"_a, TakesIntegers(), "The whole space.")
      .def_static("empty", &Box::empty, "dimension"_a, TakesIntegers(), "No point.")
      .def("dimension", &Box::dimension, "The number of axes.")
      .def("lower", &Box::lower, "The lower bound on each axis.")
      .def("upper", &Box::upper, "The upper bound on each axis.")
      .def("center", &Box::center, "The midpoint. On an unbounded axis, the point nearest to 0.")
      .def("radius", &Box::radius, "Half-widths such that center() +- radius() contains the box.")
      .def("width", &Box::width, "The longest edge, or 0 for an empty box.")
      .def("is_empty", &Box::is_empty, "Whether lower > upper on some axis.")
      .def("is_bounded", &Box::is_bounded, "Whether every bound is finite.")
      .def(
          "contains", [](const Box& box, const ArrayLike& x) { return box.contains(to_vector(x, "x")); }, "x"_a,
          "Whether x is in the box.")
      .def(
          "__getitem__",
          [](const Box& box, Eigen::Index axis) {
            if (axis < -box.dimension() || axis >= box.dimension()) throw nb::index_error("the box has no such axis");
            return box[axis < 0 ? axis + box.dimension() : axis];
          },
          "axis"_a, TakesIntegers(), "The bounds on one axis.")
      .def("__repr__", [](const Box& box) { return text_of("<Box ", box, '>'); });
  module.def(
      "intersect", [](const Box& a, const Box& b) { return intersect(a, b); }, "a"_a, "b"_a,
      "The points of both boxes.");
}

}  // namespace bindings
