// What a localizer says.
#include "answers.hpp"

#include "module.hpp"

namespace bindings {
namespace {

using zonoloc::Health, zonoloc::Receipt, zonoloc::Verdict;

nb::typed<nb::dict, nb::str, Verdict> verdicts_of(const AnyAnswer& answer) {
  nb::dict verdicts;
  for (const auto& [name, verdict] : answer.fences) verdicts[name.c_str()] = nb::cast(verdict, nb::rv_policy::copy);
  return verdicts;
}

AnyAnswer deep_copy_answer(AnyAnswer answer, const Memo& memo) {
  answer.posterior = deep_copy_posterior(answer.posterior, memo);
  return answer;
}

}  // namespace

void bind_answers(nb::module_& module) {
  nb::enum_<Receipt>(module, "Receipt", "What a Localizer made of a reading. All but `taken` are passed over.")
      .value("taken", Receipt::taken, "It is part of a step.")
      .value("invalid", Receipt::invalid,
             "It has NaN or infinity, no value, an empty error, or without max_delay a stamp from the future.")
      .value("undeclared", Receipt::undeclared,
             "It needs a member, an antenna, a model or an error bound that the team does not declare.")
      .value("garbled", Receipt::garbled, "The caller could not parse it, and has said so by pass_over().");
  nb::enum_<Health>(module, "Health", "Whether to rely on a set.")
      .value("starting", Health::starting, "The set is unbounded.")
      .value("doubtful", Health::doubtful,
             "Data have contradicted the bounds, here or at a neighbour. That lasts until the agent starts over, or "
             "enough later data agree.")
      .value("ok", Health::ok, "Nothing speaks against the bounds.");
  nb::enum_<Verdict>(module, "Verdict", "Where a robot is beside a fence.")
      .value("inside", Verdict::inside, "Its whole set is.")
      .value("outside", Verdict::outside, "No point of its set is inside.")
      .value("unsure", Verdict::unsure, "Its set may reach across the edge, or its health is not ok.");

  copyable<AnyAnswer>(module, "Answer", "One member at the time of a question. Later calls do not change it.",
                      deep_copy_answer)
      .def_ro("health", &AnyAnswer::health, "Rely on the set only if this is ok.")
      .def_prop_ro("fences", verdicts_of, "The verdict on each fence, by its name.")
      .def_ro("posterior", &AnyAnswer::posterior, "Its `position` is the set. This is what neighbours should receive.")
      .def_ro("heading", &AnyAnswer::heading, "An arc that holds the true heading, modulo 2 pi.")
      .def_ro("age", &AnyAnswer::age,
              "Seconds since the latest fix, range or difference that it used was taken, or inf.")
      .def("__repr__", [](const AnyAnswer& self) { return fields_text(nb::find(self), nb::type<AnyAnswer>()); });
}

}  // namespace bindings
