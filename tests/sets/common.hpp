#pragma once

#include "support/catch.hpp"
#include "support/random.hpp"
#include "zonoloc/zonoloc.hpp"

using Set = zonoloc::ConstrainedZonotope<double>;
using Eigen::MatrixXd;
using Eigen::Vector2d;
using Eigen::VectorXd;

inline constexpr double kInf = std::numeric_limits<double>::infinity();

inline Approx near(double value) { return Approx(value).epsilon(0).margin(1e-7); }

inline Set box_set(const Vector2d& lower, const Vector2d& upper) { return zonoloc::Box<>(lower, upper); }

/// A point of a box that is a little larger than the set's hull.
inline VectorXd point_near(const Set& z, Random& random) {
  const auto hull = z.interval_hull();
  return hull.center() + 1.1 * hull.radius().cwiseProduct(random.vector(z.dimension()));
}

template <class Expected>
void check_supports(const Set& z, Random& random, const Expected& expected) {
  for (int k = 0; k < 10; ++k) {
    const VectorXd d = random.direction(z.dimension());
    CHECK(z.support(d) == near(expected(d)));
  }
}

/// Compares membership at sampled points, and returns how many were members.
template <class Expected>
int check_members(const Set& z, const Set& region, Random& random, const Expected& expected) {
  int members = 0;
  for (int k = 0; k < 30; ++k) {
    const VectorXd x = point_near(region, random);
    CHECK(z.contains(x) == expected(x));
    members += expected(x) ? 1 : 0;
  }
  return members;
}
