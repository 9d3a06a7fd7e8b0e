// paper [PICTURE.svg]: one step of the filter of Ding, Cong, Wang and Cheng, built from its sets, and then taken by an
// Agent. The names of the sections are the paper's, and docs/paper.md follows them.
#include <cmath>
#include <fstream>
#include <iostream>
#include <limits>
#include <stdexcept>
#include <string>
#include <vector>
#include <zonoloc/zonoloc.hpp>

using namespace zonoloc;
using Eigen::MatrixXd;
using Eigen::Vector2d;
using Eigen::Vector4d;
using Set = ConstrainedZonotope<double>;

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr int kSectors = 48;  // M, small enough to see each sector
constexpr double kSectorAngle = 2 * static_cast<double>(EIGEN_PI) / kSectors;
constexpr double kRounding = 1e-9;

void check(bool holds, const std::string& claim) {
  if (!holds) throw std::runtime_error("it is not true that " + claim);
}

int main(int argc, char** argv) try {
  // A UAV and its predecessor, the anchor. A state is a position and a velocity, and T selects the position.
  const Vector4d noise = Vector4d::Constant(0.1);
  const LinearModel model = LinearModel::double_integrator(0.5, noise);
  const MatrixXd T = MatrixXd::Identity(2, 4);
  const Box<> last = Box<>::around({4.1, 0, 1, 0}, {0.4, 0.4, 1.5, 1.5});  // the UAV's posterior of the last step
  const Vector2d input(0.4, 0.8);
  const Vector4d truth(4, 0.3, 0.4, 0.6);  // now, with the anchor at (0, 0)
  const Vector2d gps(4.2, 0.6);            // to within 1 m on each axis
  const Range range{4.05, {-0.1, 0.1}};

  // Definition 1: Z(G, c, A, b, h). The fix says nothing about the velocity, so two factors are unbounded.
  const Set fix(MatrixXd::Identity(4, 4), {gps.x(), gps.y(), 0, 0}, {}, {}, {1, 1, kInfinity, kInfinity});
  check(fix.contains({4, 0, 1e6, -1e6}) && !fix.contains({6, 0, 0, 0}), "the fix bounds only the position");

  // Lemma 1: the linear map, the Minkowski sum and the generalized intersection.
  const Set moved = model.A() * last + model.B() * input;
  const Set prior = moved + Box<>::symmetric(noise);
  const auto prior_in = [&](const Set& positions) { return intersect(prior, positions, T); };
  check(prior.contains(truth), "the prior holds the truth");

  // Emptiness, by one linear program.
  check(prior_in(Set::point({0, 0})).is_empty(), "the UAV cannot be at the origin");
  check(!prior_in(Set::point(gps)).is_empty(), "the UAV can be at its fix");

  // Proposition 1 and Lemma 2: around a known point, a range gives a ring, and with a bearing a sector.
  Range with_bearing = range;
  with_bearing.bearing = Bearing{0.1, {-0.05, 0.05}};
  const RingSector sector = ring_sector(with_bearing, {0, 0});
  check(ring(range, {0, 0}).contains(truth.head<2>()), "the ring holds the truth");
  check(to_zonotope(sector).contains(truth.head<2>()), "the sector's trapezoid holds the truth");

  // Algorithm 1 and Theorem 1: the predecessor updates first, and the ring grows by the radius of its posterior.
  Agent<2, Sector> anchor(model);
  anchor.predict(input);
  anchor.update(Fix(Sensor::direct(Vector2d(0.1, 0.1)), Vector2d(0.05, -0.02)));
  const Ring wide = inflated_ring(range, anchor.posterior().position.interval_hull());

  // Algorithm 2, steps 3 to 7: without a bearing, try each of the M sectors.
  const std::vector<RingSector> sectors = split(wide, kSectors);
  std::vector<RingSector> hits;
  for (const RingSector& part : sectors) {
    if (!prior_in(to_zonotope(part)).is_empty()) hits.push_back(part);
  }

  // Corollary 1: one trapezoid around the sectors that meet the prior.
  const RingSector merged = merged_sector(wide, T * prior, kSectors).value();
  const Set trapezoid = to_zonotope(merged);
  const double span = merged.angle.upper - merged.angle.lower;
  check(std::abs(span - kSectorAngle * static_cast<double>(hits.size())) < kRounding, "the arc spans just the hits");

  // Algorithm 2, steps 9 and 10: intersect, and take the interval hull.
  const Box<> posterior = intersect(prior_in(trapezoid), fix).interval_hull();
  const Box<> without_range = intersect(prior, fix).interval_hull();
  check(posterior.contains(truth), "the posterior holds the truth");
  check(posterior.radius()[0] < without_range.radius()[0] / 2, "the range halves the width along the line of sight");

  // The same step, by an agent.
  Agent<2, Sector> uav(model, {/*id=*/1, /*start_time=*/0, last, Sector{kSectors}});
  uav.predict(input);
  uav.update(Fix(Sensor::direct(Vector2d(1, 1)), gps), range, anchor.posterior());
  const Box<> box = uav.state_box();
  std::cout << hits.size() << " of " << kSectors << " sectors meet the prior\n"
            << "without the range: " << without_range << "\nfrom the sets:     " << posterior
            << "\nfrom the agent:    " << box << '\n';
  check((box.lower() - posterior.lower()).norm() + (box.upper() - posterior.upper()).norm() < kRounding,
        "the agent agrees with the sets");

  // The picture.
  Svg svg;
  for (const RingSector& part : sectors) svg.polygon(to_polygon(to_zonotope(part)), {"#bbb"});
  for (const RingSector& part : hits) svg.polygon(to_polygon(to_zonotope(part)), {"#888", "#ddd"});
  const auto draw = [&](const Polygon& shape, const SvgStyle& style, const std::string& name, const Vector2d& where) {
    svg.polygon(shape, style);
    svg.label(where, name, style.stroke);
  };
  draw(anchor.posterior().position, {"#1b8a5a", "#1b8a5a"}, "predecessor's posterior", {-1.2, -0.55});
  draw(to_polygon(prior), {"black"}, "prior", {5.2, -1.05});
  draw(to_polygon(fix), {"#8e44ad"}, "fix", {4.9, 1.7});
  draw(to_polygon(trapezoid), {"#d95f02", "none", 2}, "merged trapezoid", {4.2, -2.15});
  draw(uav.posterior().position, {"#1769aa", "#1769aa55", 2.5}, "posterior", {2, 0.4});
  draw(Polygon(Box<double, 2>::around(truth.head<2>(), {0.04, 0.04})), {"black", "black"}, "truth", {4.4, 0.2});
  const std::string path = argc > 1 ? argv[1] : "paper.svg";
  check(static_cast<bool>(std::ofstream(path) << svg.str(700, 520) << std::flush), path + " can be written");
} catch (const std::exception& error) {
  std::cerr << "paper: " << error.what() << '\n';
  return 1;
}
