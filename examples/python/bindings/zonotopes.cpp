// Constrained zonotopes and their operations.
#include <optional>
#include <vector>

#include "module.hpp"

namespace bindings {
namespace {

/// Gives a class of sets the operators of the formulas. Their results are constrained zonotopes.
template <class Type>
void bind_operators(nb::class_<Type> type) {
  const auto shifted = [](const Type& z, const ArrayLike& shift) { return Set(z) + to_vector(shift, "shift"); };
  const auto scaled = [](const Type& z, double factor) { return factor * Set(z); };
  type.def("__add__",
           unlocked_beyond(
               kAlgebraLimit, +[](const Type& z, const SetOrBox& w) { return Set(z) + to_set(w); }),
           nb::is_operator(), "The Minkowski sum.")
      .def("__add__", shifted, nb::is_operator(), "The translation by a vector.")
      .def("__radd__", shifted, nb::is_operator(), "The translation by a vector.")
      .def("__mul__", scaled, nb::is_operator(), "The scaling by a number.")
      .def("__rmul__", scaled, nb::is_operator(), "The scaling by a number.")
      .def(
          "__rmatmul__",
          [](const Type& z, const ArrayLike& T) {
            const Matrix map = to_matrix(T, "T");
            return unlocked_if(extent(z) + extent(map) > kAlgebraLimit, [&] { return map * Set(z); });
          },
          nb::is_operator(), "The linear map.");
  type.attr("__array_ufunc__") = nb::none();  // NumPy then leaves `T @ z` to us.
}

void bind_class(nb::module_& module) {
  nb::class_<Set> type = copyable<Set>(
      module, "ConstrainedZonotope",
      "The points G @ xi + c with A @ xi == b and abs(xi) <= h, where an h may be inf. In doubt, its queries describe "
      "a larger set. `T @ z` is the linear map, and `z + w` the Minkowski sum.");
  type.def(
          "__init__",
          [](Set* self, const ArrayLike& G, const ArrayLike& c, const ArrayLike& A, const ArrayLike& b,
             const ArrayLike& h) {
            new (self)
                Set(to_matrix(G, "G"), to_vector(c, "c"), to_matrix(A, "A"), to_vector(b, "b"), to_vector(h, "h"));
          },
          "G"_a, "c"_a, "A"_a, "b"_a, "h"_a)
      .def(nb::init<const Box&>(), "box"_a, "Contains the box. An axis with one infinite bound becomes a whole line.")
      .def_static(
          "zonotope",
          [](const ArrayLike& G, const ArrayLike& c) { return Set::zonotope(to_matrix(G, "G"), to_vector(c, "c")); },
          "G"_a, "c"_a, "The points G @ xi + c with abs(xi) <= 1.")
      .def_static(
          "point", [](const ArrayLike& x) { return Set::point(to_vector(x, "x")); }, "x"_a, "The one point x.")
      .def_static("whole", &Set::whole, "dimension"_a, TakesIntegers(), "The whole space.")
      .def_static("empty", &Set::empty, "dimension"_a, TakesIntegers(), "No point.")
      .def("G", &Set::G, "The generators, as columns.")
      .def("c", &Set::c, "The centre, which constraints may leave outside the set.")
      .def("A", &Set::A, "The left side of the constraints.")
      .def("b", &Set::b, "The right side of the constraints.")
      .def("h", &Set::h, "The bounds on the factors.")
      .def("dimension", &Set::dimension, "The size of a point.")
      .def("generator_count", &Set::generator_count, "The number of columns of G.")
      .def("constraint_count", &Set::constraint_count, "The number of rows of A.")
      .def("is_empty",
           unlocked_beyond(
               kQueryLimit, +[](const Set& z) { return z.is_empty(); }),
           "True only with proof.")
      .def(
          "contains",
          [](const Set& z, const ArrayLike& x) {
            const Vector point = to_vector(x, "x");
            return unlocked_if(extent(z) > kQueryLimit, [&] { return z.contains(point); });
          },
          "x"_a, "False only with proof.")
      .def(
          "support",
          [](const Set& z, const ArrayLike& d) {
            const Vector direction = to_vector(d, "direction");
            return unlocked_if(extent(z) > kQueryLimit, [&] { return z.support(direction); });
          },
          "direction"_a, "An upper bound on direction @ x over the set.")
      .def("interval_hull",
           unlocked_beyond(
               kQueryLimit, +[](const Set& z) { return z.interval_hull(); }),
           "A box that contains the set.")
      .def("__repr__", [](const Set& z) {
        return text_of("<ConstrainedZonotope in ", z.dimension(), " dimensions, with ", z.generator_count(),
                       " generators and ", z.constraint_count(), " constraints>");
      });
  bind_operators(type);
  bind_operators(nb::borrow<nb::class_<Box>>(nb::type<Box>()));
}

void bind_conversions(nb::module_& module) {
  module.def(
      "from_halfspaces",
      [](const ArrayLike& H, const ArrayLike& k) {
        const Matrix rows = to_matrix(H, "H");
        const Vector bounds = to_vector(k, "k");
        return unlocked_if(extent(rows) > kSearchLimit, [&] { return zonoloc::from_halfspaces(rows, bounds); });
      },
      "H"_a, "k"_a, "Contains the points with H @ x <= k, which must be bounded.");
  module.def(
      "from_vertices",
      [](const ArrayLike& rows) { return zonoloc::from_vertices(Matrix(to_matrix(rows, "vertices").transpose())); },
      "vertices"_a, "The convex hull of the rows.");
  module.def(
      "measurement_set",
      [](const ArrayLike& C, const ArrayLike& y, const SetOrBox& noise) {
        return std::visit([&](const auto& v) { return measurement_set(to_matrix(C, "C"), to_vector(y, "y"), v); },
                          noise);
      },
      "C"_a, "y"_a, "noise"_a, "The states x with y - C @ x in the noise.");
  module.def(
      "to_zonotope",
      [](const AnyPolytope& polytope) {
        const auto convert = [](const auto& set) { return Set(to_zonotope(set)); };
        return polytope.visit(
            [&](const auto& set) { return unlocked_if(extent(*set) > kAlgebraLimit, convert, *set); });
      },
      "polytope"_a, "Contains the polytope, and equals it but for rounding.");
  module.def("to_polygon",
             unlocked_beyond(
                 kSearchLimit,
                 +[](const Set& z, int x_axis, int y_axis) { return AnyPolytope::own(to_polygon(z, x_axis, y_axis)); }),
             "z"_a, "x_axis"_a = 0, "y_axis"_a = 1, TakesIntegers(),
             "A polygon that contains the projection on two axes.");
  module.def("to_classical", unlocked_beyond(kSearchLimit, &zonoloc::to_classical<double, Eigen::Dynamic>), "z"_a,
             "The same set with every h = 1.");
}

void bind_operations(nb::module_& module) {
  module.def(
      "intersect",
      [](const Set& z, const SetOrBox& y, const std::optional<ArrayLike>& T) {
        const Matrix map = T ? to_matrix(*T, "T") : Matrix();
        const auto cut = [&](const auto& w) { return T ? intersect(z, w, map) : intersect(z, w); };
        return unlocked_if(extent(z) + extent(y) > kAlgebraLimit, [&] { return std::visit(cut, y); });
      },
      "z"_a, "y"_a, "T"_a = nb::none(), "The x in z that are in y, or for which T @ x is.");
  module.def(
      "intersect_halfspaces",
      [](const Set& z, const ArrayLike& H, const ArrayLike& k) {
        const Matrix rows = to_matrix(H, "H");
        const Vector bounds = to_vector(k, "k");
        return unlocked_if(extent(z) + extent(rows) > kQueryLimit,
                           [&] { return intersect_halfspaces(z, rows, bounds); });
      },
      "z"_a, "H"_a, "k"_a, "The x in z with H @ x <= k.");
  module.def(
      "intersect_strips",
      [](const Set& z, const ArrayLike& H, const ArrayLike& lower, const ArrayLike& upper) {
        const Matrix rows = to_matrix(H, "H");
        const Vector least = to_vector(lower, "lower");
        const Vector most = to_vector(upper, "upper");
        return unlocked_if(extent(z) + extent(rows) > kQueryLimit,
                           [&] { return intersect_strips(z, rows, least, most); });
      },
      "z"_a, "H"_a, "lower"_a, "upper"_a, "The x in z with lower <= H @ x <= upper.");
  module.def("cartesian_product",
             unlocked_beyond(
                 kAlgebraLimit, +[](const Set& z, const SetOrBox& w) { return cartesian_product(z, to_set(w)); }),
             "z"_a, "w"_a, "The points (x, y) with x in z and y in w.");
  module.def("project", &zonoloc::project<double, Eigen::Dynamic>, "z"_a, "axes"_a, TakesIntegers(),
             "The given coordinates, in the given order.");
  module.def("convex_hull",
             unlocked_beyond(
                 kQueryLimit, +[](const Set& z, const SetOrBox& w) { return convex_hull(z, to_set(w)); }),
             "z"_a, "w"_a, "The closed convex hull of two sets.");
  module.def("convex_hull",
             unlocked_beyond(
                 kQueryLimit, +[](const std::vector<Set>& sets) { return convex_hull(sets); }),
             "sets"_a, "The same for any number of sets.");
  module.def("pontryagin_difference",
             unlocked_beyond(
                 kAlwaysLong, +[](const Set& z, const SetOrBox& w) { return pontryagin_difference(z, to_set(w)); }),
             "z"_a, "w"_a, "The x for which x + w lies in z. For large sets, it may be only a part of those.");
  module.def(
      "inner_pontryagin_difference",
      unlocked_beyond(
          kSearchLimit, +[](const Set& z, const SetOrBox& w) { return inner_pontryagin_difference(z, to_set(w)); }),
      "z"_a, "w"_a, "A part of the Pontryagin difference that is no larger to store than z.");
  module.def("rescale", unlocked_beyond(kSearchLimit, &zonoloc::rescale<double, Eigen::Dynamic>), "z"_a,
             "The same set, with each factor centred on the range that the constraints leave it.");
  module.def("remove_redundancy", unlocked_beyond(kSearchLimit, &zonoloc::remove_redundancy<double, Eigen::Dynamic>),
             "z"_a, "The same set without the generators and constraints that it plainly does not need.");
  module.def("reduce_constraints", unlocked_beyond(kSearchLimit, &zonoloc::reduce_constraints<double, Eigen::Dynamic>),
             "z"_a, "limit"_a, TakesIntegers(), "An outer set with at most `limit` constraints.");
  module.def("reduce_generators", unlocked_beyond(kSearchLimit, &zonoloc::reduce_generators<double, Eigen::Dynamic>),
             "z"_a, "limit"_a, TakesIntegers(),
             "An outer set with at most `limit` generators, which must be at least the dimension.");
}

void bind_queries(nb::module_& module) {
  module.def(
      "overlaps",
      unlocked_beyond(
          kQueryLimit, +[](const Set& z,
                           const SetOrBox& w) { return std::visit([&](const auto& y) { return overlaps(z, y); }, w); }),
      "z"_a, "w"_a, "Whether two sets share a point. False only with proof.");
  module.def(
      "is_inside",
      [](const Set& z, const SetOrBox& w) {
        const Eigen::Index limit = std::holds_alternative<Box>(w) ? kQueryLimit : kSearchLimit;
        return unlocked_if(extent(z) + extent(w) > limit,
                           [&] { return std::visit([&](const auto& y) { return is_inside(z, y); }, w); });
      },
      "z"_a, "w"_a, "Whether z lies in w. True only with proof.");
  module.def(
      "is_inside",
      [](const Set& z, const ArrayLike& H, const ArrayLike& k) {
        const Matrix rows = to_matrix(H, "H");
        const Vector bounds = to_vector(k, "k");
        return unlocked_if(extent(z) + extent(rows) > kQueryLimit, [&] { return is_inside(z, rows, bounds); });
      },
      "z"_a, "H"_a, "k"_a, "Whether H @ x <= k all over z. True only with proof.");
  module.def(
      "nearest",
      [](const Set& z, const ArrayLike& x) {
        const Vector point = to_vector(x, "x");
        return unlocked_if(extent(z) > kSearchLimit, [&] { return nearest(z, point); });
      },
      "z"_a, "x"_a, "The point of z that is nearest to x, to the solver's tolerance, or None if z is proven empty.");
  module.def("feasible_point", unlocked_beyond(kQueryLimit, &zonoloc::feasible_point<double, Eigen::Dynamic>), "z"_a,
             "A point of z, to the solver's tolerance, or None if z is proven empty.");
  module.def("radius_bound", unlocked_beyond(kQueryLimit, &zonoloc::radius_bound<double, Eigen::Dynamic>), "z"_a,
             "No point of z is farther from the centre of its interval hull.");
  module.def("diameter_bound", unlocked_beyond(kQueryLimit, &zonoloc::diameter_bound<double, Eigen::Dynamic>), "z"_a,
             "No two points of z are farther apart.");
}

}  // namespace

void bind_zonotopes(nb::module_& module) {
  bind_class(module);
  bind_conversions(module);
  bind_operations(module);
  bind_queries(module);
}

}  // namespace bindings
