#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include "zonoloc/filter/posterior.hpp"

namespace zonoloc::detail {

/// How the ranges to each of the latest neighbours have fared. It tells one faulty radio from a robot that has been
/// carried away, and leaves that radio's ranges out. Leaving a range out is always sound.
///
/// Dim + 1 neighbours that agree with a set confirm it, since a mirror image fits only Dim. If each measurement names
/// two, it takes one more.
template <int Dim>
class SourceRecord {
  static constexpr std::size_t kNoMember = static_cast<std::size_t>(-1);

 public:
  /// From the best to the worst.
  enum class Standing : std::uint8_t {
    trusted,
    held_out,  ///< Since a restart, because the dropped set may have been its doing.
    faulty,
  };

  struct Entry {
    Source<Dim> source;
    std::size_t member = kNoMember;  ///< Its number in a team.
    double radius = 0;               ///< Half the longest edge of its latest posterior.
    bool is_named = false;           ///< It is an agent with an id of its own, whether or not it can move.
    std::uint64_t first_use = 0;  ///< These are times on the clock of ranges, or 0. This one is since the last restart.
    std::uint64_t last_use = 0;
    std::uint64_t agreed = 0;
    std::uint64_t contradicted = 0;
    std::uint64_t streak_start = 0;  ///< Its first contradiction after a long time without.
    int streak = 0;                  ///< Its contradictions since then, up to 32.
    std::uint8_t plausible = 0;      ///< In a row, while it is left out.
    std::uint8_t times_held_out = 0;
    Standing standing = Standing::trusted;
  };

  /// Notes a range to a neighbour. A new one takes the place of the unsuspected one that has been silent longest.
  Entry& visit(const Posterior<Dim>& neighbour, std::optional<std::size_t> member) {
    const Box<double, Dim>& box = neighbour.position.interval_hull();
    const Entry seen{{neighbour.sender, neighbour.max_speed == 0, box.center()},
                     member.value_or(kNoMember),
                     box.width() / 2,
                     neighbour.sender != 0 && !is_beacon(neighbour)};
    Entry* entry = entries_.data();
    const Entry* const end = entry + size_;
    while (entry != end && !is_same(seen, *entry)) ++entry;
    if (entry == end) {
      const auto worth = [&](const Entry& a) {
        return std::tuple(a.standing == Standing::faulty, is_recent(a.contradicted), a.last_use);
      };
      const auto is_older = [&](const Entry& a, const Entry& b) { return worth(a) < worth(b); };
      entry =
          size_ < entries_.size() ? &entries_[size_++] : &*std::min_element(entries_.begin(), entries_.end(), is_older);
      *entry = seen;
    }
    entry->source = seen.source;
    entry->radius = seen.radius;
    entry->is_named = seen.is_named;
    if (member) entry->member = *member;
    now_ += entry->last_use == now_ ? 1 : kTurn;
    entry->last_use = now_;
    if (entry->first_use == 0) entry->first_use = now_;
    return *entry;
  }

  void agree(Entry& entry) { entry.agreed = now_; }

  /// Notes a contradiction, and says whether the set may stay: no other neighbour contradicts it, and enough have
  /// agreed with it lately. Once they have done so since this one began, and it has contradicted `limit` times, it is
  /// faulty. A limit of 0 is never. `ends` is the number of neighbours that the measurement names.
  bool excuse(Entry& entry, int limit, std::size_t ends) {
    const int enough = Dim + static_cast<int>(ends);
    if (!is_recent(entry.contradicted)) {
      entry.streak_start = now_;
      entry.streak = 0;
    }
    entry.streak = std::min(entry.streak + 1, 32);
    entry.contradicted = now_;
    entry.plausible = 0;
    int lately = 0;
    int since = 0;
    for (std::size_t i = 0; i < size_; ++i) {
      const Entry& other = entries_[i];
      if (&other == &entry || other.standing != Standing::trusted) continue;
      const bool was_lone = other.contradicted == other.streak_start && other.agreed > other.contradicted;
      if (is_recent(other.contradicted) && !was_lone) return false;
      lately += is_recent(other.agreed) ? 1 : 0;
      since += other.agreed > entry.streak_start ? 1 : 0;
    }
    if (limit > 0 && entry.streak >= limit && since >= enough) entry.standing = Standing::faulty;
    return lately >= enough;
  }

  /// Notes a range that was left out, and could have been right. A stuck reading is right now and then, so a faulty
  /// neighbour must be so for long.
  static void acquit(Entry& entry) {
    if (++entry.plausible < (entry.standing == Standing::faulty ? 32 : 4)) return;
    entry.standing = Standing::trusted;
    entry.contradicted = 0;
  }

  /// The set has been dropped. Of the neighbours that agreed with it, the one that it was first built on is held out
  /// of the next. If that fails too, they take turns.
  void restart() {
    Entry* first = nullptr;
    for (std::size_t i = 0; i < size_; ++i) {
      Entry& entry = entries_[i];
      const bool is_candidate =
          entry.standing == Standing::trusted && is_recent(entry.agreed) && !is_recent(entry.contradicted);
      if (is_candidate && (first == nullptr || std::pair(entry.times_held_out, entry.first_use) <
                                                   std::pair(first->times_held_out, first->first_use)))
        first = &entry;
    }
    for (Entry& entry : entries_) {
      entry.first_use = entry.agreed = entry.contradicted = entry.plausible = 0;
      if (entry.standing == Standing::held_out) entry.standing = Standing::trusted;
    }
    if (first == nullptr) return;
    first->standing = Standing::held_out;
    ++first->times_held_out;
  }

  [[nodiscard]] bool is_faulty(std::size_t member) const {
    return std::any_of(entries_.data(), entries_.data() + size_, [&](const Entry& entry) {
      return entry.member == member && entry.standing == Standing::faulty;
    });
  }

  [[nodiscard]] std::vector<Source<Dim>> faulty() const {
    std::vector<Source<Dim>> sources;
    for (const Entry& entry : entries_) {
      if (entry.standing == Standing::faulty) sources.push_back(entry.source);
    }
    return sources;
  }

 private:
  /// A range takes this long on the clock, or 1 if it repeats the neighbour, so that a burst does not hide the others.
  static constexpr std::uint64_t kTurn = 4;

  /// The set of an agent that stands still keeps shrinking about one place. So two neighbours that cannot move count
  /// as one if either has the other's middle within its reach, unless one is an exact point.
  static bool is_same(const Entry& a, const Entry& b) {
    if (a.member != kNoMember && b.member != kNoMember) return a.member == b.member;
    if (a.is_named && b.is_named) return a.source.sender == b.source.sender;
    if (a.source.sender != b.source.sender || a.source.is_beacon != b.source.is_beacon) return false;
    const double reach = std::min(a.radius, b.radius) > kTiny ? std::max(a.radius, b.radius) : 0;
    return !a.source.is_beacon || max_norm<Dim>(a.source.position - b.source.position) <= reach;
  }

  [[nodiscard]] bool is_recent(std::uint64_t when) const { return when > 0 && now_ - when < 64 * kTurn; }

  std::uint64_t now_ = 0;
  std::size_t size_ = 0;
  std::array<Entry, 16> entries_;
};

}  // namespace zonoloc::detail
