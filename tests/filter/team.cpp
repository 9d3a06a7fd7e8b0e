#include "support/catch.hpp"
#include "zonoloc/zonoloc.hpp"

using namespace zonoloc;

namespace {

/// Agents on the x axis, 10 m apart. Anchors know where they are, and the others to within 1 m.
template <class Method>
Team<2, Method> line_team(std::size_t size, const std::vector<std::size_t>& anchors) {
  Team<2, Method> team;
  for (std::size_t i = 0; i < size; ++i) {
    const double error = std::count(anchors.begin(), anchors.end(), i) > 0 ? 0 : 1;
    team.add(Agent<2, Method>(BoundedSpeed{1},
                              {0, 0, Box<>::around(Point<2>(10.0 * static_cast<double>(i), 0), Point<2>(error, 0))}));
  }
  return team;
}

Link exact_link(std::size_t agent, std::size_t other) {
  return {agent, other, {10 * std::abs(static_cast<double>(agent) - static_cast<double>(other)), {0, 0}}};
}

}  // namespace

TEMPLATE_TEST_CASE("anchors reach the ends of their trees in one step, in any order of links", "", Tight, Sector) {
  auto team = line_team<TestType>(8, {0, 7});
  team.update(
      {exact_link(3, 2), exact_link(5, 6), exact_link(4, 1), exact_link(2, 1), exact_link(6, 7), exact_link(1, 0)});
  for (std::size_t i = 0; i < 8; ++i) CHECK(team.posterior(i).position.interval_hull().width() < 0.05);
}

TEST_CASE("the paper's method refuses cycles and strangers before it changes anything") {
  auto team = line_team<Sector>(4, {0});
  CHECK_THROWS_WITH(team.update({exact_link(1, 0), exact_link(1, 3), exact_link(2, 1), exact_link(3, 2)}),
                    mentions("cycle"));
  CHECK_THROWS_WITH(team.update({exact_link(1, 0), exact_link(2, 9)}), mentions("member 9, which is unknown"));
  CHECK_THROWS_WITH(team.update({exact_link(1, 1)}), mentions("different"));
  CHECK(team.agent(1).state_box().width() == Approx(2));
  CHECK(team.update({exact_link(1, 0)})[0].agent == Status::ok);
  CHECK_THROWS_WITH(team.agent(team.add_beacon({0, 0})), mentions("agent"));
}

TEST_CASE("a very long chain is ordered from its anchor") {
  std::vector<Link> links;
  for (std::size_t i = 200'000; i > 0; --i) links.push_back(exact_link(i, i - 1));
  Schedule<Sector> schedule;
  const auto& exchanges = schedule.plan(links, 200'001);
  REQUIRE(exchanges.size() == links.size());
  CHECK(std::is_sorted(exchanges.begin(), exchanges.end(),
                       [](const auto& a, const auto& b) { return a.receiver < b.receiver; }));
}
