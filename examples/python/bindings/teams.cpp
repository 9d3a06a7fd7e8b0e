#include <optional>
#include <vector>

#include "module.hpp"

namespace bindings {
namespace {

using zonoloc::Link;
using zonoloc::LinkStatus;

AnyTeam make_team(long long dimensions, const nb::object& method, int sweeps) {
  using zonoloc::Team;
  return with_dimension(dimensions, "a team", [&](auto dim) {
    if (method.is(nb::type<zonoloc::Tight>())) return AnyTeam::own(Team<dim(), zonoloc::Tight>({sweeps}));
    if (method.is(nb::type<zonoloc::Absolute>())) return AnyTeam::own(Team<dim(), zonoloc::Absolute>({sweeps}));
    if (!method.is(nb::type<zonoloc::Sector>()))
      reject("method must be the class Tight, Sector or Absolute, since each agent has its own options");
    if (dim() != 2) reject("the Sector method is planar: use Tight in space");
    return AnyTeam::own(Team<2, zonoloc::Sector>({sweeps}));
  });
}

std::size_t size_of(const AnyTeam& self) {
  return self.visit([](const auto& team) { return team->size(); });
}

AnyAgent agent_of(const AnyTeam& self, std::size_t member) {
  return self.visit([&](const auto& team) { return AnyAgent(AnyAgent::part_of(team, team->agent(member)), true); });
}

/// The team gets a copy, as in C++. The Python object then turns to that copy, or its steps would not reach the team.
std::size_t add_agent(const AnyTeam& self, AnyAgent& agent) {
  if (agent.is_in_team) reject("the agent is already in a team: add copy.copy(agent) instead");
  return self.visit([&](const auto& team) {
    using Member = typename Traits<decltype(team)>::Agent;
    const std::size_t member = team->add(agent.as<Member>("the agent must have the team's dimensions and method"));
    agent = agent_of(self, member);
    return member;
  });
}

/// Nothing for a beacon, which the library's team tells from an agent only by throwing.
std::optional<AnyAgent> find_agent(const AnyTeam& team, std::size_t member) {
  try {
    return agent_of(team, member);
  } catch (const std::invalid_argument&) {
    return std::nullopt;
  }
}

AnyTeam deep_copy_team(const AnyTeam& self, const Memo& memo) {
  AnyTeam copy = self.copy();
  for (std::size_t member = 0; member < size_of(self); ++member) {
    if (const auto agent = find_agent(self, member)) share_part(memo, *agent, agent_of(copy, member));
  }
  return copy;
}

void bind_links(nb::module_& module) {
  record<Link>(module, "Link", "A range that one member of a team measured to another.")
      .def(
          "__init__",
          [](Link* self, long long agent, long long other, const zonoloc::Range& range,
             std::optional<double> measured_at) {
            new (self) Link{to_unsigned(agent, "agent"), to_unsigned(other, "other"), range, measured_at};
          },
          "agent"_a, "other"_a, "range"_a, "measured_at"_a = nb::none(), TakesIntegers())
      .def_ro("agent", &Link::agent, "The number of the member that measured it.")
      .def_ro("other", &Link::other, "The number of the member at its other end.")
      .def_ro("range", &Link::range, "The measurement.")
      .def_ro("measured_at", &Link::measured_at, "When it was measured, if before this step.");
  record<LinkStatus>(module, "LinkStatus", "What the two ends of a link made of its range, at worst.")
      .def_ro("agent", &LinkStatus::agent, "At the member that measured it.")
      .def_ro("other", &LinkStatus::other, "At its other end.");
}

}  // namespace

void bind_teams(nb::module_& module) {
  bind_links(module);
  copyable<AnyTeam>(module, "Team",
                    "Agents and beacons, numbered from 0. In each step, predict the agents and give them their fixes, "
                    "then call update().",
                    deep_copy_team)
      .def(
          "__init__",
          [](AnyTeam* self, long long dimensions, const nb::object& method, int sweeps) {
            new (self) AnyTeam(make_team(dimensions, method, sweeps));
          },
          "dimensions"_a = 2, nb::kw_only(), "method"_a = nb::type<zonoloc::Tight>(),
          "sweeps"_a = zonoloc::TeamOptions{}.sweeps, TakesIntegers(),
          nb::sig("def __init__(self, dimensions: int = 2, *, method: type[Tight] | type[Sector] | type[Absolute] = "
                  "Tight, sweeps: int = 1) -> None"),
          "`method` is the class of its agents' method. A sweep takes each range there and back.")
      .def("add", add_agent, "agent"_a, "Makes an agent a member, and returns its number. The object stays usable.")
      .def(
          "add_beacon",
          [](const AnyTeam& self, const ArrayLike& position, double survey_error) {
            return self.visit([&](const auto& team) {
              return team->add_beacon(to_point<kDim<decltype(team)>>(position, "position"), survey_error);
            });
          },
          "position"_a, "survey_error"_a,
          "Adds a beacon that is within survey_error of a position on each axis, and returns its number.")
      .def("size", size_of, "The number of agents and beacons.")
      .def(
          "agent", [](const AnyTeam& self, long long member) { return agent_of(self, to_unsigned(member, "member")); },
          "member"_a, TakesIntegers(), "The member itself, and not a copy.")
      .def(
          "posterior",
          [](const AnyTeam& self, long long member) {
            return self.visit(
                [&](const auto& team) { return AnyPosterior::own(team->posterior(to_unsigned(member, "member"))); });
          },
          "member"_a, TakesIntegers(), "A copy of the posterior of an agent or a beacon.")
      .def(
          "update",
          [](const AnyTeam& self, const std::vector<Link>& links) {
            return self.visit([&](const auto& team) { return team->update(links); });
          },
          "links"_a, "Uses the ranges of one step, and returns a status for each.")
      .def("__repr__", [](const AnyTeam& self) { return text_of("<Team of ", size_of(self), " members>"); });
}

}  // namespace bindings
