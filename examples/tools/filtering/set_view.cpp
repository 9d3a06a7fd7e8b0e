#include "filtering/set_view.hpp"

#include "zonoloc/io/message.hpp"
#include "zonoloc/sets/polytope_queries.hpp"

using namespace zonoloc;

namespace {

std::vector<std::array<double, 2>> outline_of(const Polygon& polygon) {
  // A small message keeps the dozen sides that matter most.
  const std::vector<std::uint8_t> message = encode(Posterior<2>{0, 0, 0, false, polygon}, 96);
  Posterior<2> coarse;
  std::vector<std::array<double, 2>> corners;
  if (decode(message.data(), message.size(), coarse) != DecodeStatus::ok) return corners;
  for (const Point<2>& corner : coarse.position.vertices()) corners.push_back({corner.x(), corner.y()});
  return corners;
}

std::vector<std::array<double, 2>> outline_of(const Polytope<3>& polytope) {
  const Box<double, 3>& box = polytope.interval_hull();
  Polygon shadow(Box<double, 2>(box.lower().head<2>(), box.upper().head<2>()));
  const std::vector<Point<3>> corners = polytope.vertices();
  for (int k = 0; k < 32 && !corners.empty(); ++k) {
    Halfspace<2> side{{std::cos(k * M_PI / 16), std::sin(k * M_PI / 16)}, -HUGE_VAL};
    for (const Point<3>& corner : corners) side.offset = std::max(side.offset, side.normal.dot(corner.head<2>()));
    shadow.cut(side);
  }
  return outline_of(shadow);
}

template <int Dim>
std::array<double, 3> padded(const Point<Dim>& x) {
  return {x[0], x[1], Dim == 3 ? x[Dim - 1] : 0};
}

template <int Dim>
Point<Dim> point_for(const Posterior<Dim>& /*posterior*/, const std::array<double, 3>& x) {
  return Point<Dim>(x.data());
}

template <int Dim>
Interval error_at(const Posterior<Dim>& posterior, const Point<Dim>& x) {
  return {std::max(0.0, distances(posterior.position, Polytope<Dim>(Box<double, Dim>(x, x))).lower),
          posterior.position.worst_error(x)};
}

}  // namespace

std::vector<std::array<double, 2>> SetView::outline() const {
  return std::visit([](const auto* set) { return outline_of(set->position); }, posterior);
}

std::array<double, 3> SetView::center() const {
  return std::visit([](const auto* set) { return padded(set->position.center()); }, posterior);
}

std::array<double, 3> SetView::nearest(const std::array<double, 3>& x) const {
  return std::visit([&](const auto* set) { return padded(set->position.nearest(point_for(*set, x))); }, posterior);
}

Interval SetView::error_of(const std::array<double, 3>& x) const {
  return std::visit([&](const auto* set) { return error_at(*set, point_for(*set, x)); }, posterior);
}

double SetView::travel_until(double time) const {
  const auto travel = [&](const auto* set) {
    const Interval duration = Interval::point(time) - Interval::point(set->time);
    return std::isinf(set->max_speed) ? HUGE_VAL : (set->max_speed * duration).magnitude();
  };
  return std::visit(travel, posterior);
}
