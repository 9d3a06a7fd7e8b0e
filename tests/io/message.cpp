#include "io/fuzz_message.hpp"
#include "support/catch.hpp"
#include "support/random.hpp"

using namespace zonoloc;

namespace {

template <int Dim>
Posterior<Dim> round_posterior(Random& random, int cuts) {
  const Point<Dim> center = (random.chance(0.5) ? 5e6 : 1) * random.vector(Dim);
  const double size = std::pow(10, random.uniform(-3, 3));
  Posterior<Dim> posterior{7, 1671300425.314, 0.7, true,
                           Polytope<Dim>(Box<double, Dim>::around(center, Point<Dim>::Constant(size)))};
  for (int k = 0; k < cuts; ++k) {
    const Point<Dim> normal = random.direction(Dim);
    posterior.position.cut({normal, normal.dot(center) + size * random.uniform(0.7, 0.72)});
  }
  return posterior;
}

template <int Dim = 2>
DecodeStatus status_of(const std::vector<std::uint8_t>& bytes) {
  Posterior<Dim> posterior;
  return decode(bytes.data(), bytes.size(), posterior);
}

template <int Dim>
Posterior<Dim> received(const std::vector<std::uint8_t>& bytes) {
  Posterior<Dim> posterior;
  REQUIRE(decode(bytes.data(), bytes.size(), posterior) == DecodeStatus::ok);
  return posterior;
}

std::vector<std::uint8_t> from_hex(const std::string& text) {
  std::vector<std::uint8_t> bytes;
  for (std::size_t i = 0; i < text.size(); i += 2)
    bytes.push_back(static_cast<std::uint8_t>(std::stoi(text.substr(i, 2), nullptr, 16)));
  return bytes;
}

}  // namespace

TEMPLATE_TEST_CASE_SIG("a message fits its budget and only grows the set", "", ((int Dim), Dim), 2, 3) {
  Random random(1);
  for (int trial = 0; trial < 100; ++trial) {
    const auto sent = round_posterior<Dim>(random, random.integer(0, 60));
    const auto& shape = detail::local_of(sent.position);
    for (const std::size_t budget : {64U, 100U, Dim == 2 ? 256U : 1024U}) {
      const auto bytes = encode(sent, budget);
      REQUIRE(bytes.size() <= budget);
      const auto back = received<Dim>(bytes);
      CHECK((back.sender == 7 && back.time == sent.time && back.has_outliers));
      CHECK((back.max_speed >= 0.7 && back.max_speed < 0.7000001));
      for (int k = 0; k < 30; ++k) {
        const Point<Dim> d =
            k < 10 ? shape.facets().list()[static_cast<std::size_t>(k) % shape.facets().list().size()].normal
                   : Point<Dim>(random.direction(Dim));
        const double growth =
            detail::local_of(back.position).support(d, shape.origin()) - shape.support(d, shape.origin());
        REQUIRE(growth >= -4 * shape.facets().slack());
        if (budget >= 256) CHECK(growth <= 1e-3 * shape.box().width());
      }
    }
  }
}

TEST_CASE("points and unknown positions have messages too") {
  const auto beacon = received<2>(encode(Posterior<2>::beacon({0.1, 5e6})));
  CHECK(beacon.position.contains({0.1, 5e6}));
  CHECK(beacon.position.interval_hull().width() == 0);
  CHECK(beacon.max_speed == 0);
  const auto unknown = received<3>(encode(Posterior<3>()));
  CHECK(unknown.position.contains({1e300, -1e300, 0}));
  CHECK(std::isinf(unknown.max_speed));
  CHECK_THROWS_WITH(encode(beacon, 63), mentions("budget"));
}

// These bytes stand for what users have stored. They must decode for ever.
TEST_CASE("messages of version 1 decode") {
  const auto plane =
      received<2>(from_hex("5a0102010201000000000000000029400000003f00000000000024400000803f000000"
                           "0000003440000000400030008070c5eb8a"));
  CHECK((plane.sender == 258 && plane.time == 12.5 && plane.max_speed == 0.5 && plane.has_outliers));
  CHECK(plane.position.interval_hull().lower().isApprox(Point<2>(9, 18)));
  CHECK(plane.position.area() == Approx(4));
  CHECK(plane.position.contains({9, 22}));
  CHECK_FALSE(plane.position.contains({10.1, 20}));

  const auto space =
      received<3>(from_hex("5a0105010100000000000000000000000000000000000000000000000000803f000000"
                           "00000000000000803f00000000000000000000803f0020005c008030b33328"));
  CHECK((space.sender == 1 && std::isinf(space.max_speed) && !space.has_outliers));
  CHECK(space.position.contains({0.5, 0, 0.25}));
  CHECK_FALSE(space.position.contains({0.5, 0, 0.24}));
}

TEST_CASE("messages of version 2 decode") {
  const auto posterior =
      received<2>(from_hex("5a02c0000300000000000000000000400000803f00000000000024400000803f"
                           "0000000000003440000000400000003f000080bf000000400000803e2b241278"));
  CHECK((posterior.sender == 3 && posterior.time == 2 && posterior.max_speed == 1 && posterior.max_tilt == 0.25));
  CHECK((posterior.antenna.x == 0.5 && posterior.antenna.y == -1 && posterior.antenna.z == 2));
  CHECK(posterior.position.interval_hull().upper().isApprox(Point<2>(11, 22)));
}

TEMPLATE_TEST_CASE_SIG("a message says which point it is about, in any budget", "", ((int Dim), Dim), 2, 3) {
  Random random(4);
  for (int trial = 0; trial < 60; ++trial) {
    auto sent = round_posterior<Dim>(random, 8);
    CHECK(encode(sent)[1] == 1);
    const Point<3> antenna = random.vector(3);
    sent.antenna = {antenna.x(), antenna.y(), antenna.z()};
    sent.max_tilt = trial % 2 * 0.3;
    for (const std::size_t budget : {64U, 72U, 76U, 256U}) {
      const auto bytes = encode(sent, budget);
      REQUIRE(bytes.size() <= budget);
      const auto back = received<Dim>(bytes);
      CHECK((back.max_tilt >= sent.max_tilt && back.max_tilt < sent.max_tilt + 1e-7));
      // However the body is turned, the point that is named is this far from the true antenna.
      const double apart = (Point<3>(back.antenna.x, back.antenna.y, back.antenna.z) - antenna).norm();
      if (Dim == 2 || budget >= 76) CHECK(apart < 1e-6);
      for (const Point<Dim>& corner : sent.position.vertices()) {
        const Point<Dim> inner = corner + 1e-6 * (sent.position.center() - corner);
        REQUIRE(back.position.contains(inner + apart * random.direction(Dim)));
      }
    }
  }
}

TEST_CASE("damaged messages are refused by name") {
  Random random(2);
  const auto good = encode(round_posterior<2>(random, 10));
  for (std::size_t size = 0; size < good.size(); ++size) {
    CHECK(status_of({good.data(), good.data() + size}) == DecodeStatus::truncated);
  }
  for (std::size_t bit = 32; bit < 8 * good.size(); ++bit) {
    auto bytes = good;
    bytes[bit / 8] ^= static_cast<std::uint8_t>(1U << bit % 8);
    CHECK(status_of(bytes) == DecodeStatus::corrupt);
  }
  const auto with = [&](std::size_t index, std::initializer_list<std::uint8_t> values) {
    auto bytes = good;
    std::copy(values.begin(), values.end(), &bytes[index]);
    reseal(bytes);
    return status_of(bytes);
  };
  CHECK(with(1, {3}) == DecodeStatus::unknown_version);
  CHECK(with(1, {2}) == DecodeStatus::corrupt);  // Version 2 has an antenna or a tilt.
  CHECK(with(3, {255}) == DecodeStatus::truncated);
  CHECK(with(3, {0}) == DecodeStatus::oversized);
  for (const std::size_t field : {14U, 18U, 26U, 30U}) CHECK(with(field, {0xFF, 0x7F}) == DecodeStatus::non_finite);
  CHECK(status_of(std::vector<std::uint8_t>(1 << 20, 'Z')) == DecodeStatus::oversized);
  CHECK(status_of<3>(good) == DecodeStatus::wrong_dimension);
}

TEMPLATE_TEST_CASE_SIG("seeded fuzzing of the decoder", "", ((int Dim), Dim), 2, 3) {
  Random random(3);
  for (int trial = 0; trial < 3000; ++trial) {
    auto sent = round_posterior<Dim>(random, 3);
    sent.antenna.x = trial % 2;
    sent.max_tilt = trial % 3;
    auto bytes = encode(sent);
    for (int k = random.integer(1, 4); k > 0; --k) {
      bytes.data()[random.integer(0, static_cast<int>(bytes.size()) - 1)] =
          static_cast<std::uint8_t>(random.integer(0, 255));
    }
    reseal(bytes);
    CAPTURE(trial);
    REQUIRE(decodes_safely<Dim>(bytes));
  }
}

TEMPLATE_TEST_CASE_SIG("a codec gives the messages of encode and decode, and nothing of a bad one", "",
                       ((int Dim), Dim), 2, 3) {
  Random random(9);
  Posterior<Dim> posterior{7, 2.5, 1, false, Polytope<Dim>(Box<double, Dim>::symmetric(Point<Dim>::Constant(2)))};
  for (int k = 0; k < 40; ++k) posterior.position.cut({random.direction(Dim), 1});
  posterior.antenna.x = 0.25;
  const auto budget = GENERATE(std::size_t{80}, std::size_t{300});
  Codec<Dim> codec(budget);
  CHECK_FALSE(codec.posterior().position.interval_hull().is_bounded());

  std::vector<std::uint8_t> frame(400);
  frame.resize(codec.encode(posterior, frame.data(), frame.size()));
  CHECK(frame == encode(posterior, budget));
  Posterior<Dim> plain;
  REQUIRE(decode(frame.data(), frame.size(), plain) == DecodeStatus::ok);
  REQUIRE(codec.decode(frame.data(), frame.size()) == DecodeStatus::ok);
  CHECK(encode(codec.posterior()) == encode(plain));

  // One that is longer than its budget, and has no antenna.
  posterior.antenna = {};
  frame = encode(posterior, 1000);
  REQUIRE(codec.decode(frame.data(), frame.size()) == DecodeStatus::ok);
  CHECK(codec.posterior().antenna.x == 0);
  for (const Point<Dim>& corner : posterior.position.vertices())
    CHECK(codec.posterior().position.contains(0.999999 * corner));
  CHECK(codec.encode(posterior, frame.data(), 64) <= 64);
  CHECK_THROWS_WITH(codec.encode(posterior, frame.data(), 63), mentions("room"));

  CHECK(codec.decode(frame.data(), 10) == DecodeStatus::truncated);
  CHECK(codec.posterior().sender == 0);
  CHECK_FALSE(codec.posterior().position.interval_hull().is_bounded());
}
