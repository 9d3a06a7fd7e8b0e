// A posterior as bytes. docs/messages.md gives the layout.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "zonoloc/io/decode_status.hpp"
#include "zonoloc/io/detail/read_message.hpp"
#include "zonoloc/io/detail/write_message.hpp"

namespace zonoloc {
namespace detail {

/// No more than the longest message.
template <int Dim>
std::size_t checked_budget(std::size_t budget) {
  require(budget >= Wire<Dim>::kLeastBudget, "budget must be at least 64 bytes");
  return std::min(budget, Wire<Dim>::size(Wire<Dim>::kAntenna | Wire<Dim>::kTilt, Wire<Dim>::kMostFacets));
}

}  // namespace detail

/// A message of at most `budget` bytes, which must be 64 or more. What it decodes to contains the posterior. The
/// default is 256 bytes in the plane and 1,024 in space. Throws std::invalid_argument for a smaller budget, an empty
/// set, or a field that is NaN or out of its range.
///
/// It has version 1 unless the posterior has an antenna or a tilt. Where the budget has no room for the antenna, the
/// message is about the centre, and its set is grown to hold that.
template <int Dim>
std::vector<std::uint8_t> encode(const Posterior<Dim>& posterior,
                                 std::size_t budget = detail::Wire<Dim>::kDefaultBudget) {
  std::vector<std::uint8_t> bytes(detail::checked_budget<Dim>(budget));
  detail::Facets<Dim> scratch;
  bytes.resize(detail::write_message(posterior, bytes.data(), bytes.size(), scratch));
  return bytes;
}

/// Reads a message into `posterior`, which is left as it was unless the result is ok.
template <int Dim>
[[nodiscard]] DecodeStatus decode(const std::uint8_t* bytes, std::size_t size, Posterior<Dim>& posterior) {
  Posterior<Dim> result;
  const DecodeStatus status = detail::read_message(bytes, size, detail::Wire<Dim>::kMostFacets, result);
  if (status == DecodeStatus::ok) posterior = std::move(result);
  return status;
}

/// encode() and decode() for a loop that must not allocate. A codec gets all its memory when it is made or copied, and
/// the bytes are the caller's.
template <int Dim>
class Codec {
 public:
  /// The budget is in bytes, as for encode(), and the memory grows with it. Throws std::invalid_argument if it is below
  /// 64.
  explicit Codec(std::size_t budget = detail::Wire<Dim>::kDefaultBudget)
      : budget_(detail::checked_budget<Dim>(budget)), room_(detail::Wire<Dim>::room(0, budget_)) {
    sent_.reserve(room_ + kBoxSides);
    detail::local_of(posterior_.position).reserve(room_ + kBoxSides);
  }

  /// Writes a message to the `size` bytes at `bytes`, which must be 64 or more, and returns how many it has used. That
  /// is no more than the budget. It throws as the free function does.
  std::size_t encode(const Posterior<Dim>& posterior, std::uint8_t* bytes, std::size_t size) {
    detail::require(bytes != nullptr && size >= detail::Wire<Dim>::kLeastBudget,
                    "bytes must have room for at least 64");
    return detail::write_message(posterior, bytes, std::min(size, budget_), sent_);
  }

  /// Reads a message into posterior(), and returns ok or what is wrong with it. Of one that is longer than the budget,
  /// it uses the sides that would fit.
  [[nodiscard]] DecodeStatus decode(const std::uint8_t* bytes, std::size_t size) {
    const DecodeStatus status = detail::read_message(bytes, size, room_, posterior_);
    const Posterior<Dim> nothing;
    if (status != DecodeStatus::ok) posterior_ = nothing;  // A copy keeps the memory, where a move would not.
    return status;
  }

  /// What the latest decode() has read. Before the first, and after one that was not ok, it says nothing, and an agent
  /// skips a range to it. To keep one for each neighbour, copy this at start-up: assigning to such a copy allocates
  /// nothing.
  [[nodiscard]] const Posterior<Dim>& posterior() const { return posterior_; }

 private:
  static constexpr std::size_t kBoxSides = std::size_t{2} * Dim;

  std::size_t budget_;
  std::size_t room_;          ///< For facets.
  detail::Facets<Dim> sent_;  ///< Scratch of encode().
  Posterior<Dim> posterior_;
};

}  // namespace zonoloc
