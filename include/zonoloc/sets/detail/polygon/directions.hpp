#pragma once

#include <cmath>
#include <cstddef>
#include <vector>

#include "zonoloc/numeric/detail/points.hpp"

namespace zonoloc::detail {

/// Directions evenly round the circle, anticlockwise from +x, with the axes among them. *Cone* k holds all that lies
/// between direction k and the next.
class Directions {
 public:
  /// How far a direction is from its true place: 12 roundings in its sine and cosine, and 3 in an angle below π/2.
  static constexpr double kRoundings = 12 + 5;

  explicit Directions(int resolution) : size_(static_cast<std::size_t>(resolution + 3) / 4 * 4), x_(size_), y_(size_) {
    const std::size_t quarter = size_ / 4;
    for (std::size_t k = 0; k < size_; ++k) {
      const double angle = 2 * kPi * static_cast<double>(k) / static_cast<double>(size_);
      // Quarter turns are exact, so the axes are, and so are opposite directions.
      const Point<2> direction = k < quarter ? unit_vector(angle) : perpendicular((*this)[k - quarter]);
      x_[k] = direction.x();
      y_[k] = direction.y();
    }
    inverse_step_ = 1 / sine(1);
    for (std::size_t k = 0; k < size_; ++k) slides_.emplace_back(perpendicular((*this)[k]) * inverse_step_);
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  Point<2> operator[](std::size_t k) const { return {x_[k], y_[k]}; }
  /// direction(k)·v, in a form that compilers vectorize over k.
  [[nodiscard]] double along(std::size_t k, const Point<2>& v) const { return x_[k] * v.x() + y_[k] * v.y(); }
  /// cross(direction(k), v), which is positive if v points to the left of it.
  [[nodiscard]] double across(std::size_t k, const Point<2>& v) const { return x_[k] * v.y() - y_[k] * v.x(); }
  /// Of the angle between two directions that are so many steps apart.
  [[nodiscard]] double sine(std::size_t steps) const { return y_[steps]; }
  [[nodiscard]] double cosine(std::size_t steps) const { return x_[steps]; }
  /// 1 / sine(1)
  [[nodiscard]] double inverse_step() const { return inverse_step_; }
  /// How a corner slides along side k when the next side moves out by 1.
  [[nodiscard]] const Point<2>& slide(std::size_t k) const { return slides_[k]; }

  [[nodiscard]] bool is_axis(std::size_t k) const { return k % (size_ / 4) == 0; }
  [[nodiscard]] std::size_t next(std::size_t k) const { return k + 1 == size_ ? 0 : k + 1; }
  [[nodiscard]] std::size_t previous(std::size_t k) const { return (k == 0 ? size_ : k) - 1; }
  [[nodiscard]] std::size_t opposite(std::size_t k) const { return k < size_ / 2 ? k + size_ / 2 : k - size_ / 2; }
  /// By at most a whole turn.
  [[nodiscard]] std::size_t back(std::size_t k, std::size_t steps) const { return (k < steps ? size_ : 0) + k - steps; }

  /// By bisection within the vector's half of the circle. At the border of a cone, rounding may choose either.
  [[nodiscard]] std::size_t cone_of(const Point<2>& v) const {
    std::size_t first = v.y() >= 0 ? 0 : size_ / 2;
    for (std::size_t count = size_ / 2; count > 1; count -= count / 2) {
      if (across(first + count / 2, v) >= 0) first += count / 2;
    }
    return first;
  }

  /// The same by steps from a cone that is likely to be near.
  [[nodiscard]] std::size_t cone_of(const Point<2>& v, std::size_t cone) const {
    while (across(cone, v) < 0) cone = previous(cone);
    while (across(next(cone), v) > 0) cone = next(cone);
    return cone;
  }

 private:
  std::size_t size_;
  std::vector<double> x_, y_;
  std::vector<Point<2>> slides_;
  double inverse_step_;
};

}  // namespace zonoloc::detail
