// A team shares its agents with Python objects, and a posterior its position. Their deep copies share them in the same
// way, whichever copy.deepcopy meets first.
#pragma once

#include <cstdint>

#include "one_of.hpp"

namespace bindings {

using Memo = nb::typed<nb::dict, nb::object, nb::object>;

/// Several Python objects can stand for one part, so the memo knows it by its address. No id() equals this key.
template <class Part>
nb::object memo_key(const Part& part) {
  return nb::make_tuple("zonoloc", part.visit([](const auto& p) { return reinterpret_cast<std::uintptr_t>(p.get()); }));
}

/// The memo's copy of a part, which is `make()` the first time. The entry keeps the part alive, and so its address.
template <class Part, class Make>
nb::object memoized(const Memo& memo, const Part& part, const Make& make) {
  const nb::object key = memo_key(part);
  if (!memo.contains(key)) memo[key] = nb::make_tuple(make(), Part(part));
  return memo[key][0];
}

/// The method __deepcopy__ of a part. Unless its whole is copied too, the copy stands alone.
template <class Part>
nb::typed<nb::object, Part> deep_copy_part(const Part& self, const Memo& memo) {
  return memoized(memo, self, [&] { return Part(self.copy()); });
}

/// For the method __deepcopy__ of a whole: makes `in_copy` the memo's copy of `part`. An earlier copy of the part moves
/// in with its state.
template <class Part>
void share_part(const Memo& memo, const Part& part, const Part& in_copy) {
  const nb::object copied = memoized(memo, part, [&] { return in_copy; });
  Part& earlier = nb::cast<Part&>(copied);
  in_copy.visit([&](const auto& target) {
    const auto& source = earlier.template as<std::decay_t<decltype(*target)>>("the memo is damaged");
    if (&source != target.get()) *target = source;
  });
  earlier = in_copy;
}

inline AnyPolytope position_of(const AnyPosterior& self) {
  return self.visit([](const auto& p) { return AnyPolytope::part_of(p, p->position); });
}

inline AnyPosterior deep_copy_posterior(const AnyPosterior& self, const Memo& memo) {
  AnyPosterior copy = self.copy();
  share_part(memo, position_of(self), position_of(copy));
  return copy;
}

}  // namespace bindings
