// Tells a unit that the estimators are compiled elsewhere, in estimators.cpp. An agent reaches its estimator only by
// virtual calls, so no inlining is lost. The unit must have the same macros of zonoloc and Eigen as that file.
#pragma once

#include "zonoloc/filter/agent.hpp"

#define ZONOLOC_FOR_EACH_ESTIMATOR(APPLY) \
  APPLY(2, BoundedSpeed, Tight)           \
  APPLY(3, BoundedSpeed, Tight)           \
  APPLY(2, BoundedSpeed, Sector)          \
  APPLY(2, BoundedSpeed, Absolute)        \
  APPLY(3, BoundedSpeed, Absolute)        \
  APPLY(2, LinearModel, Tight)            \
  APPLY(3, LinearModel, Tight)            \
  APPLY(2, LinearModel, Sector)           \
  APPLY(2, LinearModel, Absolute)         \
  APPLY(3, LinearModel, Absolute)         \
  APPLY(2, BoundedAcceleration, Tight)    \
  APPLY(3, BoundedAcceleration, Tight)    \
  APPLY(2, Odometry, Tight)               \
  APPLY(3, Odometry, Tight)

#define ZONOLOC_INSTANTIATE(Dim, Model, Method) \
  template std::unique_ptr<Estimator<(Dim)>> make_estimator<Dim>(const Model&, const Method&, double);
#define ZONOLOC_DECLARE(Dim, Model, Method) extern ZONOLOC_INSTANTIATE(Dim, Model, Method)

namespace zonoloc::detail {
ZONOLOC_FOR_EACH_ESTIMATOR(ZONOLOC_DECLARE)
}
