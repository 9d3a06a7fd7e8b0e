#include <optional>
#include <vector>

#include "module.hpp"

namespace bindings {
namespace {

using zonoloc::Absolute, zonoloc::Sector, zonoloc::Tight;
using zonoloc::Agent, zonoloc::AgentOptions, zonoloc::Posterior;
using zonoloc::BoundedAcceleration, zonoloc::BoundedSpeed, zonoloc::LinearModel, zonoloc::Odometry;
using zonoloc::Fix, zonoloc::Offset, zonoloc::Range, zonoloc::RangeDifference;
using Motion = std::variant<BoundedSpeed, BoundedAcceleration, LinearModel, Odometry>;
using Neighbour = std::optional<AnyPosterior>;

struct AnySource {
  std::uint32_t sender;
  bool is_beacon;
  Vector position;
};

template <int Dim, class Model, class Method>
AnyAgent make_agent(const Model& motion, const AgentOptions<Method>& options) {
  constexpr bool kNeedsTight = std::is_same_v<Model, BoundedAcceleration> || std::is_same_v<Model, Odometry>;
  if constexpr (kNeedsTight && !std::is_same_v<Method, Tight>) {
    reject("BoundedAcceleration and Odometry need the method Tight");
  } else if constexpr (Dim == 3 && std::is_same_v<Method, Sector>) {
    reject("the Sector method is planar: use Tight in space");
  } else {
    return AnyAgent(AnyAgent::own(Agent<Dim, Method>(motion, options)));
  }
}

void construct(AnyAgent* self, const Motion& motion, long long dimensions, long long id, double start_time,
               const std::optional<Box>& initial, const std::variant<Tight, Sector, Absolute>& method,
               int restart_after, double max_tilt) {
  require_sound_arithmetic();
  const auto make = [&](const auto& model, auto chosen) {
    const AgentOptions<decltype(chosen)> options{to_unsigned(id, "id"), start_time, initial, chosen,
                                                 restart_after,         max_tilt};
    return with_dimension(dimensions, "an agent", [&](auto dim) { return make_agent<dim()>(model, options); });
  };
  new (self) AnyAgent(std::visit(make, motion, method));
}

/// Calls use(agent, posterior). A neighbour that is None says nothing.
template <class Use>
auto with_neighbour(const AnyAgent& self, const Neighbour& neighbour, const Use& use) {
  return self.visit([&](const auto& agent) {
    using Sent = Posterior<kDim<decltype(agent)>>;
    if (!neighbour) return use(*agent, Sent());
    return use(*agent, neighbour->as<Sent>("the neighbour must have the agent's dimension"));
  });
}

/// The same for use(agent, other, reference).
template <class Use>
auto with_anchors(const AnyAgent& self, const Neighbour& other, const Neighbour& reference, const Use& use) {
  return self.visit([&](const auto& agent) {
    using Sent = Posterior<kDim<decltype(agent)>>;
    const Sent missing;
    const auto sent = [&](const Neighbour& anchor) -> const Sent& {
      return anchor ? anchor->as<Sent>("other and reference must have the agent's dimension") : missing;
    };
    return use(*agent, sent(other), sent(reference));
  });
}

void bind_predictions(nb::class_<AnyAgent>& type) {
  type.def(
          "predict",
          [](const AnyAgent& self, const ArrayLike& input) {
            self.visit([&](const auto& agent) { agent->predict(to_vector(input, "input")); });
          },
          "input"_a, "Advances a linear model by one step, with the input that acted during it.")
      .def(
          "predict_to",
          [](const AnyAgent& self, double time) {
            return self.visit([&](const auto& agent) { return agent->predict_to(time); });
          },
          "time"_a, "Advances to a time, in seconds. The measurements that follow are about that time.")
      .def(
          "predict_by",
          [](const AnyAgent& self, double time, const AnyPose& pose) {
            return self.visit([&](const auto& agent) {
              return agent->predict_by(time, {sized<kDim<decltype(agent)>>(pose.position, "position"), pose.heading});
            });
          },
          "time"_a, "odometry"_a, "Advances by a sample of the odometry: the robot's pose in the odometry's own frame.")
      .def(
          "reset_odometry",
          [](const AnyAgent& self) { self.visit([](const auto& agent) { agent->reset_odometry(); }); },
          "Says that the next sample of the odometry is in a new frame.")
      .def(
          "set_input",
          [](const AnyAgent& self, const ArrayLike& input) {
            self.visit([&](const auto& agent) { agent->set_input(to_vector(input, "input")); });
          },
          "input"_a, "Sets the measured or commanded acceleration of a BoundedAcceleration, until the next call.")
      .def(
          "set_model",
          [](const AnyAgent& self, const LinearModel& model) {
            self.visit([&](const auto& agent) { agent->set_model(model); });
          },
          "model"_a, "Replaces a linear model for the coming steps.")
      .def(
          "set_region",
          [](const AnyAgent& self, const Box& region) {
            self.visit([&](const auto& agent) { agent->set_region(region); });
          },
          "region"_a,
          "Claims that the position never leaves a box, any side of which may be infinite. It holds from now on, also "
          "after a restart. A region is a claim, so it cannot check itself.");
}

void bind_updates(nb::class_<AnyAgent>& type) {
  type.def(
          "update",
          [](const AnyAgent& self, const Range& range, const Neighbour& neighbour) {
            return with_neighbour(self, neighbour,
                                  [&](auto& agent, const auto& sent) { return agent.update(range, sent); });
          },
          "range"_a, "neighbour"_a.none(),
          "Uses a range that this agent has just measured. With outliers declared, pass every range once and in order, "
          "with None for a neighbour whose posterior is missing.")
      .def(
          "update",
          [](const AnyAgent& self, const Fix& fix) {
            return self.visit([&](const auto& agent) { return agent->update(fix); });
          },
          "fix"_a, "Uses a fix.")
      .def(
          "update",
          [](const AnyAgent& self, const std::optional<Fix>& fix, const std::optional<Range>& range,
             const Neighbour& neighbour) {
            return with_neighbour(self, neighbour,
                                  [&](auto& agent, const auto& sent) { return agent.update(fix, range, sent); });
          },
          "fix"_a.none(), "range"_a.none(), "neighbour"_a.none(),
          "The paper's update: a fix and then a range, each or None.")
      .def(
          "update",
          [](const AnyAgent& self, const RangeDifference& measured, const Neighbour& other,
             const Neighbour& reference) {
            return with_anchors(self, other, reference,
                                [&](auto& agent, const auto&... sent) { return agent.update(measured, sent...); });
          },
          "measured"_a, "other"_a.none(), "reference"_a.none(),
          "Uses a difference of the distances to two anchors. It counts among the outliers as one range does. Only "
          "Tight uses it.")
      .def(
          "update_at",
          [](const AnyAgent& self, double time, const Range& range, const Neighbour& neighbour) {
            return with_neighbour(self, neighbour,
                                  [&](auto& agent, const auto& sent) { return agent.update_at(time, range, sent); });
          },
          "time"_a, "range"_a, "neighbour"_a.none(), "Uses a range from an earlier time, widened by the motion since.")
      .def(
          "update_at",
          [](const AnyAgent& self, double time, const Fix& fix) {
            return self.visit([&](const auto& agent) { return agent->update_at(time, fix); });
          },
          "time"_a, "fix"_a, "Uses a fix from an earlier time, widened by the motion since.")
      .def(
          "update_at",
          [](const AnyAgent& self, double time, const RangeDifference& measured, const Neighbour& other,
             const Neighbour& reference) {
            return with_anchors(self, other, reference, [&](auto& agent, const auto&... sent) {
              return agent.update_at(time, measured, sent...);
            });
          },
          "time"_a, "measured"_a, "other"_a.none(), "reference"_a.none(),
          "Uses a difference from an earlier time, widened by the motion since.")
      .def(
          "refine",
          [](const AnyAgent& self, const Range& range, const AnyPosterior& neighbour) {
            return with_neighbour(self, neighbour,
                                  [&](auto& agent, const auto& sent) { return agent.refine(range, sent); });
          },
          "range"_a, "neighbour"_a,
          "Uses a range again with a newer posterior, or one that the neighbour measured, as reversed(range).")
      .def(
          "refine_at",
          [](const AnyAgent& self, double time, const Range& range, const AnyPosterior& neighbour) {
            return with_neighbour(self, neighbour,
                                  [&](auto& agent, const auto& sent) { return agent.refine_at(time, range, sent); });
          },
          "time"_a, "range"_a, "neighbour"_a, "The same as refine() for a range of another time, earlier or later.");
}

void bind_results(nb::class_<AnyAgent>& type) {
  type.def(
          "posterior",
          [](const AnyAgent& self) {
            return self.visit([](const auto& agent) { return AnyPosterior::own(agent->posterior()); });
          },
          "A copy of what neighbours need, with the set of positions. Later steps do not change it.")
      .def(
          "antenna_posterior",
          [](const AnyAgent& self, const ArrayLike& antenna) {
            const Offset offset = to_offset(antenna, "antenna");
            return self.visit([&](const auto& agent) { return AnyPosterior::own(agent->antenna_posterior(offset)); });
          },
          "antenna"_a, "The posterior for a neighbour that ranges to an antenna off the centre.")
      .def(
          "heading",
          [](const AnyAgent& self) { return self.visit([](const auto& agent) { return agent->heading(); }); },
          "An arc that holds the true heading, modulo 2 pi. Without Odometry, it is the whole circle.")
      .def(
          "state_box",
          [](const AnyAgent& self) { return self.visit([](const auto& agent) { return agent->state_box(); }); },
          "A box that holds the whole state.")
      .def(
          "state_set",
          [](const AnyAgent& self) { return self.visit([](const auto& agent) { return agent->state_set(); }); },
          "A constrained zonotope that holds the whole state.")
      .def(
          "proven_outliers",
          [](const AnyAgent& self) {
            const auto bits = self.visit([](const auto& agent) { return agent->proven_outliers(); });
            Eigen::Matrix<bool, Eigen::Dynamic, 1> flags(bits.size());
            for (std::size_t k = 0; k < bits.size(); ++k) flags.data()[k] = bits[k];
            return flags;
          },
          "Entry k is true if the k-th latest of 64 measurements that could be outliers is proven wrong.")
      .def(
          "faulty_sources",
          [](const AnyAgent& self) {
            std::vector<AnySource> sources;
            self.visit([&](const auto& agent) {
              for (const auto& source : agent->faulty_sources())
                sources.push_back({source.sender, source.is_beacon, source.position});
            });
            return sources;
          },
          "The neighbours whose ranges keep contradicting a set that enough others confirm, and are left out.")
      .def("__repr__", [](const AnyAgent& self) {
        return self.visit([](const auto& agent) {
          const auto& now = agent->posterior();
          return text_of("<Agent ", now.sender, " at time ", nb::repr(nb::float_(now.time)).c_str(), " in ",
                         now.position.interval_hull(), '>');
        });
      });
}

}  // namespace

void bind_agents(nb::module_& module) {
  record<AnySource>(module, "Source", "A neighbour, as an agent tells it from others.")
      .def_ro("sender", &AnySource::sender, "The id of an agent.")
      .def_ro("is_beacon", &AnySource::is_beacon, "It cannot move, and is known by its position.")
      .def_ro("position", &AnySource::position, "The middle of its latest posterior.");

  nb::class_<AnyAgent> type = copyable<AnyAgent>(
      module, "Agent",
      "One robot's filter. As long as the declared bounds hold, its set contains the true state. A step is a "
      "prediction, then the fixes, then the ranges.",
      deep_copy_part<AnyAgent>);
  const AgentOptions<> defaults;
  type.def(
      "__init__", construct, "motion"_a, "dimensions"_a = 2, nb::kw_only(), "id"_a = defaults.id,
      "start_time"_a = defaults.start_time, "initial"_a = nb::none(), "method"_a = defaults.method,
      "restart_after"_a = defaults.restart_after, "max_tilt"_a = defaults.max_tilt, TakesIntegers(),
      "`id` is the sender of its posteriors. `initial` is a box around the state at start_time, which is otherwise "
      "unknown. The agent restarts when restart_after of its last 32 steps had a contradiction, and never for 0. "
      "max_tilt is how far a body with antennas off its centre can lean, in radians; the default claims that it "
      "stays level.");
  bind_predictions(type);
  bind_updates(type);
  bind_results(type);
}

}  // namespace bindings
