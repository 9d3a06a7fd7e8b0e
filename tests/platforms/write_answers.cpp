// Writes exact answers as C++, for platforms that have no GMP. Each list has a type in checks.cpp.
#include <cstdio>
#include <initializer_list>

#include "support/exact_real.hpp"

using exact::Real;

namespace {

void row(std::initializer_list<double> numbers) {
  std::printf("{");
  for (const double number : numbers) std::printf("%a, ", number);
  std::printf("},\n");
}

/// With all 53 bits in use, or with long runs of equal bits, which is where software arithmetic goes wrong.
double any_double(Random& random, int exponent) {
  const double fraction =
      random.chance(0.5) ? random.uniform(0, 1) : std::ldexp(random.uniform(), -random.integer(1, 52));
  return any_sign(random) * std::ldexp(1 + fraction, exponent);
}

void write_operations(Random& random) {
  std::printf("const Operation kOperations[] = {\n");
  for (int k = 0; k < 3000; ++k) {
    const int exponent = random.integer(-300, 300);
    const double a = any_double(random, exponent);
    const double b = any_double(random, exponent - k % 60);
    const volatile double product = a * b;
    const zonoloc::Interval sum = exact::around(Real(a) + b);
    const zonoloc::Interval quotient = exact::around(Real(a) / b);
    const double length = exact::above(exact::Vector(a, b).length());
    row({a, b, product, Real(Real(a) * b - product).get_d(), sum.lower, sum.upper, quotient.lower, quotient.upper,
         length});
  }
  std::printf("};\n");
}

void write_angles(Random& random) {
  std::printf("const Angle kAngles[] = {\n");
  for (int k = 0; k < 1000; ++k) {
    // Half are near the zeros, and every tenth is far beyond what sines are asked for.
    const double near_zero = M_PI / 2 * random.integer(-20, 20) + any_size(random, -17, -3) * random.uniform();
    const double angle = k % 10 == 0 ? any_size(random, 2, 9) : k % 2 == 0 ? random.uniform(-32, 32) : near_zero;
    const exact::Vector unit = exact::Vector(1, 0).turned(angle);
    const Real within_pi = angle - std::round(angle / (2 * M_PI)) * (2 * exact::pi());
    row({angle, unit.x.get_d(), unit.y.get_d(), within_pi.get_d()});
  }
  std::printf("};\n");
}

void write_cuts(Random& random) {
  std::printf("const Cut kCuts[] = {\n");
  exact::Outline outline;
  for (int k = 0; k < 600; ++k) {
    if (k % 6 == 0) outline = exact::box_outline({-1, 1}, {-1, 1});
    const zonoloc::Halfspace<2> side{any_point(random, 1), any_size(random, -12, 0)};
    outline = exact::clipped(outline, side);
    const zonoloc::Point<2> probe = any_point(random, 1);
    row({k % 6 == 0 ? 1.0 : 0.0, side.normal.x(), side.normal.y(), side.offset, probe.x(), probe.y(),
         exact::above(exact::farthest(outline, probe))});
  }
  std::printf("};\n");
}

}  // namespace

int main() {
  Random random(160);
  write_operations(random);
  write_angles(random);
  write_cuts(random);
}
