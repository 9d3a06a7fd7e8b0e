// C++ chooses the dimension and the method when it compiles, and Python when it runs.
#pragma once

#include <memory>
#include <type_traits>
#include <utility>
#include <variant>

#include "arguments.hpp"

namespace bindings {

/// An object of one of some types. It shares the ownership of whatever that object is a part of, so that no Python
/// object can dangle.
template <class... Types>
class OneOf {
 public:
  template <class Type>
  explicit OneOf(std::shared_ptr<Type> pointer) : pointer_(std::move(pointer)) {}

  template <class Type>
  static OneOf own(Type value) {
    return OneOf(std::make_shared<Type>(std::move(value)));
  }

  template <class Whole, class Type>
  static OneOf part_of(const std::shared_ptr<Whole>& whole, Type& part) {
    return OneOf(std::shared_ptr<Type>(whole, &part));
  }

  /// Calls a function with a shared pointer to the object. That is a copy, since the function may run Python code.
  template <class Function>
  auto visit(const Function& function) const {
    return std::visit(function, Pointer(pointer_));
  }

  /// Throws `mismatch` if the object has another type.
  template <class Type>
  Type& as(const char* mismatch) const {
    const auto* const pointer = std::get_if<std::shared_ptr<Type>>(&pointer_);
    if (pointer == nullptr) reject(mismatch);
    return **pointer;
  }

  [[nodiscard]] OneOf copy() const {
    return visit([](const auto& pointer) { return own(*pointer); });
  }

 private:
  using Pointer = std::variant<std::shared_ptr<Types>...>;
  Pointer pointer_;
};

using AnyPolytope = OneOf<zonoloc::Polytope<2>, zonoloc::Polytope<3>>;
using AnyPosterior = OneOf<zonoloc::Posterior<2>, zonoloc::Posterior<3>>;

template <template <int, class> class Filter>
using AnyFilter = OneOf<Filter<2, zonoloc::Tight>, Filter<3, zonoloc::Tight>, Filter<2, zonoloc::Sector>,
                        Filter<2, zonoloc::Absolute>, Filter<3, zonoloc::Absolute>>;
using AnyTeam = AnyFilter<zonoloc::Team>;

struct AnyAgent : AnyFilter<zonoloc::Agent> {
  explicit AnyAgent(OneOf agent, bool in_team = false) : OneOf(std::move(agent)), is_in_team(in_team) {}
  bool is_in_team;
};

/// The template arguments of what a OneOf holds, from the type of the pointer that visit() passes.
template <class Pointer>
struct Traits;
template <template <int> class Type, int Dim>
struct Traits<const std::shared_ptr<Type<Dim>>&> {
  static constexpr int kDim = Dim;
};
template <template <int, class> class Type, int Dim, class Method>
struct Traits<const std::shared_ptr<Type<Dim, Method>>&> {
  static constexpr int kDim = Dim;
  using Agent = zonoloc::Agent<Dim, Method>;
};
template <class Pointer>
inline constexpr int kDim = Traits<Pointer>::kDim;

/// Calls a function with the dimension as a constant. `name` is the argument that it comes from.
template <class Function>
auto with_dimension(long long dimensions, const char* name, const Function& function) {
  if (dimensions != 2 && dimensions != 3) reject(std::string(name) + " must be for 2 or 3 dimensions");
  return dimensions == 2 ? function(std::integral_constant<int, 2>()) : function(std::integral_constant<int, 3>());
}

/// The library's plain structs that have a dimension.
struct AnyPose {
  Vector position;
  double heading;
};
struct AnyHalfspace {
  Vector normal;
  double offset;
};

}  // namespace bindings
