// A cart that knows neither where it is nor which way it faces finds both, from odometry and ranges to three masts.
#include <fstream>
#include <iostream>
#include <random>
#include <zonoloc/zonoloc.hpp>

int main(int argc, char** argv) {
  using namespace zonoloc;
  const auto along = [](double angle) { return Point<2>(std::cos(angle), std::sin(angle)); };
  const std::array<Point<2>, 3> masts{{{-4, -3}, {13, -2}, {5, 8}}};

  Odometry odometry{0.6, 0.5};                    // top speed, top turn rate
  odometry.position_error = {0.03, 0.001, 0.01};  // per metre, per second, jitter
  odometry.heading_error = {0.03, 0.002, 0.005};  // per radian, per second, jitter
  Agent<2> cart(odometry);

  Pose<2> truth{{0, 0}, 0.9};
  Pose<2> wheels{{0, 0}, 0};  // The odometry's own frame. It overrates every step and turn by 2%.
  std::mt19937 random(1);
  Svg svg;
  std::vector<Point<2>> path;
  for (std::size_t step = 0; step <= 240; ++step) {
    cart.predict_by(0.1 * static_cast<double>(step), wheels);
    if (step % 4 == 0) {
      const Point<2>& mast = masts[step / 4 % 3];
      const double error = std::uniform_real_distribution<>(-0.25, 0.25)(random);
      cart.update(Range{(truth.position - mast).norm() + error, {-0.25, 0.25}}, Posterior<2>::beacon(mast));
    }
    const Polygon& position = cart.posterior().position;
    if (!position.contains(truth.position)) return 1;
    if (step % 32 == 16) {
      const Interval arc = cart.heading();
      std::cout << "t = " << step / 10 << " s: " << position.interval_hull().width() << " m, " << arc.upper - arc.lower
                << " rad\n";
      std::vector<Point<2>> wedge{truth.position};
      for (int k = 0; k <= 24; ++k)
        wedge.emplace_back(truth.position + along(arc.lower + (arc.upper - arc.lower) * k / 24));
      wedge.push_back(truth.position);
      svg.line(wedge, {"darkorange", "moccasin"});
      svg.polygon(position, {"steelblue", "none", 2});
    }
    path.push_back(truth.position);
    const double turn = step < 130 ? -0.012 : 0.014;
    truth = {truth.position + 0.05 * along(truth.heading), truth.heading + turn};
    wheels = {wheels.position + 0.051 * along(wheels.heading), wheels.heading + 1.02 * turn};
  }
  svg.line(path);
  for (const Point<2>& mast : masts) svg.label(mast, "▲");
  if (argc > 1 && !(std::ofstream(argv[1]) << svg.str(700, 460) << std::flush)) {
    std::cerr << "cart: " << argv[1] << " cannot be written\n";
    return 1;
  }
}
