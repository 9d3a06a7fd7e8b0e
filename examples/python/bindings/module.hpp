// The parts of the module, and what all of its classes have in common.
#pragma once

#include <sstream>
#include <string>

#include "deep_copy.hpp"
#include "one_of.hpp"
#include "threads.hpp"

namespace bindings {

void bind_boxes(nb::module_& module);
void bind_polytopes(nb::module_& module);
void bind_zonotopes(nb::module_& module);
void bind_models(nb::module_& module);
void bind_measurements(nb::module_& module);
void bind_rings(nb::module_& module);
void bind_posteriors(nb::module_& module);
void bind_agents(nb::module_& module);
void bind_teams(nb::module_& module);
void bind_answers(nb::module_& module);
void bind_localizers(nb::module_& module);
void bind_replay(nb::module_& module);

/// The import has checked this too, but another extension may have come since.
inline void require_sound_arithmetic() {
  if (const zonoloc::ArithmeticFault fault = zonoloc::self_test(); fault != zonoloc::ArithmeticFault::none)
    throw std::runtime_error("zonoloc cannot keep its guarantee: " + std::string(to_string(fault)));
}

/// A class for copy.copy and copy.deepcopy, which both give an object that shares nothing with the original.
template <class Type, class DeepCopy>
nb::class_<Type> copyable(nb::handle scope, const char* name, const char* doc, DeepCopy deep_copy) {
  nb::class_<Type> type(scope, name, doc);
  type.def("__copy__", [deep_copy](const Type& self) { return deep_copy(self, Memo()); });
  type.def("__deepcopy__", deep_copy, "memo"_a);
  return type;
}

template <class Type>
nb::class_<Type> copyable(nb::handle scope, const char* name, const char* doc) {
  return copyable<Type>(scope, name, doc, [](const Type& self, nb::handle /*memo*/) { return self; });
}

/// Name(field=value, ...), with the properties of a type.
inline std::string fields_text(nb::handle self, nb::handle type) {
  std::string fields;
  for (const nb::handle item : type.attr("__dict__").attr("items")()) {
    if (!PyObject_TypeCheck(item[1].ptr(), &PyProperty_Type)) continue;
    const nb::str name(item[0]);
    fields += (fields.empty() ? "" : ", ") + (name.c_str() + std::string("=")) + nb::repr(self.attr(name)).c_str();
  }
  return nb::str(type.attr("__qualname__")).c_str() + ('(' + fields + ')');
}

/// A class for a plain struct, whose repr lists its fields.
template <class Type>
nb::class_<Type> record(nb::handle scope, const char* name, const char* doc) {
  nb::class_<Type> type = copyable<Type>(scope, name, doc);
  type.def("__repr__", [](const Type& self) { return fields_text(nb::find(self), nb::type<Type>()); });
  return type;
}

template <class... Parts>
std::string text_of(const Parts&... parts) {
  std::ostringstream text;
  (text << ... << parts);
  return text.str();
}

}  // namespace bindings
