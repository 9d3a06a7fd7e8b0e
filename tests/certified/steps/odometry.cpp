// The steps of the odometry's sets.
#include "certified/steps/common.hpp"
#include "zonoloc/filter/detail/odometry/odometer.hpp"
#include "zonoloc/filter/detail/odometry/pose_sets.hpp"
#include "zonoloc/filter/detail/odometry/sample_follower.hpp"

using namespace zonoloc;
using detail::Ball;
using exact::Real;

TEST_CASE("wrapped angles and turned vectors hold their exact values") {
  Random random(130);
  const detail::Directions directions(8);
  detail::SupportPolygon polygon(directions);
  for (int trial = 0; trial < 200; ++trial) {
    const Ball angles{any_sign(random) * any_size(random, -1, 9), trial % 2 * any_size(random, -3, 0.5)};
    const Real end = Real(angles.middle) + any_sign(random) * angles.radius;
    REQUIRE(exact::holds_angle(detail::wrapped(angles), end));

    const Point<2> v = any_point(random, any_size(random));
    const Ball arc{random.uniform(-4, 4), angles.radius};
    const detail::Disc turned = detail::rotated(v, arc.middle);
    REQUIRE((exact::Vector(v).turned(arc.middle) - turned.center).is_within(turned.radius));

    const exact::Vector tip = exact::Vector(v).turned(Real(arc.middle) + any_sign(random) * arc.radius);
    const detail::Disc disc = detail::disc_around_arc(v, arc);
    REQUIRE((tip - disc.center).is_within(disc.radius));

    const double radius = trial % 3 == 0 ? 0 : any_size(random);
    detail::SweptVector(v, arc.radius).write(polygon, directions, arc.middle, radius);
    for (std::size_t k = 0; k < directions.size(); ++k)
      REQUIRE(tip.dot(directions[k]) + radius * exact::Vector(directions[k]).length() <= polygon[k]);
  }
}

TEST_CASE("a heading on the border of two cells is in both, and is followed through every change of grid") {
  Random random(131);
  for (int trial = 0; trial < 150; ++trial) {
    const int capacity = random.integer(16, 70);
    detail::HeadingGrid grid(static_cast<std::size_t>(capacity));
    grid.reset(Interval::whole());
    const int cell = random.integer(1, capacity - 1);
    const auto slot = static_cast<std::size_t>(cell);
    Real heading = 2 * exact::pi() * cell / capacity;
    REQUIRE((exact::holds_angle(grid.arc(slot - 1), heading) && exact::holds_angle(grid.arc(slot), heading)));

    // Only the cell above the border is kept, and every turn errs downward, so the heading stays on its edge.
    std::vector<bool> alive(static_cast<std::size_t>(capacity));
    alive[slot] = true;
    const auto is_alive = [&](std::size_t k) -> bool { return alive[k]; };
    for (int step = 0; step < 6; ++step) {
      const Ball turn{random.uniform(-3, 3), any_size(random, -6, 0)};
      heading += Real(turn.middle) - turn.radius;
      grid.turn(turn);
      grid.adapt(is_alive, [&](const detail::HeadingGrid::Sources& sources) {
        const std::vector<bool> before = std::exchange(alive, std::vector<bool>(alive.size()));
        for (std::size_t k = 0; k < sources.size(); ++k) {
          for (std::size_t from = sources[k].begin; from < sources[k].end; ++from)
            alive[k] = alive[k] || before[from % before.size()];
        }
      });
      CAPTURE(trial, step);
      REQUIRE(exact::holds_angle(grid.cover(is_alive), heading));
      const double nearby = heading.get_d();
      const detail::SlotRun run = grid.slots_meeting({nearby, exact::above(abs(heading - nearby))});
      bool is_found = false;
      for (std::size_t k = run.begin; k < run.end; ++k)
        is_found |= alive[k % alive.size()] && exact::holds_angle(grid.arc(k % alive.size()), heading);
      REQUIRE(is_found);
    }
  }
}

TEST_CASE("gathered steps and a volume's lag hold the exact sum of their steps") {
  Random random(132);
  detail::GatheredMotion gathered(detail::Directions(8));
  for (int trial = 0; trial < 100; ++trial) {
    gathered.clear();
    detail::VolumeLag<3> lag;
    exact::Vector shift(0, 0);
    Real turn = 0;
    Real error = 0;
    // Short steps after a long one, so that the sums round by more than the turns do.
    for (int k = 0; k < 60; ++k) {
      const detail::PoseStep<2> step{any_point(random, k == 0 ? 1e3 : 1e-3), trial % 2 * any_size(random), {}};
      gathered.add(step);
      lag.add({{0, 0, step.shift.x()}, step.error, {}}, {});
      shift = shift + step.shift;
      error += step.error;
    }
    REQUIRE((shift - gathered.total().shift).length() + error <= gathered.total().error);
    REQUIRE(abs(shift.x - lag.shift.z()) + error <= lag.radius);

    gathered.clear();
    shift = {0, 0};
    for (int k = 0; k < 4; ++k) {
      const detail::PoseStep<2> step{any_point(random, 1), 0, {random.uniform(-3, 3), trial % 2 * 1e-9}};
      gathered.add(step);
      shift = shift + exact::Vector(step.shift).turned(turn);
      turn += Real(step.turn.middle) + step.turn.radius;
    }
    REQUIRE((shift - gathered.total().shift).is_within(gathered.total().error));
    REQUIRE(exact::holds_angle(gathered.total().turn, turn));
  }
}

TEST_CASE("a step between two samples holds the exact one with all its drift") {
  Random random(133);
  for (int trial = 0; trial < 300; ++trial) {
    const double drift = trial % 2 * any_size(random, -2, 3);
    const Odometry model{1e9, 1e9, {trial % 4 == 1 ? drift : 0, drift, 0}, {trial % 4 == 1 ? drift : 0, drift, 0}};
    detail::SampleFollower<2> follower(model);
    const Pose<2> from{any_point(random, 10), any_sign(random) * any_size(random, -3, 3)};
    const Pose<2> to{any_point(random, 1), from.heading + random.uniform()};
    follower.follow(0, from);
    const auto motion = follower.follow(1, to).motion;
    REQUIRE(motion);
    const exact::Vector step = (exact::Vector(to.position) - from.position).turned(-from.heading);
    REQUIRE((step - motion->shift).length() + model.position_error.per_metre * step.length() + drift <= motion->error);
    const Real turn = Real(to.heading) - from.heading;
    REQUIRE(abs(turn - motion->turn.middle) + model.heading_error.per_radian * abs(turn) + drift <=
            motion->turn.radius);
  }
}

TEST_CASE("an odometer adds up steps that are too short to change its sum") {
  detail::Odometer odometer(1e9);
  for (int k = 0; k <= 200; ++k) odometer.add(k, k < 200 ? 0x1p-54 : 1);
  CHECK(1 + 199 * Real(0x1p-54) <= odometer.change_between(0, 200, 0));
}

TEST_CASE("ranges, bearings and oblique fixes keep a pose that is on the edge of everything") {
  Random random(134);
  detail::PoseSets<2> sets(Tight{8});
  detail::PoseFrame<2> frame(sets.directions(), sets.capacity());
  detail::SliceContractor<2> contractor = sets.make_contractor();
  detail::PoseSet<2> set = sets.blank();
  for (int trial = 0; trial < 400; ++trial) {
    // The truth is a corner of the set, or all of it. Its heading is that of the first slot's arc, or its end.
    const Point<2> x = any_point(random, trial % 2 == 0 ? 1 : 5e6);
    const double heading = random.uniform(-3, 3);
    frame.reset(set, {x, x + Point<2>::Constant(trial % 3 == 0 ? 0 : any_size(random, -9, 0))}, {heading, heading});
    const Ball arc = frame.grid().arc(0);
    const Real true_heading = Real(arc.middle) + random.integer(-1, 1) * arc.radius;
    const exact::Vector local = exact::Vector(x) - frame.origin();

    detail::LocalPolytope<2> beacon;
    const Point<2> place = x + any_point(random, any_size(random, -1, 4));
    beacon.reset({place, place});
    Range range;
    range.antenna = trial % 4 == 0 ? Offset{} : Offset{random.uniform(), random.uniform()};
    const exact::Vector sight = place - (x + exact::Vector(range.antenna.x, range.antenna.y).turned(true_heading));
    range.error = exact::around(-sight.length());
    if (trial % 5 < 2) {
      const double rough = std::atan2(sight.y.get_d(), sight.x.get_d());
      const exact::Vector rest = sight.turned(-rough);  // Its angle is so small that it equals its tangent.
      range.body_bearing = {0, exact::around(true_heading - rough - rest.y / rest.x)};
    }
    const detail::RangeConstraint<2> constraint(range, beacon, 0);
    CAPTURE(trial);
    contractor.prepare(constraint, frame.grid(), set.slices, frame.origin(), {0, 0});
    sets.narrow(set, frame, {0, 0}, detail::RingContractor<2>(constraint), contractor);
    REQUIRE(holds(set.slices[0], sets.directions(), local));

    const Point<2> normal = any_point(random, 10);
    const Interval value = exact::around(exact::Vector(x).dot(normal));
    const Sensor sensor(Eigen::RowVector3d(normal.x(), normal.y(), 0),
                        Box<>(Eigen::VectorXd{{-value.upper}}, Eigen::VectorXd{{-value.lower}}));
    sets.narrow(set, frame, {0, 0}, Fix(sensor, Eigen::VectorXd::Zero(1)));
    REQUIRE(holds(set.slices[0], sets.directions(), local));
  }
}

TEST_CASE("the hulls of runs of slices are those of their slices, one by one") {
  Random random(135);
  const detail::Directions directions(8);
  constexpr std::size_t kCapacity = 70;
  detail::Slices slices(directions, kCapacity);
  detail::RunHulls hulls(directions, kCapacity);
  detail::SupportPolygon hull(directions);
  for (int trial = 0; trial < 100; ++trial) {
    if (trial % 10 == 0) {
      for (detail::SupportPolygon& slice : slices) set_disc(slice, directions, {any_point(random, 9), 1});
      hulls.forget();
    }
    const auto begin = static_cast<std::size_t>(random.integer(0, kCapacity - 1));
    const std::size_t end = begin + static_cast<std::size_t>(random.integer(1, kCapacity));
    detail::SupportPolygon plain(directions);
    for (std::size_t slot = begin; slot < end; ++slot) plain.unite(slices[slot % kCapacity]);
    hulls.write_hull(slices, {begin, end}, hull);
    REQUIRE_FALSE((hull.sticks_out_of(plain, 0) || plain.sticks_out_of(hull, 0)));
  }
}
