// Runs with a floor: boxes whose every side some trajectory that fits the data reaches. A sound filter contains them.
#include "examples/workshop.hpp"

TEST_CASE("recorded runs keep the truth and the floor, and are as narrow as documented", "[.recordings]") {
  const auto folder = recordings();
  if (!folder) return;
  const Workshop shop;
  const auto width = [&](const std::string& name, const std::string& method) {
    CAPTURE(name, method);
    const std::string bounds = shop.output("replay '" + (*folder / name).string() + "' --method " + method);
    width_around(bounds, boxes_of(slurp(*folder / name / "truth.csv")));
    return width_around(bounds, boxes_of(slurp(*folder / name / "floor.csv")));
  };
  CHECK(width("uav-chain", "absolute") == Approx(1.6900).margin(0.002));
  CHECK(width("uav-chain", "sector") == Approx(1.5782).margin(0.005));
  for (const char* name : {"uav-extreme-noise", "uav-awkward", "murp16-chain"})
    CHECK(width(name, "sector") < width(name, "absolute"));

  const std::map<std::string, double> most_over_floor{
      {"uav-chain", 1.01},   {"uav-mesh", 1.08},     {"uav-extreme-noise", 1.07},
      {"uav-awkward", 1.08}, {"murp16-chain", 1.02}, {"tiers", 1.14},
      {"plaza2", 1.05},      {"murp17-3d", 1.03},    {"hall-3d", 1.33},
      {"hall-nlos", 2.27},   {"drones-imu", 1.3},    {"mrclam6", 1.77}};
  for (const auto& [name, limit] : most_over_floor) {
    const std::string floor = slurp(*folder / name / "floor.csv");
    CAPTURE(name);
    CHECK(width(name, "tight") <= limit * width_around(floor, boxes_of(floor)));
  }
  const std::map<std::string, double> most_metres{
      {"mrclam6-odometry", 2.96}, {"tiers-odometry", 0.83}, {"plaza2-odometry", 6.7}, {"carts-extreme", 0.65}};
  for (const auto& [name, limit] : most_metres) CHECK(width(name, "tight") <= limit);
}
