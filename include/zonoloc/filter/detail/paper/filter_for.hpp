#pragma once

#include <type_traits>

#include "zonoloc/filter/detail/paper/sector_filter.hpp"
#include "zonoloc/filter/detail/tight/tight_filter.hpp"

namespace zonoloc::detail {

/// The filter of a method, for a model that the paper's methods can follow too.
template <int Dim, class Method, class Sets>
using FilterFor =
    std::conditional_t<std::is_same_v<Method, Tight>, TightFilter<Dim, Sets>,
                       std::conditional_t<std::is_same_v<Method, Sector>, SectorFilter<Dim>, BoxFilter<Dim>>>;

}  // namespace zonoloc::detail
