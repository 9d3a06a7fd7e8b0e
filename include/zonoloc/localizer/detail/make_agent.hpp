#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <type_traits>
#include <utility>
#include <variant>

#include "zonoloc/filter/agent.hpp"
#include "zonoloc/localizer/declaration.hpp"
#include "zonoloc/localizer/options.hpp"

namespace zonoloc::detail {

using AllModels = Models<BoundedSpeed, Declaration::DoubleIntegrator, BoundedAcceleration, Odometry>;

/// The outliers that matter to a filter: wrong ranges do not to one that uses none.
template <class Method>
Outliers outliers_for(const Declaration& team, const LocalizerOptions<Method>& options) {
  const bool uses_ranges = options.uses_ranges && !std::is_same_v<Method, Absolute>;
  return uses_ranges || team.outliers.includes_fixes ? team.outliers : Outliers{};
}

/// The agent of a member that moves. It starts at time 0 from anywhere.
template <int Dim, class Method, class... Compiled>
ZONOLOC_COLD Agent<Dim, Method> make_agent(const Declaration& team, std::size_t number,
                                           const LocalizerOptions<Method>& options, Models<Compiled...> /*models*/) {
  const Declaration::Member& member = team.members[number];
  AgentOptions<Method> own{static_cast<std::uint32_t>(number), 0, {}, options.method};
  own.max_tilt = member.max_tilt;
  if constexpr (std::is_same_v<Method, Tight>) {
    require(options.method.outliers.at_most == 0, "outliers belong in the declaration, and not in options.method");
    own.method.outliers = outliers_for(team, options);
  } else {
    require(outliers_for(team, options).at_most == 0, "declared outliers need the Tight method");
  }

  std::optional<Agent<Dim, Method>> agent;
  const auto make = [&](const auto& motion) {
    using Motion = std::decay_t<decltype(motion)>;
    if constexpr (!(std::is_same_v<Motion, Compiled> || ...)) {
      reject("the model of '", member.name.c_str(), "' is not among the Models of this Localizer");
    } else if constexpr (std::is_same_v<Motion, Declaration::DoubleIntegrator>) {
      const Eigen::Map<const Eigen::VectorXd> noise(motion.noise.data(), Eigen::Index{2} * Dim);
      agent.emplace(LinearModel::double_integrator(motion.step, noise), own);
    } else if constexpr (std::is_same_v<Motion, BoundedSpeed> || std::is_same_v<Method, Tight>) {
      agent.emplace(motion, own);
    } else {
      reject("the model of '", member.name.c_str(), "' needs the Tight method");
    }
  };
  std::visit(make, member.motion);
  return std::move(*agent);
}

}  // namespace zonoloc::detail
