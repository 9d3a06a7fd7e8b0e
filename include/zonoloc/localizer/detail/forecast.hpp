// Where a robot can be at another time than its agent's, worked out beside the agent so that it stays as it is.
#pragma once

#include <algorithm>
#include <cmath>

#include "zonoloc/filter/time.hpp"
#include "zonoloc/localizer/declaration.hpp"
#include "zonoloc/sets/detail/polytope/outer_approximator.hpp"

namespace zonoloc::detail {

/// The products of a number from `factors` with one from x.
inline Interval products(Interval factors, Interval x) { return spanning(factors.lower * x, factors.upper * x); }

/// The way along one axis from `now` until a later time: v·Δt + (u ± a)·Δt²/2.
inline Interval displacement(const BoundedAcceleration& model, Interval velocity, double input, double now,
                             double time) {
  const double doubt = time_precision(now, time);
  const Interval duration =
      intersect(Interval::point(time) - Interval::point(now) + Interval{-doubt, doubt}, {0, kInfinity});
  const Interval acceleration = Interval::point(input) + Interval{-model.max_acceleration, model.max_acceleration};
  return products(duration, velocity + products(duration, 0.5 * acceleration));
}

/// The way along one axis in n steps of length T, of which the first has the input u. With noise of ±p on the position
/// and ±w on the velocity, it is n·T·v + (n − 1/2)·T²·u ± (n·p + T·w·n·(n − 1)/2).
inline Interval displacement(const Declaration::DoubleIntegrator& model, std::size_t axis, Interval velocity,
                             double input, double steps) {
  if (steps == 0) return {0, 0};
  const double pushed = (steps - 0.5) * model.step * model.step * input;
  const double noise =
      steps * model.noise[axis] + model.step * model.noise[model.noise.size() / 2 + axis] * steps * (steps - 1) / 2;
  // Either has a difference, 3 products and a sum. The model's own T²/2 is rounded too.
  const double radius = noise + rounding_error(6, noise + std::abs(pushed));
  return steps * (model.step * velocity) + Interval::point(pushed) + Interval{-radius, radius};
}

/// The same until a later time, which may lie between two steps. The robot is then near the chord between its places at
/// those: an acceleration of up to a bends its path away from that by a·T²/8.
inline Interval displacement(const Declaration::DoubleIntegrator& model, std::size_t axis, Interval velocity,
                             double input, double now, double time) {
  const double steps = (time - now) / model.step;
  if (is_on_grid(time, now, model.step)) return displacement(model, axis, velocity, input, std::round(steps));
  const double speed_change =
      (steps < 1 ? std::abs(input) * model.step : 0) + model.noise[model.noise.size() / 2 + axis];
  const double bend = up(speed_change * model.step / 8, 3);  // Two products and a sum.
  return spanning(displacement(model, axis, velocity, input, std::floor(steps)),
                  displacement(model, axis, velocity, input, std::ceil(steps))) +
         Interval{-bend, bend};
}

/// Whether some vector in the box `way` is no longer than `distance`.
template <int Dim>
bool is_within_reach(const Box<double, Dim>& way, double distance) {
  Point<Dim> shortest;
  for (int i = 0; i < Dim; ++i) shortest[i] = std::max({way[i].lower, -way[i].upper, 0.0});
  return max_norm(shortest) <= distance && down(norm(shortest), Dim + 1) <= distance;  // Dim in the sum, and a root.
}

/// Moves a set by a vector that lies in the box `way`, and is no longer than `distance`. Either may be unbounded.
/// The way must be within reach.
template <int Dim>
void move_by(LocalPolytope<Dim>& set, const Box<double, Dim>& way, double distance,
             OuterApproximator<Dim>& approximator) {
  if (distance == 0) return;
  Box<double, Dim> reached = set.box();
  Point<Dim> middle = Point<Dim>::Zero();
  Point<Dim> rest;
  for (int i = 0; i < Dim; ++i) {
    reached.set(i, tamed(reached[i] + intersect(way[i], {-distance, distance})));
    if (is_moderate(way[i])) middle[i] = (way[i].lower + way[i].upper) / 2;
    rest[i] = (tamed(way[i]) - Interval::point(middle[i])).magnitude();
  }
  const double radius = norm_bound(rest);
  if (!set.has_facets() || !is_moderate(std::min(radius, distance))) return set.reset(reached);
  approximator.grow(set, radius < distance ? up(radius + set.translate(middle)) : distance);
  approximator.clip(set, reached);
}

}  // namespace zonoloc::detail
