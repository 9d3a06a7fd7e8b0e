// Sets of positions, their error bars, and fences.
#include <vector>

#include "module.hpp"

namespace bindings {
namespace {

using zonoloc::Halfspace;
using zonoloc::Point;
using zonoloc::Polytope;

constexpr const char* kOtherDimension = "the two sets must have the same dimension";

/// The library's fence does not give back what it was made from.
struct DrawnFence {
  zonoloc::Fence fence;
  Matrix corners;
  Interval heights;
};

DrawnFence draw_fence(const Matrix& corners, Interval heights) {
  if (corners.cols() != 2) reject("corners must have a row (x, y) for each corner");
  const std::vector<Point<2>> points(corners.rowwise().begin(), corners.rowwise().end());
  return {unlocked_if(extent(corners) > kAlgebraLimit, [&] { return zonoloc::Fence(points, heights); }), corners,
          heights};
}

/// The function that returns query(polytope, fence).
template <class Query>
auto at_fence(Query query) {
  return [query](const AnyPolytope& self, const DrawnFence& drawn) {
    const auto ask = [&](const auto& set) { return query(set, drawn.fence); };
    return self.visit([&](const auto& set) { return unlocked_if(extent(drawn.corners) > kAlgebraLimit, ask, *set); });
  };
}

/// The function that returns query(polytope, other polytope).
template <class Query>
auto of_pair(Query query) {
  return [query](const AnyPolytope& first, const AnyPolytope& second) {
    return first.visit([&](const auto& a) {
      const auto& b = second.as<Polytope<kDim<decltype(a)>>>(kOtherDimension);
      return unlocked_if(extent(*a) + extent(b) > kAlgebraLimit, query, *a, b);
    });
  };
}

template <int Dim>
Halfspace<Dim> sized_side(const AnyHalfspace& side) {
  return {sized<Dim>(side.normal, "normal"), side.offset};
}

/// The method that passes one point to query(polytope, point).
template <class Result, class Query>
auto at_point(const char* name, Query query) {
  return [name, query](const AnyPolytope& self, const ArrayLike& x) {
    return self.visit([&](const auto& set) -> Result { return query(*set, to_point<kDim<decltype(set)>>(x, name)); });
  };
}

/// The method without arguments that returns query(polytope).
template <class Result, class Query>
auto asking(Query query) {
  return
      [query](const AnyPolytope& self) { return self.visit([&](const auto& set) -> Result { return query(*set); }); };
}

template <int Dim>
Matrix vertex_rows(const Polytope<Dim>& set) {
  const std::vector<Point<Dim>> corners = set.vertices();
  Matrix rows(corners.size(), Dim);
  for (Eigen::Index i = 0; i < rows.rows(); ++i) rows.row(i) = corners.data()[i];
  return rows;
}

template <int Dim>
std::vector<AnyHalfspace> sides_of(const Polytope<Dim>& set) {
  std::vector<AnyHalfspace> sides;
  for (const Halfspace<Dim>& side : set.halfspaces()) sides.push_back({side.normal, side.offset});
  return sides;
}

void bind_polytope(nb::module_& module) {
  record<AnyHalfspace>(module, "Halfspace", "The points x with normal @ x <= offset.")
      .def(
          "__init__",
          [](AnyHalfspace* self, const ArrayLike& normal, double offset) {
            new (self) AnyHalfspace{to_vector(normal, "normal"), offset};
          },
          "normal"_a, "offset"_a)
      .def_ro("normal", &AnyHalfspace::normal, "It points out of the set.")
      .def_ro("offset", &AnyHalfspace::offset, "The most that normal @ x may be.");

  copyable<AnyPolytope>(module, "Polytope",
                        "A convex polygon or polyhedron of positions: a box, cut by halfspaces. Its queries round "
                        "outward. While the box is unbounded, only contains() and fences see the cuts.",
                        deep_copy_part<AnyPolytope>)
      .def(
          "__init__",
          [](AnyPolytope* self, const Box& box) {
            new (self) AnyPolytope(with_dimension(box.dimension(), "box", [&](auto dim) {
              return AnyPolytope::own(Polytope<dim()>(zonoloc::Box<double, dim()>(box)));
            }));
          },
          "box"_a)
      .def("interval_hull", asking<Box>([](const auto& set) { return set.interval_hull(); }), "The box around the set.")
      .def("is_empty", asking<bool>([](const auto& set) { return set.is_empty(); }), "True only with proof.")
      .def("center", asking<Vector>([](const auto& set) { return set.center(); }),
           "The point with the least worst error.")
      .def("vertices", asking<Matrix>([](const auto& set) { return vertex_rows(set); }),
           "The corners as rows, for drawing: anticlockwise in the plane, and not rounded outward. An unbounded or "
           "empty set has none.")
      .def("halfspaces", asking<std::vector<AnyHalfspace>>([](const auto& set) { return sides_of(set); }),
           "With interval_hull(), these contain the set.")
      .def(
          "area", [](const AnyPolytope& self) { return self.as<Polytope<2>>("only a polygon has an area").area(); },
          "The area of a polygon, as accurate as its vertices.")
      .def("contains", at_point<bool>("x", [](const auto& set, const auto& x) { return set.contains(x); }), "x"_a,
           "False only with proof.")
      .def("support", at_point<double>("direction", [](const auto& set, const auto& d) { return set.support(d); }),
           "direction"_a, "An upper bound on direction @ x over the set.")
      .def("worst_error", at_point<double>("x", [](const auto& set, const auto& x) { return set.worst_error(x); }),
           "x"_a, "No point of the set is farther from x: the protection level of an estimate x.")
      .def("nearest", at_point<Vector>("x", [](const auto& set, const auto& x) { return set.nearest(x); }), "x"_a,
           "The point of the set that is nearest to x. It is never a worse estimate than x.")
      .def(
          "cut",
          [](const AnyPolytope& self, const AnyHalfspace& side) {
            self.visit([&](const auto& set) { set->cut(sized_side<kDim<decltype(set)>>(side)); });
          },
          "side"_a, "Intersects the set with a halfspace, in place.")
      .def("__repr__", asking<std::string>([](const auto& set) {
             return text_of("<Polytope with ", set.halfspaces().size(), " sides in ", set.interval_hull(), '>');
           }));

  module.def("distances", of_pair([](const auto& a, const auto& b) { return distances(a, b); }), "a"_a, "b"_a,
             "Every point of one set is at one of these distances from every point of the other.");
}

void bind_fences(nb::module_& module) {
  record<DrawnFence>(module, "Fence",
                     "A region to stay in or to keep out of: a polygon, which may be concave. For sets in space it is "
                     "the upright prism between two heights.")
      .def(
          "__init__",
          [](DrawnFence* self, const ArrayLike& corners, const IntervalLike& heights) {
            new (self) DrawnFence(draw_fence(to_matrix(corners, "corners"), to_interval(heights, "heights")));
          },
          "corners"_a, "heights"_a = Interval::whole())
      .def_ro("corners", &DrawnFence::corners, nb::rv_policy::copy,
              "A row (x, y) for each, in either winding. It is a copy, since a fence cannot change.")
      .def_ro("heights", &DrawnFence::heights, "From the floor to the ceiling.");

  module.def("is_inside", at_fence([](const auto& set, const auto& fence) { return is_inside(set, fence); }), "set"_a,
             "fence"_a, "Whether every point of the set is in the fence. True only with proof.");
  module.def(
      "is_inside",
      [](const AnyPolytope& self, const Box& box) {
        return self.visit(
            [&](const auto& set) { return is_inside(*set, zonoloc::Box<double, kDim<decltype(set)>>(box)); });
      },
      "set"_a, "fence"_a, "The same for a box.");
  module.def("is_inside", of_pair([](const auto& set, const auto& fence) { return is_inside(set, fence); }), "set"_a,
             "fence"_a, "The same for a polytope.");
  module.def(
      "is_inside",
      [](const AnyPolytope& self, const std::vector<AnyHalfspace>& fence) {
        return self.visit([&](const auto& set) {
          constexpr int kSize = kDim<decltype(set)>;
          std::vector<Halfspace<kSize>> sides(fence.size());
          std::transform(fence.begin(), fence.end(), sides.begin(), sized_side<kSize>);
          return unlocked_if(
              sides.size() > std::size_t{kAlgebraLimit}, [&](const auto& own) { return is_inside(own, sides); }, *set);
        });
      },
      "set"_a, "fence"_a, "The same for halfspaces.");
  module.def(
      "is_outside", at_fence([](const auto& set, const auto& fence) { return is_outside(set, fence); }), "set"_a,
      "fence"_a,
      "Whether no point of the set is in the fence. True only with proof, so a set across the edge is neither inside "
      "nor outside.");
  module.def("clearance", at_fence([](const auto& set, const auto& fence) { return clearance(set, fence); }), "set"_a,
             "fence"_a,
             "No point of the set is nearer to the fence's edge. It is 0 unless is_inside() or is_outside() is true.");
}

}  // namespace

void bind_polytopes(nb::module_& module) {
  bind_polytope(module);
  bind_fences(module);
}

}  // namespace bindings
