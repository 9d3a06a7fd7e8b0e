// Little-endian fields and a checksum, the same on every machine.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>

namespace zonoloc::detail {

template <class Real>
using BitsOf = std::conditional_t<sizeof(Real) == 4, std::uint32_t, std::uint64_t>;

/// The caller has checked that there is room.
class ByteWriter {
 public:
  explicit ByteWriter(std::uint8_t* bytes) : next_(bytes) {}

  void integer(std::uint64_t value, std::size_t size) {
    for (std::size_t i = 0; i < size; ++i) *next_++ = static_cast<std::uint8_t>(value >> (8 * i));
  }

  template <class Real>
  void real(Real value) {
    BitsOf<Real> bits = 0;
    std::memcpy(&bits, &value, sizeof bits);
    integer(bits, sizeof bits);
  }

 private:
  std::uint8_t* next_;
};

/// The caller has checked that the bytes are there.
class ByteReader {
 public:
  explicit ByteReader(const std::uint8_t* bytes) : next_(bytes) {}

  std::uint64_t integer(std::size_t size) {
    std::uint64_t value = 0;
    for (std::size_t i = 0; i < size; ++i) value |= std::uint64_t{*next_++} << (8 * i);
    return value;
  }

  template <class Real>
  double real() {
    const auto bits = static_cast<BitsOf<Real>>(integer(sizeof(Real)));
    Real value = 0;
    std::memcpy(&value, &bits, sizeof bits);
    return value;
  }

 private:
  const std::uint8_t* next_;
};

/// The CRC-32 of IEEE 802.3, as in zlib.
inline std::uint32_t crc32(const std::uint8_t* bytes, std::size_t size) {
  std::uint32_t crc = ~0U;
  for (std::size_t i = 0; i < 8 * size; ++i) {
    if (i % 8 == 0) crc ^= bytes[i / 8];
    crc = (crc >> 1U) ^ ((crc & 1U) != 0 ? 0xEDB88320U : 0U);
  }
  return ~crc;
}

}  // namespace zonoloc::detail
