#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "zonoloc/filter/posterior.hpp"
#include "zonoloc/io/detail/bytes.hpp"
#include "zonoloc/io/detail/wire.hpp"

namespace zonoloc::detail {

/// Writes up to `room` oblique facets of a polytope, and returns how many. Each is moved outward by `margin`, and on to
/// the next level of its rounded normal. `sent` is scratch, for what the receiver has so far.
///
/// Those that cut deepest into that go first. Each round takes the ones that are nearly as deep as the deepest, which
/// needs no list of their depths.
template <int Dim>
std::size_t write_facets(ByteWriter& writer, const LocalPolytope<Dim>& polytope, const Point<Dim>& center,
                         const Point<Dim>& radius, double margin, std::size_t room, Facets<Dim>& sent) {
  constexpr double kNearlyAsDeep = 0.8;  // More is tighter under a small budget, and takes more rounds.
  sent.reset(radius);
  const double shallowest = norm1(radius) / Wire<Dim>::kMiddleLevel / 16;  // Far less than a level.
  std::size_t count = 0;
  for (double least = kInfinity; least > shallowest && count < room;) {
    double deepest = 0;
    for (const Halfspace<Dim>& facet : polytope.facets().list()) {
      if (count == room || max_norm(facet.normal) == 1) continue;
      const Halfspace<Dim> side = LocalPolytope<Dim>::moved(facet, polytope.origin(), center);
      const double depth = sent.depth(side);
      if (depth < least) deepest = std::max(deepest, depth);
      if (depth < least) continue;
      const std::uint64_t code = Wire<Dim>::pack(facet.normal);
      const Point<Dim> normal = Wire<Dim>::unpack(code);
      const double needed = 2 * polytope.support(normal / 2, center) + margin * norm_bound(normal);
      const double level = Wire<Dim>::level(normal, radius, needed);
      if (!(level < 2 * Wire<Dim>::kMiddleLevel) || !sent.cut(side, 0)) continue;
      writer.integer(code, Wire<Dim>::kNormalSize);
      writer.integer(static_cast<std::uint64_t>(level), 2);
      ++count;
    }
    least = kNearlyAsDeep * deepest;
  }
  return count;
}

/// The point that a message is about: the antenna rounded to floats, or the centre if it has no room for that.
inline Offset sent_point(const Offset& antenna, bool has_room) {
  const auto rounded = [](double x) -> double { return cast_up<float>(x); };
  const Offset point{rounded(antenna.x), rounded(antenna.y), rounded(antenna.z)};
  return has_room && is_moderate(point) ? point : Offset{};
}

/// Writes a message of at most `budget` bytes, and returns its size. `sent` is scratch.
template <int Dim>
std::size_t write_message(const Posterior<Dim>& posterior, std::uint8_t* bytes, std::size_t budget, Facets<Dim>& sent) {
  using Wire = detail::Wire<Dim>;
  const LocalPolytope<Dim>& polytope = local_of(posterior.position);
  require(is_moderate(posterior.time), "posterior.time must be finite");
  require(posterior.max_speed >= 0, "posterior.max_speed must not be negative or NaN");
  require(is_moderate(posterior.antenna), "posterior.antenna must be finite");
  require(is_tilt(posterior.max_tilt), "posterior.max_tilt must be between 0 and pi radians");
  require(!polytope.is_empty(), "posterior.position must not be empty");

  unsigned flags = (Dim == 3 ? Wire::kSpatial : 0) | (posterior.has_outliers ? Wire::kOutliers : 0);
  flags |= posterior.max_tilt > 0 ? Wire::kTilt : 0;
  const Offset& antenna = posterior.antenna;
  const Offset point = sent_point(antenna, Wire::size(flags | Wire::kAntenna, 0) <= budget);
  flags |= length_bound(point, 3) > 0 ? Wire::kAntenna : 0;
  const double margin = length_bound({antenna.x - point.x, antenna.y - point.y, antenna.z - point.z}, 3);
  const auto finite_or_flagged = [&](double value, unsigned flag) {
    const auto rounded = cast_up<float>(value);
    flags |= std::isinf(rounded) ? flag : 0;
    return std::isinf(rounded) ? 0.0F : rounded;
  };
  ByteWriter writer(bytes + Wire::kHeaderSize);
  writer.integer(posterior.sender, 4);
  writer.real(posterior.time);
  writer.real(finite_or_flagged(posterior.max_speed, Wire::kNoSpeed));
  const Point<Dim> center = polytope.box().center();
  Point<Dim> radius = polytope.box().radius();
  for (int i = 0; i < Dim; ++i) {
    radius[i] = finite_or_flagged(sum_bound(radius[i], margin), Wire::kFirstUnboundedAxis << i);
    writer.real(center[i]);
    writer.real(static_cast<float>(radius[i]));
  }
  if ((flags & Wire::kAntenna) != 0) {
    for (const double coordinate : {point.x, point.y, point.z}) writer.real(static_cast<float>(coordinate));
  }
  if ((flags & Wire::kTilt) != 0) writer.real(cast_up<float>(posterior.max_tilt));
  const bool is_bounded = (flags & Wire::kUnboundedAxes) == 0;
  const std::size_t count =
      is_bounded ? write_facets(writer, polytope, center, radius, margin, Wire::room(flags, budget), sent) : 0;

  ByteWriter header(bytes);
  for (const std::size_t field :
       {std::size_t{Wire::kMagic}, std::size_t{Wire::version(flags)}, std::size_t{flags}, count})
    header.integer(field, 1);
  const std::size_t size = Wire::size(flags, count);
  writer.integer(crc32(bytes, size - Wire::kChecksumSize), Wire::kChecksumSize);
  return size;
}

}  // namespace zonoloc::detail
