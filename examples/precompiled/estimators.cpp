#include "estimators.hpp"

namespace zonoloc::detail {
ZONOLOC_FOR_EACH_ESTIMATOR(ZONOLOC_INSTANTIATE)
}
