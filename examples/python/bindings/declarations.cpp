#include "declarations.hpp"

#include <nanobind/stl/filesystem.h>

#include <zonoloc/io/team_file.hpp>

namespace bindings {
namespace {

bool is_mapping(nb::handle value) {
  return nb::isinstance(value, nb::module_::import_("collections.abc").attr("Mapping"));
}

/// What the module json should write for a value that it does not know.
nb::object plain_form(nb::handle value) {
  if (is_mapping(value)) return nb::handle(&PyDict_Type)(value);
  if (nb::isinstance<Interval>(value)) return nb::list(value);
  require_unmasked(value, "team");
  if (nb::hasattr(value, "tolist")) return value.attr("tolist")();
  throw nb::type_error(("team must hold only what JSON does, and not " + std::string(nb::repr(value).c_str())).c_str());
}

std::string to_json(nb::handle team) {
  const nb::object dumps = nb::module_::import_("json").attr("dumps");
  try {
    return nb::cast<std::string>(dumps(team, "default"_a = nb::cpp_function(plain_form), "allow_nan"_a = false));
  } catch (const nb::python_error& error) {
    if (!error.matches(PyExc_ValueError)) throw;
    reject(std::string("team must be as in team.json, with finite numbers and None for a fence's open end: ") +
           nb::str(error.value()).c_str());
  }
}

}  // namespace

zonoloc::Declaration to_declaration(const TeamLike& team, std::vector<std::string>& notes) {
  if (is_mapping(team)) return zonoloc::parse_team(to_json(team), "team", &notes);
  std::filesystem::path path;
  if (!nb::try_cast(team, path)) throw nb::type_error("team must be the path of a team.json, or a dict of that form");
  return zonoloc::read_team(path, &notes);
}

void warn_of(const std::vector<std::string>& notes) {
  for (const std::string& note : notes) {
    if (PyErr_WarnFormat(PyExc_UserWarning, 1, "%s", note.c_str()) != 0) throw nb::python_error();
  }
}

}  // namespace bindings
