// A UWB tag on a Cortex-M. It ranges four anchors in turn, checks a fence, and sends its posterior as bytes. It
// allocates nothing after start-up. Its radio and its path are simulated.
#include <algorithm>
#include <array>
#include <cstdint>
#include <zonoloc/filter/agent.hpp>
#include <zonoloc/io/message.hpp>
#include <zonoloc/numeric/mistake_handler.hpp>
#include <zonoloc/numeric/self_test.hpp>
#include <zonoloc/sets/fence.hpp>

#include "board.hpp"

using namespace zonoloc;

namespace {

constexpr double kMaxSpeed = 1;  // Metres per second.
constexpr Interval kRangeError{-0.1, 0.1};
constexpr int kResolution = 16;
constexpr std::size_t kFrameBytes = 64;

/// All that the tag keeps. Only its constructor allocates.
class Tag {
 public:
  static constexpr std::size_t kAnchors = 4;

  /// Uses one range, and says whether it fits the bounds.
  bool locate(double time, std::size_t anchor, double distance) {
    agent_.predict_to(time);
    return !is_fault(agent_.update(Range{distance, kRangeError}, anchors_[anchor]));
  }

  /// True only if the tag is certain of it.
  [[nodiscard]] bool is_in_hall() const { return is_inside(position(), hall_); }

  /// Returns the size of the frame.
  std::size_t write_frame(std::array<std::uint8_t, kFrameBytes>& frame) {
    return codec_.encode(agent_.posterior(), frame.data(), frame.size());
  }

  /// A neighbour's frame. It can go to Agent::update() as it is, since one that is damaged says nothing.
  const Posterior<2>& read_frame(const std::uint8_t* frame, std::size_t size) {
    static_cast<void>(codec_.decode(frame, size));
    return codec_.posterior();
  }

  [[nodiscard]] const Polygon& position() const { return agent_.posterior().position; }
  [[nodiscard]] Point<2> anchor(std::size_t index) const { return anchors_[index].position.interval_hull().center(); }

 private:
  Agent<2> agent_{BoundedSpeed{kMaxSpeed}, {/*id=*/1, /*start_time=*/0, /*initial=*/{}, Tight{kResolution}}};
  std::array<Posterior<2>, kAnchors> anchors_{Posterior<2>::beacon({0, 0}), Posterior<2>::beacon({20, 0}),
                                              Posterior<2>::beacon({20, 12}), Posterior<2>::beacon({0, 12})};
  Fence hall_{{{1, 1}, {19, 1}, {19, 11}, {12, 11}, {12, 8}, {1, 8}}};
  Codec<2> codec_{kFrameBytes};
};

// The rest stands in for the world, and measures the tag.

constexpr std::size_t kSteps = 1000;
constexpr double kPeriod = 0.05;

/// An ellipse at up to 0.9 m/s, which leaves the hall for a while.
Point<2> true_position(double time) { return {10 + 6 * std::cos(0.15 * time), 6 + 3 * std::sin(0.15 * time)}; }

/// Anywhere within the bound.
double radio_error(std::size_t step) { return 0.999 * kRangeError.upper * std::sin(static_cast<double>(step * step)); }

/// The instructions of one kind of call.
class Cost {
 public:
  template <class Call>
  auto measure(const Call& call) {
    const std::uint32_t start = board::instructions_since();
    const auto result = call();
    const std::size_t spent = board::instructions_since(start);
    sum_ += spent;
    most_ = std::max(most_, spent);
    return result;
  }

  [[nodiscard]] std::size_t mean() const { return static_cast<std::size_t>(sum_ / kSteps); }
  [[nodiscard]] std::size_t most() const { return most_; }

 private:
  std::uint64_t sum_ = 0;
  std::size_t most_ = 0;
};

template <class... Parts>
void print_line(Parts... parts) {
  (board::print(parts), ...);
  board::print("\n");
}

}  // namespace

bool run() {
  set_mistake_handler([](const char* message) {
    print_line(message);
    board::exit(false);
  });
  if (const ArithmeticFault fault = self_test(); fault != ArithmeticFault::none) {
    print_line(to_string(fault).data());
    return false;
  }
  static Tag tag;
  const std::size_t allocations_at_start = board::allocations();

  Cost locating, fencing, sending;
  std::size_t misses = 0;
  std::size_t steps_in_hall = 0;
  double widths = 0;
  for (std::size_t step = 0; step < kSteps; ++step) {
    const double time = kPeriod * static_cast<double>(step);
    const Point<2> truth = true_position(time);
    const std::size_t anchor = step % Tag::kAnchors;
    const double distance = (truth - tag.anchor(anchor)).norm() + radio_error(step);

    const bool fits = locating.measure([&] { return tag.locate(time, anchor, distance); });
    steps_in_hall += fencing.measure([&] { return tag.is_in_hall(); }) ? 1 : 0;
    std::array<std::uint8_t, kFrameBytes> frame{};
    const std::size_t size = sending.measure([&] { return tag.write_frame(frame); });

    const Polygon& received = tag.read_frame(frame.data(), size).position;
    const bool holds = tag.position().contains(truth) && received.contains(truth);
    misses += fits && holds && received.interval_hull().is_bounded() ? 0 : 1;
    widths += tag.position().interval_hull().width();
  }

  const std::size_t allocations = board::allocations() - allocations_at_start;
  print_line(kSteps, " ranges: ", misses, " miss the truth, ", steps_in_hall, " certainly in the hall, mean width ",
             static_cast<std::size_t>(1000 * widths / kSteps), " mm");
  print_line("bytes: code ", board::code_bytes(), ", heap ", board::heap_bytes(), ", stack ", board::stack_bytes(),
             ", static ", board::static_bytes());
  print_line("allocations after start-up: ", allocations);
  print_line("instructions, mean and most: update ", locating.mean(), " ", locating.most(), ", fence ", fencing.mean(),
             " ", fencing.most(), ", message ", sending.mean(), " ", sending.most());
  return misses == 0 && allocations == 0 && steps_in_hall > 0 && steps_in_hall < kSteps;
}
