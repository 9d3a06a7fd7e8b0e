#include "localizer/yard.hpp"

TEST_CASE("a mistake in a declaration is named") {
  const auto check = [](const char* cause, void (*spoil)(Declaration&)) {
    Declaration team = Yard<2>().team;
    spoil(team);
    CHECK_THROWS_WITH(Localizer<2>(team), mentions(cause));
  };
  check("has 3 dimensions", [](Declaration& team) { team.dimensions = 3; });
  check("range_error", [](Declaration& team) { team.range_error = {1, -1}; });
  check("max_delay", [](Declaration& team) { team.max_delay = -1; });
  check("in_any", [](Declaration& team) { team.outliers = {2, 2}; });
  check("corners", [](Declaration& team) { team.fences[0].corners.resize(2); });
  check("max_speed", [](Declaration& team) { team.members[0].motion = BoundedSpeed{NAN}; });
  check("'robot': noise", [](Declaration& team) { team.members[0].motion = Declaration::DoubleIntegrator{1}; });
  check("'robot': fix_error", [](Declaration& team) { team.members[0].fix_error = {1}; });
  check("'robot': initial", [](Declaration& team) { team.members[0].initial = Box<>::whole(5); });
  check("'beacon0': every member needs a height", [](Declaration& team) { team.members[0].height = Interval{}; });
}

TEST_CASE("a mistake in the options or in a question is named") {
  Declaration team = Yard<2>(Model::odometry).team;
  CHECK_THROWS_WITH(Localizer<2>(team, {1}), mentions("only_member"));
  CHECK_THROWS_WITH(Localizer<2>(team, {{}, Tight{32, {1, 5}}}), mentions("outliers belong in the declaration"));
  CHECK_THROWS_WITH(Localizer<2>(team, {}, Models<BoundedSpeed>{}), mentions("'robot' is not among the Models"));
  CHECK_THROWS_WITH((Localizer<2, Sector>(team)), mentions("'robot' needs the Tight method"));

  Localizer<2> localizer(team);
  CHECK_THROWS_WITH(localizer.ask(NAN, 0), mentions("time"));
  CHECK_THROWS_WITH(localizer.ask(0, team.find("nobody")), mentions("member"));
  CHECK_THROWS_WITH(localizer.agent(1), mentions("member"));
  CHECK(localizer.ask(0, 1).fences[0] == Verdict::outside);
}
