// Each call converts all of its arguments first, and then keeps the interpreter's lock. So threads take turns.
#include <algorithm>
#include <array>
#include <optional>
#include <string_view>
#include <vector>

#include "answers.hpp"
#include "declarations.hpp"
#include "module.hpp"

namespace bindings {
namespace {

using zonoloc::Declaration, zonoloc::Localizer, zonoloc::Receipt;
using AnyLocalizer = OneOf<Localizer<2>, Localizer<3>>;
using Name = nb::str;
using Maybe = std::optional<double>;
using Axes = std::array<Maybe, 3>;

/// A step that is split gives other sets than replay does. This is the room that the program live has.
constexpr std::size_t kStepCapacity = 10'000;

struct AxesLike : nb::object {
  NB_OBJECT_DEFAULT(AxesLike, nb::object, "numpy.typing.ArrayLike | collections.abc.Sequence[float | None]",
                    is_anything)
};

const Declaration& team_of(const AnyLocalizer& self) {
  return *self.visit([](const auto& localizer) { return &localizer->team(); });
}

/// A garbled line can leave text that has no UTF-8. That becomes the empty name, which nothing has.
std::string_view utf8_of(const Name& name) {
  Py_ssize_t size = 0;
  const char* const bytes = PyUnicode_AsUTF8AndSize(name.ptr(), &size);
  if (bytes != nullptr) return {bytes, static_cast<std::size_t>(size)};
  PyErr_Clear();
  return {};
}

std::size_t find_member(const AnyLocalizer& self, const Name& name) { return team_of(self).find(utf8_of(name)); }

std::size_t required_member(const Declaration& team, const Name& name, const char* argument) {
  const std::size_t member = team.find(utf8_of(name));
  if (member == Declaration::kUnknown)
    reject(text_of(argument, " is ", nb::repr(name).c_str(), ", which the team does not declare"));
  return member;
}

/// A member's only antenna needs no name. Among several, a guess could lose the truth.
std::size_t find_antenna(const AnyLocalizer& self, std::size_t member, const std::optional<Name>& name) {
  if (member == Declaration::kUnknown) return 0;
  const std::vector<Declaration::Antenna>& antennas = team_of(self).members[member].antennas;
  if (!name) return antennas.size() <= 1 ? 0 : Declaration::kUnknown;
  const auto found =
      std::find_if(antennas.begin(), antennas.end(), [&](const auto& one) { return one.name == utf8_of(*name); });
  return found == antennas.end() ? Declaration::kUnknown : static_cast<std::size_t>(found - antennas.begin());
}

/// In the plane, a z may be given and is not read.
std::array<double, 3> to_xyz(const AnyLocalizer& self, nb::handle value, const char* name) {
  const Vector xyz = to_vector(value, name);
  const std::size_t dimensions = team_of(self).dimensions;
  if (xyz.size() != 3 && xyz.size() != static_cast<Eigen::Index>(dimensions))
    reject(text_of(name, " has size ", xyz.size(), ", expected ", dimensions));
  return {xyz[0], xyz[1], xyz.size() == 3 ? xyz[2] : 0};
}

/// None is an axis that was not measured. NumPy reads it as NaN, which would spoil the whole fix.
Axes to_axes(const AnyLocalizer& self, const std::optional<AxesLike>& value, const char* name) {
  if (!value) return {};
  const auto [x, y, z] = to_xyz(self, *value, name);
  Axes axes{x, y, z};
  if (nb::isinstance<nb::list>(*value) || nb::isinstance<nb::tuple>(*value)) {
    for (std::size_t i = 0; i < std::min(nb::len(*value), axes.size()); ++i) {
      if ((*value)[i].is_none()) axes[i].reset();
    }
  }
  return axes;
}

/// Only a change matters.
std::optional<std::uint64_t> to_count(const std::optional<long long>& count) {
  return count ? std::optional(static_cast<std::uint64_t>(*count)) : std::nullopt;
}

Receipt take(const AnyLocalizer& self, const zonoloc::Arrival& arrival, const zonoloc::Reading& reading) {
  return self.visit([&](const auto& localizer) { return localizer->take(arrival, reading); });
}

Receipt take_range(const AnyLocalizer& self, double time, const Name& agent, const Name& other, double distance,
                   Maybe stamp, const std::optional<IntervalLike>& error, Maybe bearing, Maybe body_bearing,
                   const std::optional<Name>& antenna, const std::optional<Name>& other_antenna) {
  zonoloc::RangeReading range{find_member(self, agent), find_member(self, other), distance, {}, bearing, body_bearing};
  if (error) range.error = to_interval(*error, "error");
  range.antenna = find_antenna(self, range.agent, antenna);
  range.other_antenna = find_antenna(self, range.other, other_antenna);
  return take(self, {time, stamp}, range);
}

Receipt take_difference(const AnyLocalizer& self, double time, const Name& agent, const Name& other,
                        const Name& reference, double difference, Maybe stamp, const std::optional<IntervalLike>& error,
                        const std::optional<Name>& antenna) {
  zonoloc::DifferenceReading reading{find_member(self, agent), find_member(self, other), find_member(self, reference),
                                     difference};
  if (error) reading.error = to_interval(*error, "error");
  reading.antenna = find_antenna(self, reading.agent, antenna);
  return take(self, {time, stamp}, reading);
}

Receipt take_fix(const AnyLocalizer& self, double time, const Name& agent, const std::optional<AxesLike>& position,
                 Maybe stamp, const std::optional<AxesLike>& velocity, Maybe heading, Maybe level_error,
                 Maybe height_error) {
  return take(self, {time, stamp},
              zonoloc::FixReading{find_member(self, agent), to_axes(self, position, "position"),
                                  to_axes(self, velocity, "velocity"), heading, level_error, height_error});
}

Receipt take_odometry(const AnyLocalizer& self, double time, const Name& agent, const ArrayLike& position,
                      double heading, Maybe stamp, std::optional<long long> reset_count) {
  return take(self, {time, stamp},
              zonoloc::OdometryReading{find_member(self, agent), to_xyz(self, position, "position"), heading,
                                       to_count(reset_count)});
}

Receipt take_speeds(const AnyLocalizer& self, double time, const Name& agent, double speed, double turn_rate,
                    Maybe stamp, std::optional<long long> reset_count) {
  return take(self, {time, stamp},
              zonoloc::SpeedReading{find_member(self, agent), speed, turn_rate, to_count(reset_count)});
}

Receipt take_input(const AnyLocalizer& self, double time, const Name& agent, const ArrayLike& acceleration) {
  return take(self, {time},
              zonoloc::InputReading{find_member(self, agent), to_xyz(self, acceleration, "acceleration")});
}

Receipt receive(const AnyLocalizer& self, double time, const AnyPosterior& posterior) {
  return self.visit([&](const auto& localizer) {
    using Sent = zonoloc::Posterior<kDim<decltype(localizer)>>;
    return localizer->receive(time, posterior.as<Sent>("the posterior must have the team's dimension"));
  });
}

AnyAnswer ask(const AnyLocalizer& self, double time, const Name& member) {
  return self.visit([&](const auto& localizer) {
    const Declaration& team = localizer->team();
    const auto& answer = localizer->ask(time, required_member(team, member, "member"));
    AnyAnswer copy{AnyPosterior::own(answer.posterior), answer.heading, answer.age, answer.health, {}};
    for (std::size_t k = 0; k < team.fences.size(); ++k)
      copy.fences.emplace_back(team.fences[k].name, answer.fences[k]);
    return copy;
  });
}

void construct_localizer(AnyLocalizer* self, const TeamLike& source, const std::optional<Name>& only_member,
                         int resolution, int sweeps) {
  require_sound_arithmetic();
  std::vector<std::string> notes;
  Declaration team = to_declaration(source, notes);
  warn_of(notes);
  zonoloc::LocalizerOptions<> options;
  options.method.resolution = resolution;
  options.team.sweeps = sweeps;
  options.step_capacity = kStepCapacity;
  if (only_member) {
    options.only_member = required_member(team, *only_member, "only_member");
    if (!team.members[*options.only_member].moves()) reject("only_member must be a member that moves, and no beacon");
  }
  new (self) AnyLocalizer(with_dimension(static_cast<long long>(team.dimensions), "team", [&](auto dim) {
    return AnyLocalizer(std::make_shared<Localizer<dim()>>(std::move(team), options));
  }));
}

void bind_readings(nb::class_<AnyLocalizer>& type) {
  const auto optional = [](const char* name) { return nb::arg(name) = nb::none(); };
  type.def("take_range", take_range, "time"_a, "agent"_a, "other"_a, "distance"_a, nb::kw_only(), optional("stamp"),
           optional("error"), optional("bearing"), optional("body_bearing"), optional("antenna"),
           optional("other_antenna"),
           "A distance that `agent` measured to `other`. `error` takes the place of the declared one. The bearings are "
           "those of a Range. A member with several antennas needs the name of one.")
      .def("take_difference", take_difference, "time"_a, "agent"_a, "other"_a, "reference"_a, "difference"_a,
           nb::kw_only(), optional("stamp"), optional("error"), optional("antenna"),
           "A difference of arrival (TDoA): the distance from `agent` to the beacon `other`, less that to the beacon "
           "`reference`. `error` takes the place of the declared tdoa_error.")
      .def("take_fix", take_fix, "time"_a, "agent"_a, optional("position"), nb::kw_only(), optional("stamp"),
           optional("velocity"), optional("heading"), optional("level_error"), optional("height_error"),
           "An absolute measurement. An axis that it lacks is None, as in (None, None, 1.5) from an altimeter. The two "
           "errors are the receiver's own accuracy. Times fix_error_factor, they take the place of the fix_error.")
      .def("take_odometry", take_odometry, "time"_a, "agent"_a, "position"_a, "heading"_a, nb::kw_only(),
           optional("stamp"), optional("reset_count"), TakesIntegers(),
           "A pose in the odometry's own frame. Any change of reset_count says that this is a new frame.")
      .def("take_speeds", take_speeds, "time"_a, "agent"_a, "speed"_a, "turn_rate"_a, nb::kw_only(), optional("stamp"),
           optional("reset_count"), TakesIntegers(),
           "Odometry as a speed ahead and a turn rate. They count as held until the next ones, once those have come, "
           "unless reset_count changes.")
      .def("take_input", take_input, "time"_a, "agent"_a, "acceleration"_a,
           "An acceleration along the world's axes, without gravity. It holds until the next one for a bounded "
           "acceleration, and for one step of a double integrator.")
      .def(
          "pass_over", [](const AnyLocalizer& self) { self.visit([](const auto& p) { p->pass_over(); }); },
          "Says that something came which could not be parsed. It takes a place among the outliers of each member.")
      .def("receive", receive, "time"_a, "posterior"_a,
           "With only_member: the posterior of a neighbour's Answer, which arrived at `time`. Its own time is treated "
           "as a stamp. It serves all later ranges, until the next.");
}

}  // namespace

void bind_localizers(nb::module_& module) {
  nb::class_<AnyLocalizer> type(
      module, "Localizer",
      "Runs a declared team on readings as they arrive, and says at any time where each member can be.\n\n"
      "Units are metres, seconds and radians, whatever the `units` of the team's logs. Each `time` is on one steady "
      "clock, such as time.monotonic(). For a reading it is the arrival, and `stamp` is when the sensor says it "
      "measured. Readings of one time form a step. One with NaN or an unknown name is counted and passed over.");
  type.def("__init__", construct_localizer, "team"_a, nb::kw_only(), "only_member"_a = nb::none(),
           "resolution"_a = zonoloc::Tight{}.resolution, "sweeps"_a = zonoloc::TeamOptions{}.sweeps, TakesIntegers(),
           "`team` is the path of a team.json, or a dict of that form. With only_member it runs that one, and gets the "
           "neighbours' posteriors by receive(). `resolution` is that of Tight, and `sweeps` that of a Team.");
  bind_readings(type);
  type.def("ask", ask, "time"_a, "member"_a,
           "Where a member can be at a time, if no further reading comes until then. It ends the step.")
      .def(
          "count",
          [](const AnyLocalizer& self, Receipt receipt) {
            return self.visit([&](const auto& localizer) { return localizer->count(receipt); });
          },
          "receipt"_a, "How many readings and posteriors have had a receipt.")
      .def(
          "members",
          [](const AnyLocalizer& self) {
            std::vector<std::string> names;
            for (const Declaration::Member& member : team_of(self).members) names.push_back(member.name);
            return names;
          },
          "The names of the robots and beacons. The sender of a posterior is an index into these.")
      .def("__repr__", [](const AnyLocalizer& self) {
        return text_of("<Localizer of ", team_of(self).members.size(), " members>");
      });
}

}  // namespace bindings
