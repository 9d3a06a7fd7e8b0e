// From Python's values to the library's. A wrong shape or size throws std::invalid_argument, which is a ValueError.
#pragma once

#include <nanobind/eigen/dense.h>
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/variant.h>
#include <nanobind/stl/vector.h>

#include <cstdint>
#include <cstring>
#include <limits>
#include <stdexcept>
#include <string>
#include <tuple>
#include <variant>
#include <zonoloc/zonoloc.hpp>

namespace nb = nanobind;

namespace bindings {

using namespace nb::literals;
using zonoloc::Interval;
using Box = zonoloc::Box<>;
using Set = zonoloc::ConstrainedZonotope<double>;
using Vector = Eigen::VectorXd;
using Matrix = Eigen::MatrixXd;

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

[[noreturn]] inline void reject(const std::string& message) { throw std::invalid_argument("zonoloc: " + message); }

inline bool is_anything(PyObject* /*object*/) { return true; }

/// These two take any object. The conversion then happens in the call, where it can say what is wrong.
struct ArrayLike : nb::object {
  NB_OBJECT_DEFAULT(ArrayLike, nb::object, "numpy.typing.ArrayLike", is_anything)
};
struct IntervalLike : nb::object {
  NB_OBJECT_DEFAULT(IntervalLike, nb::object, "Interval | numpy.typing.ArrayLike", is_anything)
};

/// Whether a value has a masked entry at any depth. NumPy's conversions would read the number under the mask.
inline bool is_masked(nb::handle value, int depth = 0) {
  constexpr int kMostAxes = 64;  // Of a NumPy array. This also ends a list that contains itself.
  PyObject* const object = value.ptr();
  if (PyFloat_Check(object) || PyLong_Check(object)) return false;
  if (!PyList_Check(object) && !PyTuple_Check(object)) {
    const bool is_scalar = PyNumber_Check(object) != 0 && PySequence_Check(object) == 0;
    if (is_scalar || std::strcmp(Py_TYPE(object)->tp_name, "numpy.ndarray") == 0 || nb::inst_check(value)) return false;
    if (PyType_Check(object) || PyUnicode_Check(object) || value.is_none()) return false;
    if (nb::hasattr(value, "__array__")) {
      const nb::module_ numpy = nb::module_::import_("numpy");
      return nb::cast<bool>(numpy.attr("ma").attr("is_masked")(numpy.attr("asanyarray")(value)));
    }
    if (PyObject_CheckBuffer(object) != 0 || PySequence_Check(object) == 0 || !nb::hasattr(value, "__len__"))
      return false;
  }
  if (depth == kMostAxes) reject("an argument is nested too deeply");
  for (const nb::handle item : value) {
    if (is_masked(item, depth + 1)) return true;
  }
  return false;
}

inline void require_unmasked(nb::handle value, const char* name) {
  if (is_masked(value)) reject(std::string(name) + " must not have masked entries");
}

struct UnmaskedArguments {
  static void precall(PyObject** arguments, std::size_t count, nb::detail::cleanup_list* /*cleanup*/) {
    for (std::size_t i = 0; i < count; ++i) require_unmasked(arguments[i], "the arguments");
  }
  static void postcall(PyObject** /*arguments*/, std::size_t /*count*/, nb::handle /*result*/) {}
};

/// For each function that takes an integer. As a float, a masked value is NaN, but as an integer it loses its mask.
using TakesIntegers = nb::call_policy<UnmaskedArguments>;

using Numbers = nb::ndarray<const double, nb::c_contig>;

inline Numbers to_numbers(nb::handle value, const char* name) {
  try {
    require_unmasked(value, name);
    return nb::cast<Numbers>(nb::module_::import_("numpy").attr("asarray")(value, "float64", "C"));
  } catch (const nb::python_error& error) {
    if (!error.matches(PyExc_ValueError) && !error.matches(PyExc_TypeError) && !error.matches(PyExc_OverflowError))
      throw;
    reject(std::string(name) + " must be an array of numbers: " + nb::str(error.value()).c_str());
  }
}

/// A row or a column counts as a vector.
inline Vector to_vector(nb::handle value, const char* name) {
  const Numbers numbers = to_numbers(value, name);
  const bool is_line = numbers.ndim() == 2 && (numbers.shape(0) == 1 || numbers.shape(1) == 1);
  if (numbers.ndim() != 1 && !is_line) reject(std::string(name) + " must be a vector");
  return Eigen::Map<const Vector>(numbers.data(), static_cast<Eigen::Index>(numbers.size()));
}

/// An empty list counts as a matrix without rows.
inline Matrix to_matrix(nb::handle value, const char* name) {
  const Numbers numbers = to_numbers(value, name);
  if (numbers.ndim() == 1 && numbers.size() == 0) return {};
  if (numbers.ndim() != 2) reject(std::string(name) + " must be a matrix");
  using Rows = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  return Eigen::Map<const Rows>(numbers.data(), numbers.shape_ptr()[0], numbers.shape_ptr()[1]);
}

template <int Dim>
zonoloc::Point<Dim> sized(const Vector& vector, const char* name) {
  if (vector.size() != Dim)
    reject(std::string(name) + " has size " + std::to_string(vector.size()) + ", expected " + std::to_string(Dim));
  return vector;
}

template <int Dim>
zonoloc::Point<Dim> to_point(nb::handle value, const char* name) {
  return sized<Dim>(to_vector(value, name), name);
}

inline bool is_plain_tuple(nb::handle value) { return nb::isinstance<nb::tuple>(value) && !is_masked(value); }

inline Interval to_interval(nb::handle value, const char* name) {
  if (nb::isinstance<Interval>(value)) return nb::cast<Interval>(value);
  // A pair goes without NumPy, which would take longer than the rest of a call.
  if (std::tuple<double, double> ends; is_plain_tuple(value) && nb::try_cast(value, ends))
    return {std::get<0>(ends), std::get<1>(ends)};
  const Numbers ends = to_numbers(value, name);
  if (ends.size() != 2) reject(std::string(name) + " must be an interval, such as (-0.1, 0.1)");
  return {ends.data()[0], ends.data()[1]};
}

inline zonoloc::Offset to_offset(nb::handle value, const char* name) {
  using Triple = std::tuple<double, double, double>;
  if (Triple xyz; is_plain_tuple(value) && nb::try_cast(value, xyz))
    return {std::get<0>(xyz), std::get<1>(xyz), std::get<2>(xyz)};
  const Vector offset = to_vector(value, name);
  if (offset.size() != 2 && offset.size() != 3) reject(std::string(name) + " must be (x, y) or (x, y, z)");
  return {offset[0], offset[1], offset.size() == 3 ? offset[2] : 0};
}

inline std::tuple<double, double, double> to_tuple(const zonoloc::Offset& offset) {
  return {offset.x, offset.y, offset.z};
}

/// For an id, a member's number or a size, which the library keeps without a sign.
inline std::uint32_t to_unsigned(long long value, const char* name) {
  if (value < 0 || value > std::numeric_limits<std::uint32_t>::max())
    reject(std::string(name) + " must be between 0 and 4294967295");
  return static_cast<std::uint32_t>(value);
}

/// As in C++, the second set of an operation may be a box.
using SetOrBox = std::variant<Set, Box>;

inline Set to_set(const SetOrBox& set) {
  return std::visit([](const auto& either) { return Set(either); }, set);
}

}  // namespace bindings
