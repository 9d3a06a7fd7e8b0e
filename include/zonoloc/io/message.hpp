// A posterior as bytes. docs/messages.md gives the layout.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include "zonoloc/filter/posterior.hpp"
#include "zonoloc/io/detail/bytes.hpp"

namespace zonoloc {

enum class DecodeStatus { ok, truncated, oversized, corrupt, non_finite, unknown_version, wrong_dimension };

inline std::string_view to_string(DecodeStatus status) {
  constexpr std::string_view kNames[] = {"ok",         "truncated",       "oversized",      "corrupt",
                                         "non_finite", "unknown_version", "wrong_dimension"};
  return kNames[static_cast<int>(status)];
}

namespace detail {

template <int Dim>
struct Wire {
  static constexpr std::uint8_t kMagic = 'Z';
  static constexpr unsigned kSpatial = 1, kOutliers = 2, kNoSpeed = 4, kFirstUnboundedAxis = 8;
  static constexpr unsigned kUnboundedAxes = kFirstUnboundedAxis * ((1U << Dim) - 1);
  static constexpr unsigned kAntenna = 64, kTilt = 128;  ///< A message with either has version 2.
  static constexpr std::size_t kAntennaSize = 12, kTiltSize = 4;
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

/// Appends the most useful oblique facets, each moved outward by `margin` and on to the next level of its rounded
/// normal.
template <int Dim>
std::size_t put_facets(std::vector<std::uint8_t>& bytes, const LocalPolytope<Dim>& polytope, const Point<Dim>& center,
                       const Point<Dim>& radius, double margin, std::size_t limit) {
  LocalPolytope<Dim> coarse = polytope;
  Candidates<Dim> scratch;
  coarse.simplify(limit, scratch);
  std::size_t count = 0;
  for (const Halfspace<Dim>& facet : coarse.facets().list()) {
    const std::uint64_t code = Wire<Dim>::pack(facet.normal);
    const Point<Dim> normal = Wire<Dim>::unpack(code);
    const double needed = 2 * polytope.support(normal / 2, center) + margin * norm_bound(normal);
    const double level = Wire<Dim>::level(normal, radius, needed);
    if (!(level < 2 * Wire<Dim>::kMiddleLevel) || count == limit) continue;
    put_integer(bytes, code, Wire<Dim>::kNormalSize);
    put_integer(bytes, static_cast<std::uint64_t>(level), 2);
    ++count;
  }
  return count;
}

/// Checks all that can be checked before reading the contents.
template <int Dim>
DecodeStatus check_frame(const std::uint8_t* bytes, std::size_t size) {
  if (size > Wire<3>::size(0xFF, Wire<3>::kMostFacets)) return DecodeStatus::oversized;
  if (size < 4) return DecodeStatus::truncated;
  if (bytes[0] != Wire<Dim>::kMagic) return DecodeStatus::corrupt;
  if (bytes[1] != 1 && bytes[1] != 2) return DecodeStatus::unknown_version;
  if (((bytes[2] & Wire<Dim>::kSpatial) != 0) != (Dim == 3)) return DecodeStatus::wrong_dimension;
  if (bytes[1] != Wire<Dim>::version(bytes[2])) return DecodeStatus::corrupt;
  const std::size_t expected = Wire<Dim>::size(bytes[2], bytes[3]);
  if (size != expected) return size < expected ? DecodeStatus::truncated : DecodeStatus::oversized;
  const bool is_intact = ByteReader(bytes + size - 4).integer(4) == crc32(bytes, size - 4);
  const bool has_spare_axis = (bytes[2] & Wire<3>::kUnboundedAxes & ~Wire<Dim>::kUnboundedAxes) != 0;
  return is_intact && !has_spare_axis ? DecodeStatus::ok : DecodeStatus::corrupt;
}

/// The point that a message is about: the antenna rounded to floats, or the centre if it has no room for that.
inline Offset sent_point(const Offset& antenna, bool has_room) {
  const auto rounded = [](double x) -> double { return cast_up<float>(x); };
  const Offset point{rounded(antenna.x), rounded(antenna.y), rounded(antenna.z)};
  return has_room && is_moderate(point) ? point : Offset{};
}

}  // namespace detail

/// A message of at most `budget` bytes, which must be 64 or more. What it decodes to contains the posterior.
///
/// It has version 1 unless the posterior has an antenna or a tilt. Where the budget has no room for the antenna, the
/// message is about the centre, and its set is grown to hold that.
template <int Dim>
std::vector<std::uint8_t> encode(const Posterior<Dim>& posterior, std::size_t budget = Dim == 2 ? 256 : 1024) {
  using Wire = detail::Wire<Dim>;
  const detail::LocalPolytope<Dim>& polytope = detail::local_of(posterior.position);
  detail::require(budget >= 64, "budget must be at least 64 bytes");
  detail::require(detail::is_moderate(posterior.time), "posterior.time must be finite");
  detail::require(posterior.max_speed >= 0, "posterior.max_speed must not be negative or NaN");
  detail::require(detail::is_moderate(posterior.antenna), "posterior.antenna must be finite");
  detail::require(detail::is_tilt(posterior.max_tilt), "posterior.max_tilt must be between 0 and pi radians");
  detail::require(!polytope.is_empty(), "posterior.position must not be empty");

  unsigned flags = (Dim == 3 ? Wire::kSpatial : 0) | (posterior.has_outliers ? Wire::kOutliers : 0);
  flags |= posterior.max_tilt > 0 ? Wire::kTilt : 0;
  const Offset& antenna = posterior.antenna;
  const Offset point = detail::sent_point(antenna, Wire::size(flags | Wire::kAntenna, 0) <= budget);
  flags |= detail::length_bound(point, 3) > 0 ? Wire::kAntenna : 0;
  const double margin = detail::length_bound({antenna.x - point.x, antenna.y - point.y, antenna.z - point.z}, 3);
  const auto finite_or_flagged = [&](double value, unsigned flag) {
    const auto rounded = detail::cast_up<float>(value);
    flags |= std::isinf(rounded) ? flag : 0;
    return std::isinf(rounded) ? 0.0F : rounded;
  };
  std::vector<std::uint8_t> bytes{Wire::kMagic, Wire::version(flags), 0, 0};
  detail::put_integer(bytes, posterior.sender, 4);
  detail::put_real(bytes, posterior.time);
  detail::put_real(bytes, finite_or_flagged(posterior.max_speed, Wire::kNoSpeed));
  const Point<Dim> center = polytope.box().center();
  Point<Dim> radius = polytope.box().radius();
  for (int i = 0; i < Dim; ++i) {
    radius[i] =
        finite_or_flagged(margin > 0 ? detail::up(radius[i] + margin) : radius[i], Wire::kFirstUnboundedAxis << i);
    detail::put_real(bytes, center[i]);
    detail::put_real(bytes, static_cast<float>(radius[i]));
  }
  bytes[2] = static_cast<std::uint8_t>(flags);
  if ((flags & Wire::kAntenna) != 0) {
    for (const double coordinate : {point.x, point.y, point.z}) detail::put_real(bytes, static_cast<float>(coordinate));
  }
  if ((flags & Wire::kTilt) != 0) detail::put_real(bytes, detail::cast_up<float>(posterior.max_tilt));
  if ((flags & Wire::kUnboundedAxes) == 0) {
    const std::size_t room = std::min((budget - Wire::size(flags, 0)) / Wire::kFacetSize, Wire::kMostFacets);
    const std::size_t count = detail::put_facets(bytes, polytope, center, radius, margin, room);
    bytes[3] = static_cast<std::uint8_t>(count);
  }
  detail::put_integer(bytes, detail::crc32(bytes.data(), bytes.size()), 4);
  return bytes;
}

/// Reads a message into `posterior`, which is left as it was unless the result is ok.
template <int Dim>
[[nodiscard]] DecodeStatus decode(const std::uint8_t* bytes, std::size_t size, Posterior<Dim>& posterior) {
  using Wire = detail::Wire<Dim>;
  if (const DecodeStatus frame = detail::check_frame<Dim>(bytes, size); frame != DecodeStatus::ok) return frame;

  const unsigned flags = bytes[2];
  detail::ByteReader reader(bytes + 4);
  Posterior<Dim> result;
  result.sender = static_cast<std::uint32_t>(reader.integer(4));
  result.time = reader.real<double>();
  const double speed = reader.real<float>();
  result.max_speed = (flags & Wire::kNoSpeed) != 0 ? detail::kInfinity : speed;
  result.has_outliers = (flags & Wire::kOutliers) != 0;
  Point<Dim> center;
  Point<Dim> radius;
  for (int i = 0; i < Dim; ++i) {
    center[i] = reader.real<double>();
    radius[i] = reader.real<float>();
    if (!detail::is_moderate(center[i]) || !std::isfinite(radius[i])) return DecodeStatus::non_finite;
    if ((flags & Wire::kFirstUnboundedAxis << i) != 0) radius[i] = detail::kInfinity;
  }
  // The elements of a list in braces are evaluated in order.
  if ((flags & Wire::kAntenna) != 0)
    result.antenna = {reader.real<float>(), reader.real<float>(), reader.real<float>()};
  const double tilt = (flags & Wire::kTilt) != 0 ? reader.real<float>() : 0;
  result.max_tilt = std::min(tilt, detail::kPi);
  if (!detail::is_moderate(result.time) || !std::isfinite(speed + tilt) || !detail::is_moderate(result.antenna))
    return DecodeStatus::non_finite;
  if (speed < 0 || tilt < 0 || radius.minCoeff() < 0) return DecodeStatus::corrupt;

  detail::LocalPolytope<Dim>& polytope = detail::local_of(result.position);
  polytope.reset(Box<double, Dim>::around(center, radius));
  for (int k = 0; k < bytes[3]; ++k) {
    const std::uint64_t code = reader.integer(Wire::kNormalSize);
    if (!Wire::is_normal(code) || !polytope.has_facets()) return DecodeStatus::corrupt;
    const Point<Dim> normal = Wire::unpack(code);
    const double offset = Wire::offset(normal, radius, static_cast<double>(reader.integer(2)));
    polytope.cut(detail::LocalPolytope<Dim>::moved(polytope.normalized({normal, offset}), center, polytope.origin()));
  }
  polytope.fit_box();
  if (polytope.is_empty()) return DecodeStatus::corrupt;
  posterior = std::move(result);
  return DecodeStatus::ok;
}

}  // namespace zonoloc
