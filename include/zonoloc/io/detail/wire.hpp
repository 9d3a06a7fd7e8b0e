// The fields of a message. docs/messages.md gives the layout.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "zonoloc/numeric/detail/points.hpp"

namespace zonoloc::detail {

template <int Dim>
struct Wire {
  static constexpr std::uint8_t kMagic = 'Z';
  static constexpr unsigned kSpatial = 1, kOutliers = 2, kNoSpeed = 4, kFirstUnboundedAxis = 8;
  static constexpr unsigned kUnboundedAxes = kFirstUnboundedAxis * ((1U << Dim) - 1);
  static constexpr unsigned kAntenna = 64, kTilt = 128;  ///< A message with either has version 2.
  static constexpr std::size_t kHeaderSize = 4, kChecksumSize = 4, kAntennaSize = 12, kTiltSize = 4;
  static constexpr std::size_t kFixedSize = 24 + 12 * Dim;
  static constexpr std::size_t kNormalSize = Dim == 2 ? 2 : 4;
  static constexpr std::size_t kFacetSize = kNormalSize + 2;
  static constexpr std::size_t kMostFacets = 255;
  static constexpr unsigned kLevels = 1U << 14U;  ///< Of a normal's coordinate.
  static constexpr double kMiddleLevel = 32768;   ///< Of an offset.

  static std::uint8_t version(unsigned flags) { return (flags & (kAntenna | kTilt)) != 0 ? 2 : 1; }

  static constexpr std::size_t size(unsigned flags, std::size_t facets) {
    return kFixedSize + ((flags & kAntenna) != 0 ? kAntennaSize : 0) + ((flags & kTilt) != 0 ? kTiltSize : 0) +
           facets * kFacetSize;
  }

  static constexpr std::size_t kDefaultBudget = Dim == 2 ? 256 : 1024;
  static constexpr std::size_t kLeastBudget = 64;

  /// How many facets fit.
  static constexpr std::size_t room(unsigned flags, std::size_t budget) {
    return std::min((budget - size(flags, 0)) / kFacetSize, kMostFacets);
  }

  /// A normal is a point with integer coordinates on a cube: its face, then 14 bits for each other coordinate.
  static std::uint64_t pack(const Point<Dim>& normal) {
    Eigen::Index axis = 0;
    const double largest = normal.cwiseAbs().maxCoeff(&axis);
    std::uint64_t code = static_cast<std::uint64_t>(2 * axis) + (normal[axis] < 0 ? 1U : 0U);
    for (Eigen::Index i = 0; i < Dim; ++i) {
      const double level = std::min(std::round((normal[i] / largest + 1) * kLevels / 2), kLevels - 1.0);
      if (i != axis) code = code * kLevels + static_cast<std::uint64_t>(level);
    }
    return code;
  }

  static bool is_normal(std::uint64_t code) { return code >> (14U * (Dim - 1)) < 2 * std::uint64_t{Dim}; }

  /// Exact, with entries in [−1, 1].
  static Point<Dim> unpack(std::uint64_t code) {
    const std::uint64_t face = code >> (14U * (Dim - 1));
    Point<Dim> normal = Point<Dim>::Constant(face % 2 == 0 ? 1 : -1);
    for (Eigen::Index i = Dim; i-- > 0;) {
      if (i == static_cast<Eigen::Index>(face / 2)) continue;
      normal[i] = static_cast<double>(code % kLevels) * 2 / kLevels - 1;
      code /= kLevels;
    }
    return normal;
  }

  /// The offset from the box's centre, in steps from one end of the box's extent along the normal to the other.
  static double offset(const Point<Dim>& normal, const Point<Dim>& radius, double level) {
    return (level / kMiddleLevel - 1) * abs_dot(normal, radius);
  }

  /// The first level whose offset is no less than that. It may be past the last one.
  static double level(const Point<Dim>& normal, const Point<Dim>& radius, double offset) {
    // The extent has Dim roundings here and as many at the receiver, and each formula has 3 more.
    const double error = rounding_error(2 * (Dim + 3), 2 * kMiddleLevel);
    return std::max(0.0, std::ceil((offset / (abs_dot(normal, radius) + kTiny) + 1) * kMiddleLevel + error));
  }
};

}  // namespace zonoloc::detail
