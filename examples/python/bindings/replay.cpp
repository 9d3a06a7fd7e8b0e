// The reader and the filter of the program replay. Columns pass through both as the text of its files.
#include <nanobind/stl/filesystem.h>

#include <chrono>
#include <optional>
#include <string>
#include <vector>

#include "declarations.hpp"
#include "filtering/filter.hpp"
#include "module.hpp"
#include "run_folder/input_error.hpp"

namespace bindings {
namespace {

struct LogLike : nb::object {
  NB_OBJECT_DEFAULT(LogLike, nb::object, "str | os.PathLike[str] | Columns", is_anything)
};
struct BoundsTable : nb::object {
  NB_OBJECT_DEFAULT(BoundsTable, nb::object, "dict[str, numpy.typing.NDArray[typing.Any]]", is_anything)
};

nb::module_ columns_module() { return nb::module_::import_("zonoloc._columns"); }

/// Returns function(unlock) without the lock, which it can take back for a while. The tools report a user's mistake as
/// std::runtime_error, and this makes that a ValueError.
template <class Function>
auto run_tools(const Function& function) {
  try {
    std::optional<Unlock> unlock(std::in_place);
    return function(unlock);
  } catch (const std::runtime_error& error) {
    throw std::invalid_argument(error.what());
  }
}

Run load_run(const LogLike& log, const std::optional<TeamLike>& source) {
  std::vector<std::string> notes;
  std::optional<zonoloc::Declaration> team;
  if (source) team = to_declaration(*source, notes);
  warn_of(notes);

  if (std::filesystem::path folder; nb::try_cast(log, folder)) {
    return run_tools([&](auto& /*unlock*/) {
      return team ? parse_log(read_text(folder / "log.csv", limits::kTableBytes), *team) : read_run(folder);
    });
  }
  if (!nb::hasattr(log, "items")) throw nb::type_error("log must be a run folder, a dict of columns or a data frame");
  if (!team) reject("columns need a team, as in replay(columns, \"team.json\")");
  const auto bytes = nb::cast<nb::bytes>(columns_module().attr("to_csv")(log));
  const TextFile file{"columns", {bytes.c_str(), bytes.size()}};
  return run_tools([&](auto& /*unlock*/) { return parse_log(file, *team); });
}

/// The program's output, and the member that each of its rows is about.
struct Output {
  std::string text;
  std::vector<std::size_t> agents;
};

Output output_of(const Run& run, const MethodChoice& choice, bool has_center, std::optional<Unlock>& unlock) {
  using Clock = std::chrono::steady_clock;
  constexpr std::chrono::milliseconds kBetweenLooksForCtrlC(200);
  const BoundsFormat format(run);
  Output output{format.header(has_center), {}};
  Clock::time_point last_look = Clock::now();
  filter_run(run, choice, [&](const Bounds& bounds, const Step& /*step*/, const SetView& set) {
    std::optional<Center> center;
    if (has_center) center = {set.center(), set.error_of(set.center()).upper};
    output.text += format.line(bounds, center);
    output.agents.push_back(bounds.agent);
    if (Clock::now() - last_look < kBetweenLooksForCtrlC) return;
    unlock.reset();
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
    unlock.emplace();
    last_look = Clock::now();
  });
  return output;
}

template <class Named>
std::vector<std::string> names_of(const std::vector<Named>& things) {
  std::vector<std::string> names;
  names.reserve(things.size());
  for (const Named& thing : things) names.push_back(thing.name);
  return names;
}

BoundsTable replay(const LogLike& log, const std::optional<TeamLike>& team, const std::string& method, int resolution,
                   int sweeps, bool center) {
  require_sound_arithmetic();
  if (method != "tight" && method != "sector" && method != "sector-lp" && method != "absolute")
    reject("method is " + in_quotes(method) + ", but must be tight, sector, sector-lp or absolute");
  const Run run = load_run(log, team);
  warn_of(run.notes);
  const Output output = run_tools([&](auto& unlock) {
    return output_of(run, {method, resolution, sweeps}, center, unlock);
  });
  return nb::borrow<BoundsTable>(columns_module().attr("from_csv")(
      output.text, output.agents, names_of(run.team.members), names_of(run.team.fences)));
}

}  // namespace

void bind_replay(nb::module_& module) {
  const MethodChoice defaults;
  module.def(
      "replay", replay, "log"_a, "team"_a = nb::none(), nb::kw_only(), "method"_a = defaults.name,
      "resolution"_a = defaults.resolution, "sweeps"_a = defaults.sweeps, "center"_a = false, TakesIntegers(),
      "Filters a whole log, and returns the columns that the program replay writes, as arrays by their names.\n\n"
      "`log` is a run folder, or the columns of a log.csv as a dict of sequences or a pandas frame. `team` is "
      "as for a Localizer. Columns need it, and for a folder it takes the place of its team.json. The keywords "
      "are the program's flags, and its notes become warnings.");
}

}  // namespace bindings
