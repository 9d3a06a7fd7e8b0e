#include "module.hpp"

NB_MODULE(_core, module) {
  using namespace bindings;
  using zonoloc::ArithmeticFault;
  module.doc() = "The C++ library. Import its names from zonoloc.";
  module.attr("__version__") = ZONOLOC_VERSION;

  nb::enum_<ArithmeticFault>(module, "ArithmeticFault", "Any value but `none` voids the guarantee.")
      .value("none", ArithmeticFault::none)
      .value("rounding_mode", ArithmeticFault::rounding_mode, "The thread does not round to nearest.")
      .value("flushed_subnormals", ArithmeticFault::flushed_subnormals,
             "The thread treats them as zero, as after loading code that was built with -ffast-math.")
      .value("reassociation", ArithmeticFault::reassociation, "The compiler has rewritten sums or quotients.")
      .value("finite_only", ArithmeticFault::finite_only, "The compiler has assumed finite numbers.")
      .value("trigonometry", ArithmeticFault::trigonometry, "The C library's sin, cos or atan2 is inaccurate.");
  module.def(
      "self_test", [] { return zonoloc::self_test(); },
      "The first fault in the calling thread's arithmetic. The import runs it, and so does each new filter.");

  // A signature can name only the classes that are bound before it.
  bind_boxes(module);
  bind_polytopes(module);
  bind_zonotopes(module);
  bind_models(module);
  bind_measurements(module);
  bind_rings(module);
  bind_posteriors(module);
  bind_agents(module);
  bind_teams(module);
  bind_answers(module);
  bind_localizers(module);
  bind_replay(module);
}
