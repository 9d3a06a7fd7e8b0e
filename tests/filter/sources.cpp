// How an agent tells its neighbours apart, and whom it trusts after a restart.
#include "filter/odometry/cart.hpp"
#include "support/catch.hpp"

using namespace zonoloc;

TEST_CASE("a team blames only the dead radio, whatever the ids") {
  const double speed = GENERATE(0.0, 0.1);
  const std::array<Point<2>, 6> places{{{0, 0}, {5, 0}, {0, 5}, {-9, 1}, {2, -9}, {8, 8}}};
  Team<2> team;
  for (const Point<2>& place : places)
    team.add(Agent<2>(BoundedSpeed{speed}, {4, 0, Box<>::around(place, {0.1, 0.1})}));
  for (int step = 1; step <= 30; ++step) {
    std::vector<Link> links;
    for (std::size_t k = 0; k < 6; ++k) team.agent(k).predict_to(0.01 * step);
    for (std::size_t k = 1; k < 6; ++k)
      links.push_back({0, k, {k == 1 && step > 10 ? 0 : places[k].norm(), {-0.1, 0.1}}});
    const std::vector<LinkStatus>& statuses = team.update(links);
    for (std::size_t k = 1; k < 5; ++k) REQUIRE(statuses[k].agent == Status::ok);
  }
  CHECK(team.agent(0).faulty_sources().size() == 1);
  CHECK(team.posterior(2).sender == 4);
}

TEST_CASE("an agent that stands still is one source while it is surveyed, also through messages") {
  const std::uint32_t id = GENERATE(0U, 7U);
  const bool is_sent = GENERATE(false, true);
  Agent<2> pole(BoundedSpeed{0}, {id});
  Agent<2> cart(BoundedSpeed{0.01}, {1, 0, Box<>::around({10, 0}, {0.1, 0.1})});  // Carried to (0, 10).
  for (int k = 1; k <= 50; ++k) {
    pole.predict_to(0.1 * k);
    cart.predict_to(0.1 * k);
    pole.update(Fix(Sensor::direct(Point<2>(0.1, 0.1)), Point<2>(0.001 * k, 0)));
    Posterior<2> heard = pole.posterior();
    const std::vector<std::uint8_t> bytes = encode(heard);
    if (is_sent) REQUIRE(decode(bytes.data(), bytes.size(), heard) == DecodeStatus::ok);
    cart.update(Range{10, {-0.1, 0.1}}, heard);
    cart.update(Range{std::hypot(20, 10), {-0.1, 0.1}}, Posterior<2>::beacon({20, 0}));
  }
  CHECK(cart.faulty_sources().empty());
  CHECK(cart.posterior().position.contains({0, 10}));
}

TEST_CASE("a restart, and the wary time after it, do not depend on the rate of predictions") {
  const int samples = GENERATE(1, 50);
  const double speed = GENERATE(0.0, 1.0);  // An agent that stands still may have learnt from the wrong set too.
  Agent<2> cart(Odometry{1, 1}, {0, 0, Box<>::symmetric({0.1, 0.1, 0.1})});
  Posterior<2> other{7, 0, speed, false, Polygon(Box<double, 2>::around({-5, 0}, {0.1, 0.1}))};
  const auto step = [&] {
    for (int i = 0; i < samples; ++i) cart.predict_by(other.time += 0.1 / samples, {{0, 0}, 0});
  };
  for (const Status expected : {Status::inconsistent, Status::inconsistent, Status::restarted}) {
    step();
    REQUIRE(cart.update(Range{30, {-0.1, 0.1}}, Posterior<2>::beacon({-10, 0})) == expected);
  }
  for (const Status expected : {Status::skipped, Status::skipped, Status::skipped, Status::ok}) {
    step();
    CHECK(cart.update(Range{25, {-0.1, 0.1}}, other) == expected);
  }
}

TEST_CASE("late ranges end the wary time as timely ones do, however rare the predictions") {
  Agent<2> cart(BoundedSpeed{0.01}, {0, 0, Box<>::symmetric({0.1, 0.1})});
  const Posterior<2> other{7, 9, 0.01, false, Polygon(Box<double, 2>::around({-5, 0}, {0.1, 0.1}))};
  cart.predict_to(10);
  double time = 9;
  for (const Status expected : {Status::inconsistent, Status::inconsistent, Status::restarted, Status::skipped,
                                Status::skipped, Status::skipped, Status::ok})
    CHECK(cart.update_at(time += 0.1, Range{25, {-0.1, 0.1}}, other) == expected);
}

TEST_CASE("the centre and an antenna of an agent that stands still do not outvote a beacon") {
  Agent<2> pole(Odometry{0, 0}, {7, 0, Box<>::symmetric({0, 0, 0})});
  Agent<2> cart(BoundedSpeed{0.01}, {1, 0, Box<>::around({3, 4}, {0.1, 0.1})});
  const Point<2> truth(3, -4);
  for (int k = 1; k <= 30; ++k) {
    pole.predict_to(k);
    cart.predict_to(k);
    for (const double x : {0.0, 0.5}) {
      Range range{(truth - Point<2>(x, 0)).norm(), {-0.1, 0.1}};
      range.other_antenna.x = x;
      cart.update(range, pole.antenna_posterior(range.other_antenna));
    }
    for (const Point<2>& beacon : {Point<2>(10, 0), Point<2>(5, 9)})
      cart.update(Range{(truth - beacon).norm(), {-0.1, 0.1}}, Posterior<2>::beacon(beacon));
  }
  CHECK(cart.posterior().position.contains(truth));
}
