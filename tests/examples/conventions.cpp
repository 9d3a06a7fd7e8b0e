// Logs as drivers write them give the same sets as logs in the project's own form.
#include "examples/drive.hpp"

TEST_CASE("odometry and compasses in other conventions give the same sets") {
  const Workshop shop;
  using Moment = Drive::Moment;
  Drive drive;
  drive.write(shop);
  const Boxes truth = boxes_of(shop.read("run/truth.csv"));
  double plain = width_around(shop.output("replay run"), truth);
  double tolerance = 0.02;
  const auto mirrored = [](Moment s) { return Moment{s.time, std::conj(s.place), -s.heading, s.speed, -s.turn_rate}; };
  const auto with_quaternion = [](const Moment& s) {
    return Drive::cells({s.place.real(), s.place.imag()}) + ',' + Drive::quaternion(s.heading);
  };
  const auto with_compass = [&] {
    drive.fix = [](const Moment& s) { return ",," + Drive::cells({s.heading}); };
    drive.write(shop);
    plain = width_around(shop.output("replay run"), truth);
  };
  SECTION("quaternions, in fixes and the truth too") {
    with_compass();
    drive.columns = drive.truth_columns = "x,y,qx,qy,qz,qw";
    drive.odometry = drive.truth = with_quaternion;
    drive.fix = [](const Moment& s) { return ",," + Drive::quaternion(s.heading); };
  }
  SECTION("NED") {
    drive.motion_keys = R"("frame": "NED", )";
    drive.odometry = [&](const Moment& s) { return Drive::pose(mirrored(s)); };
  }
  SECTION("degrees from north") {
    with_compass();
    drive.team_keys = R"("units": {"angle": "deg"}, )";
    drive.cart_keys = R"("compass": "clockwise_from_north", )";
    drive.odometry = [](const Moment& s) {
      return Drive::cells({s.place.real(), s.place.imag(), s.heading * 180 / M_PI});
    };
    drive.fix = [](const Moment& s) { return ",," + Drive::cells({std::fmod(3690 - s.heading * 180 / M_PI, 360)}); };
  }
  SECTION("speeds that hold over several ranges") {
    // That speeds have held is known only at the next ones, as the way to a pose is.
    drive.rows_per_sample = 10;
    tolerance = 0.04;  // Speeds give an arc, where poses give its chord.
    drive.write(shop);
    plain = width_around(shop.output("replay run"), truth);
    drive.columns = "v,omega";
    drive.odometry = [](const Moment& s) { return Drive::cells({s.speed, s.turn_rate}); };
  }
  SECTION("named speeds in NED beside columns for fixes") {
    drive.columns = "x,y,u,r";
    drive.team_keys = R"("columns": {"speed": "u", "turn_rate": "r"}, )";
    drive.motion_keys = R"("frame": "ned", )";
    drive.odometry = [](const Moment& s) { return ",," + Drive::cells({s.speed, -s.turn_rate}); };
  }
  SECTION("scales") {
    drive.distance_scale = 1.25;
    drive.turn_scale = 0.8;
    drive.motion_keys = R"("distance_scale": 0.8, "turn_scale": 1.25, )";
  }
  drive.write(shop);
  CHECK_THAT(sound_summary(shop), !mentions("note"));
  CHECK(width_around(shop.read("out"), truth) == Approx(plain).epsilon(tolerance));
  CHECK_THAT(shop.output("replay run --check-bounds"), mentions("No declared bound is broken"));
}

TEST_CASE("speeds stop holding at a failed row and after the longest gap") {
  const Workshop shop;
  Drive drive;
  drive.columns = "v,omega";
  drive.rows_per_sample = 10;
  drive.odometry = [](const Drive::Moment& s) {
    return s.time > 10.5 && s.time < 17 ? "nan,nan" : Drive::cells({s.speed, s.turn_rate});
  };
  if (GENERATE(false, true)) {
    drive.rows_per_sample = 70;
    drive.motion_keys = R"("max_gap": 2, )";
  }
  drive.write(shop);
  sound_summary(shop);
}

TEST_CASE("a quaternion in the truth is held against the heading, and a tilt against max_tilt") {
  const Workshop shop;
  Drive drive;
  drive.truth_columns = "x,y,qx,qy,qz,qw";
  drive.cart_keys = R"("antennas": {"top": [0, 0, 0.001]}, "max_tilt": 0.1, )";
  drive.truth = [](const Drive::Moment& s) {
    return Drive::cells({s.place.real(), s.place.imag()}) + ',' +
           Drive::quaternion(s.heading + (s.time > 39 ? 2 : 0), 0.3);
  };
  drive.write(shop);
  CHECK_THAT(shop.run("replay run").err,
             mentions("9 rows miss") && mentions("'cart' tilts by up to 0.3 rad, but its max_tilt is 0.1"));
  CHECK_THAT(shop.output("replay run --check-bounds"), mentions("cart: max_tilt: up to 0.3"));
}

TEST_CASE("columns that have gained a meaning stay spare in a folder that did not need them") {
  const Workshop shop;
  Drive drive;
  drive.odometry = [](const Drive::Moment& s) { return s.time > 9 && s.time < 10 ? ",," : Drive::pose(s); };
  drive.fix = [](const Drive::Moment& s) { return Drive::cells({s.place.real(), s.place.imag()}) + ','; };
  drive.write(shop);
  const std::string plain = shop.output("replay run");
  const std::string spare = GENERATE(",0,0,1,0,9,9,0.001,1", ",?,?,?,?,?,?,?,?");
  Drive wider = drive;
  wider.columns += ",qx,qy,qz,qw,v,omega,h_acc,a";
  wider.odometry = [&](const Drive::Moment& s) { return drive.odometry(s) + spare; };
  wider.fix = [&](const Drive::Moment& s) { return drive.fix(s) + spare; };
  wider.write(shop);
  CHECK(shop.output("replay run") == plain);
}

TEST_CASE("each fix may have its own bound, with a factor for one sigma") {
  const Workshop shop;
  shop.write("run/team.json", R"({"dimensions": 3, "range_error": [0, 0], "columns": {"fix_error": ["h_acc", "v_acc"]},
    "fix_error_factor": 3, "agents": [{"name": "uav", "motion": {"model": "bounded_speed", "max_speed": 100}}]})");
  shop.write("run/log.csv", "time,kind,agent,x,y,z,h_acc,v_acc\n0,fix,uav,10,20,30,0.5,2\n1,fix,uav,10,20,,1,\n");
  shop.write("run/truth.csv", "time,agent,x,y,z\n0,uav,12,20,30\n1,uav,10,20,30\n");
  const Boxes boxes = boxes_of(shop.output("replay run"));
  CHECK(boxes.at({0, "uav"})[1] == Approx(11.5));
  CHECK(boxes.at({0, "uav"})[5] == Approx(36));
  CHECK(boxes.at({1, "uav"})[1] == Approx(13));
  CHECK_THAT(shop.output("replay run --check-bounds --calibrate team.json"), mentions("fix_error_factor: up to 4"));
  CHECK(team_in(shop, "team.json").fix_error_factor == Approx(4.8).epsilon(0.01));
  shop.edit("run/log.csv", "0.5,2", "0,2");
  CHECK_THAT(shop.run("replay run").err, mentions("log.csv:2: has '0' for 'h_acc', but a bound must be positive"));
  shop.edit("run/log.csv", "0,2\n", ",2\n");
  CHECK_THAT(shop.run("replay run").err, mentions("gives that agent no fix_error"));
}

TEST_CASE("a wide log gives the bounds of the long one") {
  const Workshop shop;
  Site().write(shop);
  shop.write("run/log.csv", "time,kind,agent,other,range\n0,range,tag,a,5\n0,range,tag,d,5\n1,range,tag,b,8.06\n");
  const std::string plain = shop.output("replay run");
  shop.write("run/log.csv", GENERATE("time,a,B,d,rssi\n0,5,,5,-80\n1,NaN,8.06,,-70\n",
                                     "Agent;Time;d;a;b\ntag;0;5;5;\ntag;1;;;8,06\n"));
  CHECK(shop.output("replay run") == plain);
  CHECK_THAT(shop.read("err"), mentions("passed over 3 ranges that are empty or NaN"));

  const auto refusal = [&](const std::string& from, const std::string& to) {
    Site().write(shop);
    shop.write("run/log.csv", "time,a,b\n0,5,6\n");
    shop.edit("run/team.json", from, to);
    return shop.run("replay run").err;
  };
  CHECK_THAT(refusal(R"("c")", R"("A")"),
             mentions("log.csv:1: has the column 'a', which could be the ranges to 'a' or the ranges to 'A'"));
  CHECK_THAT(refusal(R"("fixed", "position": [0, 8])", R"("bounded_speed", "max_speed": 1)"),
             mentions("log.csv:2: needs the column 'agent'"));
}

TEST_CASE("ambiguous odometry is refused with its line") {
  const Workshop shop;
  Drive drive;
  std::string cause;
  SECTION("no unit quaternion") {
    drive.columns = "x,y,qx,qy,qz,qw";
    drive.odometry = [](const Drive::Moment&) { return "0,0,0,0,0,0"; };
    cause = "log.csv:2: has a quaternion";
  }
  SECTION("poses and speeds") {
    drive.columns = "x,y,heading,v,omega";
    drive.team_keys = R"("columns": {"speed": "v", "turn_rate": "omega"}, )";
    drive.odometry = [](const Drive::Moment& s) { return s.time > 0 ? ",,,1,0" : "0,0,0,,"; };
    cause = "log.csv:4: and line 2 give the odometry of 'cart' once as a pose and once as speeds";
  }
  SECTION("an unknown frame") {
    drive.motion_keys = R"("frame": "nwu", )";
    cause = "frame: is 'nwu', but must be enu or ned";
  }
  drive.write(shop);
  CHECK_THAT(shop.run("replay run").err, mentions(cause));
}

TEST_CASE("latitude and longitude get a note, and a small site in metres does not") {
  const Workshop shop;
  fs::remove(shop.path("run/truth.csv"));
  const auto notes = [&](const std::string& first, const std::string& second) {
    shop.write("run/team.json", R"({"dimensions": 2, "range_error": [-1, 1], "agents": [
      {"name": "a", "motion": {"model": "fixed", "position": [)" +
                                    first + R"(]}},
      {"name": "b", "motion": {"model": "fixed", "position": [)" +
                                    second + R"(]}},
      {"name": "r", "fix_error": [2, 2], "motion": {"model": "bounded_speed", "max_speed": 1}}]})");
    shop.write("run/log.csv", "time,kind,agent,x,y,other,range\n0,fix,r," + first + ",,\n1,fix,r," + second +
                                  ",,\n1,range,r,,,a,20\n");
    return shop.run("replay run").err;
  };
  CHECK_THAT(notes("47.3977,8.5456", "47.3979,8.5459"),
             mentions("the beacons look like latitude") && mentions("the fixes look like"));
  CHECK_THAT(notes("47.4,8.5", "47.9,8.5"), !mentions("latitude"));
}
