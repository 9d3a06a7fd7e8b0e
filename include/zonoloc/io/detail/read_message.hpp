#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "zonoloc/filter/posterior.hpp"
#include "zonoloc/io/decode_status.hpp"
#include "zonoloc/io/detail/bytes.hpp"
#include "zonoloc/io/detail/wire.hpp"

namespace zonoloc::detail {

/// Checks all that can be checked before reading the contents.
template <int Dim>
DecodeStatus check_frame(const std::uint8_t* bytes, std::size_t size) {
  if (size > Wire<3>::size(0xFF, Wire<3>::kMostFacets)) return DecodeStatus::oversized;
  if (size < Wire<Dim>::kHeaderSize) return DecodeStatus::truncated;
  if (bytes[0] != Wire<Dim>::kMagic) return DecodeStatus::corrupt;
  if (bytes[1] != 1 && bytes[1] != 2) return DecodeStatus::unknown_version;
  if (((bytes[2] & Wire<Dim>::kSpatial) != 0) != (Dim == 3)) return DecodeStatus::wrong_dimension;
  if (bytes[1] != Wire<Dim>::version(bytes[2])) return DecodeStatus::corrupt;
  const std::size_t expected = Wire<Dim>::size(bytes[2], bytes[3]);
  if (size != expected) return size < expected ? DecodeStatus::truncated : DecodeStatus::oversized;
  const std::size_t body = size - Wire<Dim>::kChecksumSize;
  const bool is_intact = ByteReader(bytes + body).integer(Wire<Dim>::kChecksumSize) == crc32(bytes, body);
  const bool has_spare_axis = (bytes[2] & Wire<3>::kUnboundedAxes & ~Wire<Dim>::kUnboundedAxes) != 0;
  return is_intact && !has_spare_axis ? DecodeStatus::ok : DecodeStatus::corrupt;
}

/// Reads a message with its first `room` facets. Unless that is ok, `result` may be half written.
template <int Dim>
DecodeStatus read_message(const std::uint8_t* bytes, std::size_t size, std::size_t room, Posterior<Dim>& result) {
  using Wire = detail::Wire<Dim>;
  if (const DecodeStatus frame = check_frame<Dim>(bytes, size); frame != DecodeStatus::ok) return frame;

  const unsigned flags = bytes[2];
  ByteReader reader(bytes + Wire::kHeaderSize);
  result.antenna = {};
  result.sender = static_cast<std::uint32_t>(reader.integer(4));
  result.time = reader.real<double>();
  const double speed = reader.real<float>();
  result.max_speed = (flags & Wire::kNoSpeed) != 0 ? kInfinity : speed;
  result.has_outliers = (flags & Wire::kOutliers) != 0;
  Point<Dim> center;
  Point<Dim> radius;
  for (int i = 0; i < Dim; ++i) {
    center[i] = reader.real<double>();
    radius[i] = reader.real<float>();
    if (!is_moderate(center[i]) || !std::isfinite(radius[i])) return DecodeStatus::non_finite;
    if ((flags & Wire::kFirstUnboundedAxis << i) != 0) radius[i] = kInfinity;
  }
  // The elements of a list in braces are evaluated in order.
  if ((flags & Wire::kAntenna) != 0)
    result.antenna = {reader.real<float>(), reader.real<float>(), reader.real<float>()};
  const double tilt = (flags & Wire::kTilt) != 0 ? reader.real<float>() : 0;
  result.max_tilt = std::min(tilt, kPi);
  if (!is_moderate(result.time) || !std::isfinite(speed + tilt) || !is_moderate(result.antenna))
    return DecodeStatus::non_finite;
  if (speed < 0 || tilt < 0 || radius.minCoeff() < 0) return DecodeStatus::corrupt;

  LocalPolytope<Dim>& polytope = local_of(result.position);
  polytope.reset(Box<double, Dim>::around(center, radius));
  for (std::size_t k = 0; k < bytes[3]; ++k) {
    const std::uint64_t code = reader.integer(Wire::kNormalSize);
    if (!Wire::is_normal(code) || !polytope.has_facets()) return DecodeStatus::corrupt;
    const Point<Dim> normal = Wire::unpack(code);
    const double offset = Wire::offset(normal, radius, static_cast<double>(reader.integer(2)));
    if (k < room)
      polytope.cut(LocalPolytope<Dim>::moved(polytope.normalized({normal, offset}), center, polytope.origin()));
  }
  polytope.fit_box();
  if (polytope.is_empty()) return DecodeStatus::corrupt;
  return DecodeStatus::ok;
}

}  // namespace zonoloc::detail
