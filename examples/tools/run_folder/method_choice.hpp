#pragma once

#include <algorithm>
#include <stdexcept>
#include <string>
#include <type_traits>

#include "run_folder/input_error.hpp"
#include "run_folder/run.hpp"
#include "zonoloc/filter/methods.hpp"

struct MethodChoice {
  std::string name = "tight";
  int resolution = zonoloc::Tight{}.resolution;
  int sweeps = zonoloc::TeamOptions{}.sweeps;

  [[nodiscard]] bool uses_ranges() const { return name != "absolute"; }
};

/// Calls visit(dimension, method), where the dimension is a std::integral_constant.
template <class Visit>
void with_method(const MethodChoice& choice, const Roster& roster, const Visit& visit) {
  const auto in_either_dimension = [&](const auto& method) {
    if (roster.dimensions == 2)
      visit(std::integral_constant<int, 2>(), method);
    else
      visit(std::integral_constant<int, 3>(), method);
  };
  if (choice.name == "tight") return in_either_dimension(zonoloc::Tight{choice.resolution, roster.outliers});
  const auto needy = std::find_if(roster.members.begin(), roster.members.end(),
                                  [](const Member& member) { return member.needs_tight(); });
  if (choice.name == "absolute") {
    // The tight filter, given no ranges, stands in where boxes cannot follow a model or allow for wrong fixes.
    if (roster.doubts_fixes()) return in_either_dimension(zonoloc::Tight{choice.resolution, roster.outliers});
    if (needy != roster.members.end()) return in_either_dimension(zonoloc::Tight{choice.resolution});
    return in_either_dimension(zonoloc::Absolute{});
  }
  if (needy != roster.members.end())
    throw std::runtime_error("team.json: the sector method cannot follow the model of " + in_quotes(needy->name) +
                             "; use --method tight");
  if (roster.dimensions == 3)
    throw std::runtime_error("team.json: dimensions: the sector method is planar; use --method tight");
  if (roster.outliers.at_most > 0)
    throw std::runtime_error(
        "team.json: outliers: the sector method has no guarantee with outliers; use --method tight");
  const auto path = choice.name == "sector" ? zonoloc::SectorPath::tuned : zonoloc::SectorPath::literal;
  visit(std::integral_constant<int, 2>(), zonoloc::Sector{360, path});
}
