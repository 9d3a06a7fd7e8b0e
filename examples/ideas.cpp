// Draws the pictures of docs/ideas.md into a folder, and fails if one does not show what that page says.
#include <cmath>
#include <fstream>
#include <iostream>
#include <random>
#include <stdexcept>
#include <string>
#include <vector>
#include <zonoloc/zonoloc.hpp>

using namespace zonoloc;

namespace {

const SvgStyle kSet{"steelblue", "#4682b455", 2};
const SvgStyle kEarlierSet{"gray"};
const SvgStyle kKalman{"darkorange", "none", 2};
const Interval kRangeError{-0.2, 0.2};

void expect(bool condition, const char* claim) {
  if (!condition) throw std::logic_error(std::string("it is not true that ") + claim);
}

void dot(Svg& svg, const Point<2>& where, double size = 0.05) {
  svg.polygon(Polygon(Box<double, 2>::around(where, {size, size})), {"none", "black"});
}

/// A part of the ellipse with these half-axes, between two angles.
void arc(Svg& svg, const Point<2>& center, const Point<2>& radii, Interval angles, const SvgStyle& style) {
  constexpr int kSegments = 40;
  std::vector<Point<2>> points;
  for (int k = 0; k <= kSegments; ++k) {
    const double angle = angles.lower + (angles.upper - angles.lower) * k / kSegments;
    points.emplace_back(center + radii.cwiseProduct(Point<2>(std::cos(angle), std::sin(angle))));
  }
  svg.line(points, style);
}

void ellipse(Svg& svg, const Point<2>& center, const Point<2>& radii) {
  arc(svg, center, radii, {0, 2 * std::acos(-1.0)}, kKalman);
}

/// The two edges of a range's ring, where they pass a place.
void ring_near(Svg& svg, const Point<2>& place, const Point<2>& beacon, double distance, const std::string& color) {
  const double towards = std::atan2(place.y() - beacon.y(), place.x() - beacon.x());
  const Interval angles{towards - 1.6 / distance, towards + 1.6 / distance};
  for (const double error : {kRangeError.lower, kRangeError.upper})
    arc(svg, beacon, Point<2>::Constant(distance - error), angles, {color});
}

Agent<2> agent_near(const Point<2>& fix, const Point<2>& error, const AgentOptions<>& options = {}) {
  Agent<2> agent(BoundedSpeed{0.6}, options);
  agent.update(Fix(Sensor::direct(error), fix));
  return agent;
}

Svg bound_and_variance() {
  Svg svg;
  const Point<2> left(0, 0), right(5, 0), bound(1.3, 1.3);
  std::mt19937 engine(2);  // Its output is the same everywhere, unlike that of the standard distributions.
  const auto uniform = [&] { return static_cast<double>(engine()) * 0x1p-31 - 1; };
  const Polygon set = agent_near(right, bound).posterior().position;
  for (int k = 0; k < 150; ++k) {
    const Point<2> error = bound.cwiseProduct(Point<2>{uniform(), uniform()} + Point<2>{uniform(), uniform()}) / 2;
    dot(svg, left + error, 0.02);
    dot(svg, right + error, 0.02);
    expect(set.contains(right + error), "the set holds every position");
  }
  ellipse(svg, left, 2 * bound / std::sqrt(6.0));  // Two sigmas of those errors.
  svg.polygon(set, kSet);
  svg.label(left + Point<2>(-1.5, -1.8), "A variance: most are within two sigmas");
  svg.label(right + Point<2>(-1, -1.8), "A bound: all are in the set");
  return svg;
}

Svg one_step() {
  Svg svg;
  const std::vector<std::string> titles{"1. The set at one time", "2. The prediction grows it", "3. A range cuts it"};
  for (std::size_t stage = 0; stage < titles.size(); ++stage) {
    const Point<2> start(5.0 * static_cast<double>(stage), 0);
    const Point<2> truth = stage == 0 ? start : Point<2>(start + Point<2>(0.45, 0.3));
    Agent<2> agent = agent_near(start + Point<2>(0.2, 0.1), {0.6, 0.5});
    for (std::size_t done = 0; done < stage; ++done) {
      if (done + 1 == stage) svg.polygon(agent.posterior().position, kEarlierSet);
      const Point<2> beacon = truth - Point<2>(8, 6);
      if (done == 0) agent.predict_to(1);
      if (done == 1) agent.update(Range{10.1, kRangeError}, Posterior<2>::beacon(beacon));
      if (done == 1) ring_near(svg, truth, beacon, 10.1, "seagreen");
    }
    expect(agent.posterior().position.contains(truth), "each stage holds the truth");
    svg.polygon(agent.posterior().position, kSet);
    dot(svg, truth);
    svg.label(start + Point<2>(-1.2, -1.7), titles[stage]);
  }
  return svg;
}

/// Two robots on the x axis pass one range back and forth. Each Kalman filter takes the other's estimate for news.
Svg loop() {
  Svg svg;
  constexpr double kDistance = 3, kFixVariance = 0.25, kRangeVariance = 0.01;
  for (const int exchanges : {1, 20}) {
    const double left = exchanges == 1 ? 0 : 8;
    const std::vector<Point<2>> truth{{left, 0}, {left + kDistance, 0}};
    std::vector<double> mean{left + 0.8, left + kDistance + 0.4}, variance(2, kFixVariance);
    std::vector<Agent<2>> agents{agent_near({mean[0], 0}, {1, 1}), agent_near({mean[1], 0}, {1, 1})};
    for (int turn = 0; turn < 2 * exchanges; ++turn) {
      const auto own = static_cast<std::size_t>(turn % 2), other = 1 - own;
      agents[own].refine(Range{kDistance, kRangeError}, agents[other].posterior());
      const double gain = variance[own] / (variance[own] + variance[other] + kRangeVariance);
      mean[own] += gain * (mean[other] + (own == 0 ? -kDistance : kDistance) - mean[own]);
      variance[own] *= 1 - gain;
    }
    for (std::size_t i = 0; i < 2; ++i) {
      const Point<2> two_sigmas = 2 * Point<2>(variance[i], kFixVariance).cwiseSqrt();
      expect(agents[i].posterior().position.contains(truth[i]), "a loop keeps the truth");
      expect(exchanges == 1 || mean[i] - truth[i].x() > two_sigmas.x(), "the ellipse loses the truth");
      svg.polygon(agents[i].posterior().position, kSet);
      ellipse(svg, {mean[i], 0}, two_sigmas);
      dot(svg, truth[i]);
    }
    svg.label({left + 0.3, -1.6}, exchanges == 1 ? "After one exchange" : "After twenty, with no new data");
  }
  return svg;
}

/// A robot with a poor fix ranges six beacons around it. The first range is too long by `excess`.
Polygon ranged(Svg& svg, const Point<2>& truth, double excess, int at_most, std::size_t ranges = 6) {
  AgentOptions<> options;
  options.method.outliers = {at_most, 10};
  Agent<2> agent = agent_near(truth + Point<2>(0.2, 0.1), {1.2, 1.2}, options);
  svg.polygon(agent.posterior().position, kEarlierSet);
  const std::vector<Point<2>> beacons{{-10, 0}, {0, -10}, {6, 8}, {-8, 6}, {8, -6}, {8, 6}};
  for (std::size_t k = 0; k < ranges; ++k) {
    const double distance = 10 + (k == 0 ? excess : 0);
    const Status status = agent.update(Range{distance, kRangeError}, Posterior<2>::beacon(truth + beacons[k]));
    expect(!is_fault(status), "no fault shows");
    ring_near(svg, truth, truth + beacons[k], distance, distance > 10 ? "crimson" : "#2e8b5755");
  }
  svg.polygon(agent.posterior().position, kSet);
  dot(svg, truth, 0.03);
  return agent.posterior().position;
}

Svg outlier() {
  Svg svg;
  const Point<2> left(0, 0), right(5, 0);
  const Polygon trusting = ranged(svg, left, 0, 0), doubting = ranged(svg, right, 0.9, 2);
  expect(doubting.contains(right) && doubting.area() > trusting.area(), "declared outliers cost only width");
  svg.label(left + Point<2>(-1.2, -2.1), "Six ranges, all trusted");
  svg.label(right + Point<2>(-1.9, -2.1), "Two may be wrong, and one is");
  return svg;
}

Svg broken_bound() {
  Svg svg;
  const Point<2> truth(0, 0);
  expect(!ranged(svg, truth, 0.9, 0, 2).contains(truth), "an outlier that is not declared loses the truth");
  svg.label({-1.9, -2.1}, "A wrong range that nobody declared");
  return svg;
}

}  // namespace

int main(int argc, char** argv) try {
  const std::vector<std::pair<std::string, Svg>> pictures{{"bound", bound_and_variance()},
                                                          {"step", one_step()},
                                                          {"loop", loop()},
                                                          {"outlier", outlier()},
                                                          {"broken", broken_bound()}};
  if (argc < 2) return 0;
  for (const auto& [name, svg] : pictures) {
    const std::string path = argv[1] + ('/' + name + ".svg");
    if (!(std::ofstream(path) << svg.str(700, 280) << std::flush))
      throw std::runtime_error(path + " cannot be written");
  }
} catch (const std::exception& error) {
  std::cerr << "ideas: " << error.what() << '\n';
  return 1;
}
