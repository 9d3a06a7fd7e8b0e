// What agents tell each other, and its bytes.
#include <optional>
#include <vector>

#include "module.hpp"

namespace bindings {
namespace {

using zonoloc::DecodeStatus;
using zonoloc::Posterior;

/// A field that posteriors of both dimensions have. `field` gives a reference to it.
template <class Value, class Field>
void bind_field(nb::class_<AnyPosterior>& type, const char* name, Field field, const char* doc) {
  type.def_prop_rw(
      name, [field](const AnyPosterior& self) { return self.visit([&](const auto& p) -> Value { return field(*p); }); },
      [field](const AnyPosterior& self, Value value) { self.visit([&](const auto& p) { field(*p) = value; }); },
      nb::for_setter(TakesIntegers()), doc);
}

nb::bytes to_bytes(const AnyPosterior& posterior, std::optional<long long> budget) {
  const std::vector<std::uint8_t> bytes =
      posterior.visit([&](const auto& p) { return budget ? encode(*p, to_unsigned(*budget, "budget")) : encode(*p); });
  return nb::bytes(bytes.data(), bytes.size());
}

AnyPosterior from_bytes(const std::variant<nb::bytes, nb::bytearray>& message) {
  const auto read = [&](auto& posterior) {
    return std::visit(
        [&](const auto& bytes) {
          return decode(static_cast<const std::uint8_t*>(bytes.data()), bytes.size(), posterior);
        },
        message);
  };
  Posterior<2> planar;
  Posterior<3> spatial;
  DecodeStatus status = read(planar);
  if (status == DecodeStatus::ok) return AnyPosterior::own(std::move(planar));
  if (status == DecodeStatus::wrong_dimension) status = read(spatial);
  if (status != DecodeStatus::ok) reject("the message cannot be read: " + std::string(to_string(status)));
  return AnyPosterior::own(std::move(spatial));
}

}  // namespace

void bind_posteriors(nb::module_& module) {
  nb::class_<AnyPosterior> type = copyable<AnyPosterior>(
      module, "Posterior", "What an agent tells its neighbours: where it can be, and when.", deep_copy_posterior);
  type.def(
      "__init__",
      [](AnyPosterior* self, const AnyPolytope& position, double time, double max_speed, long long sender) {
        new (self) AnyPosterior(position.visit([&](const auto& set) {
          return AnyPosterior::own(
              Posterior<kDim<decltype(set)>>{to_unsigned(sender, "sender"), time, max_speed, false, *set});
        }));
      },
      "position"_a, "time"_a, "max_speed"_a = kInfinity, "sender"_a = 0, TakesIntegers());
  type.def_static(
      "beacon",
      [](const ArrayLike& where, double survey_error) {
        const Vector point = to_vector(where, "where");
        return with_dimension(point.size(), "where", [&](auto dim) {
          return AnyPosterior::own(Posterior<dim()>::beacon(point, survey_error));
        });
      },
      "where"_a, "survey_error"_a,
      "A beacon, which serves at any time. It is within survey_error of `where` on each axis.");
  bind_field<std::uint32_t>(
      type, "sender", [](auto& p) -> auto& { return p.sender; }, "The id of its agent.");
  bind_field<double>(
      type, "time", [](auto& p) -> auto& { return p.time; }, "The time that the position is about, in seconds.");
  bind_field<double>(
      type, "max_speed", [](auto& p) -> auto& { return p.max_speed; },
      "How fast the sender can move. If that is inf, the posterior serves only at its time.");
  bind_field<bool>(
      type, "has_outliers", [](auto& p) -> auto& { return p.has_outliers; },
      "Whether the sender's ranges may be outliers, in which case their other end does not use them.");
  bind_field<double>(
      type, "max_tilt", [](auto& p) -> auto& { return p.max_tilt; }, "How far the sender can tilt, in radians.");
  type.def_prop_ro(
          "antenna",
          [](const AnyPosterior& self) { return self.visit([](const auto& p) { return to_tuple(p->antenna); }); },
          "The point of the sender that the position is about.")
      .def_prop_ro("position", position_of,
                   "The set that holds the true position. It is a part of the posterior, and not a copy.")
      .def("__repr__", [](const AnyPosterior& self) { return fields_text(nb::find(self), nb::type<AnyPosterior>()); });

  module.def("encode", to_bytes, "posterior"_a, "budget"_a = nb::none(), TakesIntegers(),
             "A message of at most `budget` bytes, which must be 64 or more. The default is 256 in the plane and 1,024 "
             "in space.");
  module.def("decode", from_bytes, "message"_a,
             "A posterior that contains the one that was encoded. Raises ValueError for a damaged message.");
}

}  // namespace bindings
