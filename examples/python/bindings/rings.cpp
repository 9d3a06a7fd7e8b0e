// The steps of the paper's update, each on its own.
#include "module.hpp"

namespace bindings {

void bind_rings(nb::module_& module) {
  using zonoloc::Range;
  using zonoloc::Ring;
  using zonoloc::RingSector;
  record<Ring>(module, "Ring", "The points of the plane whose distance from a centre lies in an interval.")
      .def(
          "__init__",
          [](Ring* self, const ArrayLike& center, const IntervalLike& radius) {
            new (self) Ring{to_point<2>(center, "center"), to_interval(radius, "radius")};
          },
          "center"_a, "radius"_a)
      .def_ro("center", &Ring::center, "A point of the plane.")
      .def_ro("radius", &Ring::radius, "From the inner radius to the outer.")
      .def(
          "contains", [](const Ring& ring, const ArrayLike& x) { return ring.contains(to_point<2>(x, "x")); }, "x"_a,
          "False only with proof.");
  record<RingSector>(module, "RingSector", "The part of a ring within some angles.")
      .def(
          "__init__",
          [](RingSector* self, const Ring& ring, const IntervalLike& angle) {
            new (self) RingSector{ring, to_interval(angle, "angle")};
          },
          "ring"_a, "angle"_a)
      .def_ro("ring", &RingSector::ring, "The whole ring.")
      .def_ro("angle", &RingSector::angle, "Seen from the centre, in radians and modulo 2 pi.");

  module.def(
      "ring", [](const Range& range, const ArrayLike& at) { return ring(range, to_point<2>(at, "neighbour")); },
      "range"_a, "neighbour"_a, "Proposition 1: the positions that fit a range to a neighbour at a known point.");
  module.def(
      "inflated_ring", [](const Range& range, const Box& box) { return inflated_ring(range, box); }, "range"_a,
      "neighbour"_a, "Theorem 1: the positions that fit a range to a neighbour anywhere in a box.");
  module.def(
      "ring_sector",
      [](const Range& range, const ArrayLike& at) { return ring_sector(range, to_point<2>(at, "neighbour")); },
      "range"_a, "neighbour"_a, "Lemma 2: the positions that fit a range with a bearing.");
  module.def(
      "to_zonotope", [](const RingSector& sector) { return Set(to_zonotope(sector)); }, "sector"_a,
      "Lemma 2: a constrained zonotope that contains a sector.");
  module.def("split", &zonoloc::split, "ring"_a, "sectors"_a, TakesIntegers(),
             "Cuts a ring into equal sectors, anticlockwise from angle 0.");
  module.def(
      "merged_sector",
      [](const Ring& ring, const Set& prior, int sectors) {
        const bool is_long = sectors > kAlgebraLimit || extent(prior) > kSearchLimit;
        return unlocked_if(
            is_long, [&](const Ring& own) { return merged_sector(own, prior, sectors); }, ring);
      },
      "ring"_a, "prior"_a, "sectors"_a, TakesIntegers(),
      "Corollary 1: the shortest arc that covers each sector that meets the prior, or None if the ring misses it.");
}

}  // namespace bindings
