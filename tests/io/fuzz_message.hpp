// What must hold for any bytes. The seeded test and libFuzzer both run this.
#pragma once

#include "zonoloc/io/message.hpp"

/// Makes the checksum right, so that damaged contents get past it.
inline void reseal(std::vector<std::uint8_t>& bytes) {
  if (bytes.size() < 4) return;
  const std::size_t content = bytes.size() - 4;
  zonoloc::detail::ByteWriter(bytes.data() + content).integer(zonoloc::detail::crc32(bytes.data(), content), 4);
}

/// A refusal leaves the target alone, and whatever is accepted can be sent on.
template <int Dim>
bool decodes_safely(const std::vector<std::uint8_t>& bytes) {
  zonoloc::Posterior<Dim> posterior;
  posterior.sender = 77;
  if (decode(bytes.data(), bytes.size(), posterior) != zonoloc::DecodeStatus::ok) return posterior.sender == 77;
  const std::vector<std::uint8_t> again = encode(posterior);
  return decode(again.data(), again.size(), posterior) == zonoloc::DecodeStatus::ok && !posterior.position.is_empty();
}
