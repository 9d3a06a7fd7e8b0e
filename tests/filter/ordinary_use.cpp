// Random teams with all that ordinary use brings: unequal clocks, bursts, gaps, resets and tilts.
#include "filter/odometry/cart.hpp"
#include "support/catch.hpp"

using namespace zonoloc;

namespace {

/// It circles at its top speed and turn rate, and leans as far as it may.
template <int Dim>
struct Circler {
  static constexpr double kSpeed = 1, kTurnRate = 0.5, kTilt = 0.3, kDelay = 0.04, kMaxGap = 0.2;
  static constexpr double kPlay = 1.000001;

  explicit Circler(Random& random)
      : middle(4 * random.vector(Dim)),
        phase(random.uniform(-4, 4)),
        antenna{0.3 * random.uniform(), 0.3 * random.uniform(), 0.4},
        model(random.integer(0, 3)) {}

  [[nodiscard]] Agent<Dim> agent() const {
    const AgentOptions<> options{0, 0, {}, {16}, 3, kTilt * kPlay};
    if (model == 0) return Agent<Dim>(BoundedSpeed{kSpeed * kPlay}, options);
    if (model == 1) return Agent<Dim>(BoundedAcceleration{kSpeed * kTurnRate * kPlay, kSpeed * kPlay}, options);
    return Agent<Dim>(Odometry{kSpeed * kPlay,
                               kTurnRate * kPlay,
                               {1e-6, 0, kSpeed * kDelay * kPlay},
                               {1e-6, 0, kTurnRate * kDelay * kPlay},
                               kMaxGap},
                      options);
  }

  [[nodiscard]] Pose<Dim> pose(double time) const {
    const double angle = phase + kTurnRate * time;
    return {middle + Cart<Dim>::turned(kSpeed / kTurnRate * Point<Dim>::UnitX(), angle), angle + M_PI / 2};
  }

  [[nodiscard]] Point<3> antenna_at(double time) const {
    const double pitch = kTilt * std::sin(40 * time + phase);
    const double roll = std::acos(std::cos(kTilt) / std::cos(pitch)) * (std::sin(23 * time) > 0 ? 1 : -1);
    Point<3> place = Cart<3>::turned(tilted({antenna.x, antenna.y, antenna.z}, pitch, roll), pose(time).heading);
    place.head<Dim>() += pose(time).position;
    return place;
  }

  /// Brings the agent to a time, which may end on a late sample.
  void advance(Agent<Dim>& agent, double time, Random& random) {
    if (model < 2 || time < silent_until) {
      agent.predict_to(named = time);
      return;
    }
    if (random.chance(0.03)) {
      // What the odometry reports across a gap may be any plausible step.
      silent_until = time + 2 * kMaxGap;
      origin += 0.2 * random.vector(Dim);
      agent.predict_to(named = time);
      return;
    }
    if (random.chance(0.05)) {
      origin += 0.05 * random.vector(Dim);
      agent.reset_odometry();
    }
    const bool is_late = random.chance(0.3);
    if (is_late) agent.predict_to(time);
    named = time - (is_late ? 0.01 : 0);
    for (const double delay : {kDelay, 0.0, -kDelay}) {
      if (delay != 0 && random.chance(0.5)) continue;
      sampled = std::max(sampled, named - delay);
      const Pose<Dim> then = pose(sampled);
      REQUIRE_FALSE(is_fault(agent.predict_by(named, {then.position - origin, then.heading})));
    }
  }

  Point<Dim> middle;
  double phase;
  Offset antenna;
  int model;
  Point<Dim> origin = Point<Dim>::Zero();
  double silent_until = 0;
  double sampled = 0;  ///< The true time of its latest sample.
  double named = 0;    ///< The time of its latest prediction.
};

}  // namespace

TEMPLATE_TEST_CASE_SIG("teams in ordinary use lose no state, and have no fault", "", ((int Dim), Dim), 2, 3) {
  const unsigned seed = GENERATE(range(0U, Dim == 2 ? 24U : 6U));
  Random random(seed);
  Team<Dim> team;
  std::vector<Circler<Dim>> robots;
  for (int i = 0; i < 3; ++i) team.add(robots.emplace_back(random).agent());
  for (int i = 0; i < 4; ++i) team.add_beacon(mast<Dim>(i));
  for (int step = 1; step <= 80; ++step) {
    CAPTURE(seed, step);
    std::vector<Link> links;
    for (std::size_t i = 0; i < 3; ++i) {
      robots[i].advance(team.agent(i), 0.1 * step + random.uniform(-0.04, 0.04), random);
      for (const std::size_t other : {(i + 1) % 3, 3 + static_cast<std::size_t>(step % 4)}) {
        const bool is_late = random.chance(0.2);
        const double time = robots[i].named - (is_late ? 0.05 : 0);
        Point<3> far = other < 3 ? robots[other].antenna_at(time) : Point<3>::Zero();
        if (other >= 3) far.head<Dim>() = mast<Dim>(step);
        Range range{(robots[i].antenna_at(time) - far).norm() + (random.chance(0.5) ? 0.0199 : -0.0199), {-0.02, 0.02}};
        range.antenna = robots[i].antenna;
        if (other < 3) range.other_antenna = robots[other].antenna;
        links.push_back({i, other, range, is_late ? std::optional(time) : std::nullopt});
      }
    }
    for (const LinkStatus& status : team.update(links))
      REQUIRE_FALSE((is_fault(status.agent) || is_fault(status.other)));
    for (std::size_t i = 0; i < 3; ++i) {
      const double time = team.posterior(i).time;
      REQUIRE(team.posterior(i).position.contains(robots[i].pose(time).position));
      REQUIRE(holds(team.agent(i).heading(), robots[i].pose(time).heading));
      if (robots[i].model < 2) continue;
      REQUIRE(team.agent(i)
                  .antenna_posterior(robots[i].antenna)
                  .position.contains(robots[i].antenna_at(time).template head<Dim>()));
    }
  }
  for (std::size_t i = 0; i < 3; ++i) CHECK(team.posterior(i).position.interval_hull().width() < (Dim == 2 ? 3 : 10));
}
