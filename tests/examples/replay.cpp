#include "examples/workshop.hpp"

TEST_CASE("every method keeps the truth of the sample run, and each is narrower than the last") {
  const Workshop shop;
  const Boxes truth = boxes_of(shop.read("run/truth.csv"));
  const double absolute = width_around(shop.output("replay run --method absolute"), truth);
  const double sector = width_around(shop.output("replay run --method sector"), truth);
  CHECK(width_around(shop.output("replay run --method sector-lp"), truth) == Approx(sector).epsilon(1e-7));
  CHECK(sector < 0.9 * absolute);
  CHECK(width_around(shop.output("replay run"), truth) < 0.95 * sector);
  CHECK_THAT(shop.run("replay run").err, mentions("tight: 160 rows of bounds"));
}

TEST_CASE("uav_chain saves a run that replay reads, and overwrites none") {
  const Workshop shop;
  CHECK_THAT(shop.output("uav_chain --runs 1 --seed 9 --save new"), mentions("mesh, tight"));
  CHECK(width_around(shop.output("replay new"), boxes_of(shop.read("new/truth.csv"))) < 2);
  CHECK_THAT(shop.read("uav_chain.svg"), mentions("<polygon"));
  CHECK_THAT(shop.run("uav_chain --runs 1 --save new").err, mentions("exists already"));
}

TEST_CASE("a failure leaves existing files as they were") {
  const Workshop shop;
  shop.write("bounds.csv", "precious");
  std::string command = "replay run --output bounds.csv";
  std::string message;
  SECTION("bad input") {
    shop.edit("run/log.csv", "\n0,fix,uav1", "\n0,fix,uav9");
    message = "log.csv:2: names the unknown agent 'uav9'";
  }
  SECTION("a cycle that shows only half-way") {
    shop.edit("run/log.csv", "\n10,range,uav3,uav1", "\n10,range,uav1,uav3");
    command += " --method sector";
    message = "form a cycle through 'uav";
  }
  SECTION("a report that cannot be written") {
    command += " --report nowhere/report.html";
    message = "nowhere/report.html: cannot be written";
  }
  SECTION("the log as the output") {
    command = "replay run --output run/log.csv";
    message = "is the run's own log.csv";
  }
  const Outcome outcome = shop.run(command);
  CHECK(outcome.code == 1);
  CHECK_THAT(outcome.err, mentions(message));
  CHECK(shop.read("bounds.csv") == "precious");
  CHECK_THAT(shop.output("ls"), !mentions("partial"));
}

TEST_CASE("a jump is inconsistent, or an outlier if those are declared") {
  const Workshop shop;
  shop.edit("run/log.csv", "\n10,range,uav4,uav1,", "\n10,range,uav4,uav1,9");
  const Outcome outcome = shop.run("replay run");
  CHECK(outcome.code == 0);
  CHECK_THAT(outcome.out, mentions("\n10,uav4,inconsistent,") && mentions("range to uav1 at 10: inconsistent"));
  CHECK_THAT(outcome.err, mentions("the data contradict the declared bounds"));
  CHECK_THAT(shop.output("replay run --check-bounds"),
             mentions("Broken bounds:\n  uav4: range_error") && mentions("\"at_most\": 2"));

  shop.edit("run/team.json", "\"agents\"", R"("outliers": {"at_most": 1, "in_any": 20}, "agents")");
  const std::string bounds = shop.output("replay run");
  CHECK(width_around(bounds, boxes_of(shop.read("run/truth.csv"))) < 2);
  CHECK_THAT(bounds, mentions("range to uav1 at 10: outlier"));
  CHECK_THAT(shop.output("replay run --check-bounds"),
             mentions("outliers: 1 in all") && mentions("No declared bound is broken"));
  CHECK_THAT(shop.run("replay run --method sector").err, mentions("no guarantee with outliers"));
}

TEST_CASE("the bounds check measures errors that are known by hand") {
  const Workshop shop;
  shop.write("run/team.json", R"({"dimensions": 2, "range_error": [-0.1, 0.1], "agents": [
    {"name": "mast", "motion": {"model": "fixed", "position": [0, 0]}},
    {"name": "cart", "motion": {"model": "bounded_speed", "max_speed": 2}, "fix_error": [1, 1],
     "initial": {"lower": [0, 0], "upper": [1, 1]}}]})");
  shop.write("run/log.csv",
             "time,kind,agent,other,range,x,y\n0,range,cart,mast,5.5,,\n0.5,fix,cart,,,4,8\n1,range,cart,mast,9.5,,\n9,"
             "range,cart,mast,1,,\n");
  shop.write("run/truth.csv", "time,agent,x,y\n0,cart,3,4\n1,cart,6,8\n");
  const std::string text = shop.output("replay run --check-bounds");
  for (const char* expected :
       {"cart: range_error: [-0.5, 0.5] in 2 ranges", "cart: fix_error: up to [0.5, 2]", "cart: max_speed: up to 5;",
        "cart: initial: the true start is outside", "\"range_error\": [-0.6, 0.6]", "\"max_speed\": 6\n",
        "1 rows use interpolated truth", "1 rows have no truth", "no proof for the next"}) {
    CHECK_THAT(text, mentions(expected));
  }
  CHECK(text.rfind("Verdict: the declared bounds do not hold", 0) == 0);
  CHECK_THAT(shop.output("replay run --check-bounds --margin 1"), mentions("\"range_error\": [-1, 1]"));
}

TEST_CASE("the bounds check finds too small a process noise, with or without true velocities") {
  const Workshop shop;
  if (GENERATE(false, true)) shop.edit("run/truth.csv", "vx,vy", "u,v");
  CHECK_THAT(shop.output("replay run --check-bounds"), mentions("No declared bound is broken"));
  shop.edit("run/team.json", "\"noise\": [0.1, 0.1, 0.1, 0.1]", "\"noise\": [0.05, 0.05, 0.05, 0.05]");
  CHECK_THAT(shop.output("replay run --check-bounds"), mentions("Broken bounds:\n  uav1: noise"));
}

TEST_CASE("the bounds check claims nothing that sparse truth cannot show, and sees a misplaced beacon") {
  const Workshop shop;
  shop.write("run/team.json", R"({"dimensions": 2, "range_error": [-0.1, 0.1], "agents": [
    {"name": "mast", "motion": {"model": "fixed", "position": [0, 0]}},
    {"name": "cart", "motion": {"model": "bounded_speed", "max_speed": 2}}]})");
  shop.write("run/log.csv", "time,kind,agent,other,range\n0,range,cart,mast,5\n5,range,cart,mast,9\n");
  shop.write("run/truth.csv", "time,agent,x,y\n0,cart,3,4\n10,cart,3,4\n0,mast,0,2\n");
  CHECK_THAT(shop.output("replay run --check-bounds"),
             mentions("max_speed: not checked") && !mentions("\"max_speed\"") && mentions("may break bounds unseen") &&
                 mentions("mast: position: the truth is up to 2 away"));
}
