#include <algorithm>
#include <cmath>

#include "run_folder/cell_reader.hpp"
#include "run_folder/input_error.hpp"
#include "run_folder/json_value.hpp"
#include "run_folder/run.hpp"

namespace {

constexpr double kAny = -limits::kNumber;

zonoloc::Interval read_interval(const JsonValue& value) {
  const std::vector<double> ends = value.numbers(2, kAny);
  if (ends[0] > ends[1]) value.fail("has low above high; write [low, high]");
  return {ends[0], ends[1]};
}

std::string read_name(const JsonValue& value) {
  std::string name(trimmed(value.text()));
  if (name.empty() || name.size() > limits::kNameBytes) value.fail("must have 1 to 200 bytes");
  if (std::any_of(name.begin(), name.end(), [](unsigned char c) { return c < 32 || c == 127; })) {
    value.fail("must not have control characters");
  }
  return name;
}

void read_motion(const JsonValue& motion, std::size_t dimensions, Member& member) {
  motion.allow_keys({"model", "position", "max_speed", "max_acceleration", "step", "noise"});
  const std::string model = lower_case(trimmed(motion.at("model").text()));
  if (model == "fixed") {
    motion.allow_keys({"model", "position"});
    member.position = motion.at("position").numbers(dimensions, kAny);
  } else if (model == "bounded_speed") {
    motion.allow_keys({"model", "max_speed"});
    member.motion = Motion::bounded_speed;
    member.max_speed = motion.at("max_speed").number(0);
  } else if (model == "double_integrator") {
    motion.allow_keys({"model", "step", "noise"});
    member.motion = Motion::double_integrator;
    member.step = motion.at("step").number(1e-9);
    member.noise = motion.at("noise").numbers(2 * dimensions, 0);
  } else if (model == "bounded_acceleration") {
    motion.allow_keys({"model", "max_acceleration", "max_speed"});
    member.motion = Motion::bounded_acceleration;
    member.max_acceleration = motion.at("max_acceleration").number(0);
    member.max_speed = motion.find("max_speed") ? motion.at("max_speed").number(0) : HUGE_VAL;
  } else {
    motion.at("model").fail("is " + in_quotes(model) +
                            ", but must be double_integrator, bounded_acceleration, bounded_speed or fixed");
  }
}

Member read_member(const JsonValue& agent, const Roster& roster) {
  agent.allow_keys({"name", "motion", "fix_error", "initial"});
  Member member;
  member.name = read_name(agent.at("name"));
  read_motion(agent.at("motion"), roster.dimensions, member);
  if (!member.moves()) agent.allow_keys({"name", "motion"});
  const std::size_t states = roster.states(member);
  if (const auto error = agent.find("fix_error")) {
    member.fix_error = error->numbers(error->size() == roster.dimensions ? roster.dimensions : states, 0);
  }
  if (const auto initial = agent.find("initial")) {
    initial->allow_keys({"lower", "upper"});
    member.initial_lower = initial->at("lower").numbers(states, kAny);
    member.initial_upper = initial->at("upper").numbers(states, kAny);
    for (std::size_t i = 0; i < states; ++i) {
      if (member.initial_lower[i] > member.initial_upper[i])
        initial->fail("has lower above upper at index " + std::to_string(i));
    }
  }
  return member;
}

}  // namespace

Roster parse_team(const TextFile& file) {
  const nlohmann::json json = parse_json(file);
  const JsonValue root(json, file.name);
  root.allow_keys({"dimensions", "range_error", "bearing_error", "outliers", "agents"});
  Roster roster;
  roster.dimensions = static_cast<std::size_t>(root.at("dimensions").integer(2, 3));
  roster.range_error = read_interval(root.at("range_error"));
  if (const auto error = root.find("bearing_error")) roster.bearing_error = read_interval(*error);
  if (const auto outliers = root.find("outliers")) {
    outliers->allow_keys({"at_most", "in_any"});
    roster.outliers.at_most = outliers->at("at_most").integer(0, 100);
    roster.outliers.in_any = outliers->at("in_any").integer(roster.outliers.at_most + 1, 1'000'000'000);
  }
  for (const JsonValue& agent : root.at("agents").elements(1, limits::kAgents)) {
    const Member& member = roster.members.emplace_back(read_member(agent, roster));
    if (!roster.by_name.emplace(member.name, roster.members.size() - 1).second) {
      agent.at("name").fail("is " + in_quotes(member.name) + ", which an earlier agent has too");
    }
  }
  return roster;
}
