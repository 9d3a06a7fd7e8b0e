// Exact tests for platforms without Catch2, GMP or even an operating system. They are built without exceptions, for
// the emulated Cortex-M4 and M7, for Windows, and for the host. `.ci/run platforms` runs them.
#include <array>
#include <csetjmp>
#include <cstring>

#include "board.hpp"
#include "zonoloc/zonoloc.hpp"

using namespace zonoloc;

namespace {

struct Operation {
  double a, b, product, product_error, sum_below, sum_above, quotient_below, quotient_above, length;
};
struct Angle {
  double angle, cosine, sine, within_pi;  ///< Rounded towards 0.
};
struct Cut {
  double starts_afresh, x, y, offset, probe_x, probe_y, support;
};
#include "answers.inc"

std::size_t checks = 0;
std::size_t failures = 0;

void check(bool holds, std::size_t line) {
  constexpr std::size_t kMostReports = 20;
  ++checks;
  if (holds || ++failures > kMostReports) return;
  board::print("failed at line ");
  board::print(line);
  board::print("\n");
}
#define CHECK(...) check(__VA_ARGS__, __LINE__)

bool spans(Interval bounds, double lower, double upper) { return bounds.lower <= lower && upper <= bounds.upper; }

void check_operations() {
  for (const Operation& known : kOperations) {
    const detail::ExactProduct product(known.a, known.b);
    CHECK(product.value == known.product && product.error == known.product_error);
    CHECK(spans(Interval::point(known.a) + Interval::point(known.b), known.sum_below, known.sum_above));
    const detail::Ball sum = detail::Ball{known.a, 0} + detail::Ball{known.b, 0};
    CHECK(spans(sum.interval(), known.sum_below, known.sum_above));
    CHECK((sum.radius == 0) == (known.sum_below == known.sum_above));
    CHECK(spans(Interval::point(known.a) / known.b, known.quotient_below, known.quotient_above));
    CHECK(detail::norm_bound<2>({known.a, known.b}) >= known.length);
  }
}

void check_angles() {
  constexpr double kAllowed = (detail::kTrigRoundings - 1) * detail::kEpsilon / 2;  // One is the answer's own.
  for (const Angle& known : kAngles) {
    const Point<2> unit(known.cosine, known.sine);
    CHECK(detail::overlap(detail::wrapped({known.angle, 0}), {known.within_pi, 2 * detail::kEpsilon}));
    const detail::AnnularSector ray({1, 1}, Interval::point(known.angle));
    CHECK(ray.support(detail::perpendicular(unit)) >= 0 && ray.support(-detail::perpendicular(unit)) >= 0);
    if (std::abs(known.angle) > detail::kLargestAngle) continue;
    CHECK(detail::max_norm<2>(detail::unit_vector(known.angle) - unit) <= kAllowed);
    CHECK(std::abs(std::remainder(std::atan2(unit.y(), unit.x()) - known.within_pi, 2 * detail::kPi)) < 1e-14);
  }
}

void check_cuts() {
  Polygon polygon;
  for (const Cut& known : kCuts) {
    if (known.starts_afresh != 0) polygon = Polygon(Box<double, 2>::symmetric({1, 1}));
    polygon.cut({{known.x, known.y}, known.offset});
    const double support = polygon.support({known.probe_x, known.probe_y});
    CHECK(support >= known.support && support < known.support + 1e-6);
  }
}

/// Both answers turn on the last bits of a product.
void check_certificates() {
  const volatile double third = 1.0 / 3;
  const ConstrainedZonotope<double> line(Eigen::MatrixXd{{3}, {1}}, Eigen::Vector2d(0, 0), {}, {},
                                         Eigen::VectorXd::Constant(1, detail::kInfinity));
  CHECK(line.support(Eigen::Vector2d(third, -1)) == detail::kInfinity);
  CHECK(line.support(Eigen::Vector2d(1, -3)) < 1e-9);
  const Point<2> x(1 + 0x1p-30, 0);
  CHECK(!is_inside(Polygon(Box<double, 2>(x, x)), std::vector<Halfspace<2>>{{x, 1 + 0x1p-29}}));
}

/// Every number is exact in binary, and every error is on its bound. The robot drives along (3, 4) at a speed of 5.
template <class Method, class Model, class Predict>
void check_filter(const Model& model, const Method& method, const Predict& predict) {
  const std::array<Point<2>, 3> ways{Point<2>(63, 16), Point<2>(-25, 60), Point<2>(-52, -39)};  // Of length 65.
  Agent<2, Method> agent(model, {0, 0, {}, method});
  Codec<2> codec(64);
  const Sensor sensor = Sensor::direct(Point<2>(0.5, 0.5));
  for (std::size_t step = 0; step < 24; ++step) {
    const double time = static_cast<double>(step) / 8;
    const Point<2> truth = Point<2>(448034, 5411037) + time * Point<2>(3, 4);
    predict(agent, time);
    CHECK(agent.update(Fix(sensor, truth + Point<2>(0.5, -0.5))) == Status::ok);
    const Range range{65.0 / 8 + (step % 2 == 0 ? 0.125 : -0.125), {-0.125, 0.125}};
    CHECK(agent.update(range, Posterior<2>::beacon(truth + ways[step % 3] / 8)) == Status::ok);

    std::array<std::uint8_t, 64> frame{};
    CHECK(codec.decode(frame.data(), codec.encode(agent.posterior(), frame.data(), frame.size())) == DecodeStatus::ok);
    CHECK(agent.posterior().position.contains(truth) && codec.posterior().position.contains(truth));
    CHECK(codec.posterior().position.interval_hull().width() < 1.001);
  }
}

void check_filters() {
  const auto by_time = [](auto& agent, double time) { agent.predict_to(time); };
  check_filter(BoundedSpeed{5}, Tight{16}, by_time);
  check_filter(BoundedSpeed{5}, Tight{16, {1, 4}}, by_time);
  check_filter(BoundedSpeed{5}, Sector{}, by_time);
  check_filter(BoundedAcceleration{0, 5}, Tight{8}, by_time);
  check_filter(Odometry{5, 1}, Tight{8}, [](Agent<2>& agent, double time) {
    CHECK(agent.predict_by(time, {{1 + 5 * time, 0}, 0}) == Status::ok);
  });
}

std::jmp_buf after_mistake;
std::array<char, 80> mistake;

void check_mistakes() {
  const MistakeHandler before = set_mistake_handler([](const char* message) {
    std::strncpy(mistake.data(), message, mistake.size() - 1);
    std::longjmp(after_mistake, 1);
  });
  CHECK(before == nullptr);
  // Neither call has anything to destroy on the way.
  if (setjmp(after_mistake) == 0) Posterior<2>::beacon({0, 0}, -1);
  CHECK(std::strcmp(mistake.data(), "zonoloc: survey_error must be finite and not negative") == 0);
  if (setjmp(after_mistake) == 0) Box<double, 2>::whole(3);
  CHECK(std::strcmp(mistake.data(), "zonoloc: dimension has size 3, expected 2") == 0);
  set_mistake_handler(nullptr);
}

}  // namespace

bool run() {
  CHECK(self_test() == ArithmeticFault::none);
  check_operations();
  check_angles();
  check_cuts();
  check_certificates();
  check_filters();
  check_mistakes();
  board::print(checks);
  board::print(" checks, of which these failed: ");
  board::print(failures);
  board::print("\n");
  return failures == 0;
}
