#include "filtering/any_localizer.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "run_folder/input_error.hpp"
#include "zonoloc/localizer/localizer.hpp"

namespace {

template <int Dim, class Method>
class ChosenLocalizer final : public AnyLocalizer {
 public:
  ChosenLocalizer(const Declaration& team, const zonoloc::LocalizerOptions<Method>& options)
      : localizer_(team, options) {}

  zonoloc::Receipt take(const zonoloc::Arrival& arrival, const zonoloc::Reading& reading) override {
    return localizer_.take(arrival, reading);
  }

  void pass_over() override { localizer_.pass_over(); }

  /// All members of a run share its clock, so a posterior is about its own time, however late it comes.
  void receive(const SetView& posterior) override {
    const zonoloc::Posterior<Dim>& sent = *std::get<const zonoloc::Posterior<Dim>*>(posterior.posterior);
    localizer_.receive(sent.time, sent);
  }

  void end_step() override { localizer_.end_step(); }

  SetView ask(double time, std::size_t member, Bounds& bounds) override {
    const zonoloc::Answer<Dim>& answer = localizer_.ask(time, member);
    bounds.time = time;
    bounds.agent = member;
    for (int i = 0; i < Dim; ++i) bounds.box.data()[i] = answer.posterior.position.interval_hull()[i];
    bounds.heading = answer.heading;
    bounds.health = answer.health;
    bounds.fences = answer.fences;
    return {&answer.posterior};
  }

  [[nodiscard]] SetView latest(std::size_t member) const override { return {&localizer_.agent(member).posterior()}; }

  [[nodiscard]] std::optional<Vector3> faulty_source(std::size_t member, std::size_t source) const override {
    for (const zonoloc::Source<Dim>& faulty : localizer_.agent(member).faulty_sources()) {
      if (faulty.sender != source) continue;
      Vector3 position{};
      std::copy_n(faulty.position.data(), Dim, position.begin());
      return position;
    }
    return std::nullopt;
  }

  void on_rejection(const std::function<void(const zonoloc::Rejection&)>& listener) override {
    localizer_.on_rejection(listener);
  }

  void on_exchange(std::function<void(std::size_t, std::size_t, const SetView&)> listener) override {
    localizer_.on_exchange(
        [listener = std::move(listener)](const zonoloc::Exchange& exchange, const zonoloc::Posterior<Dim>& sent) {
          listener(exchange.sender, exchange.receiver, {&sent});
        });
  }

 private:
  zonoloc::Localizer<Dim, Method> localizer_;
};

template <class Method>
std::unique_ptr<AnyLocalizer> in_either_dimension(const Declaration& team,
                                                  const zonoloc::LocalizerOptions<Method>& options) {
  if (team.dimensions == 2) return std::make_unique<ChosenLocalizer<2, Method>>(team, options);
  return std::make_unique<ChosenLocalizer<3, Method>>(team, options);
}

bool needs_tight(const Member& member) {
  return member.has_heading() || has_model<zonoloc::BoundedAcceleration>(member);
}

void check_for_sector(const Declaration& team) {
  const auto refuse = [](const std::string& cause) {
    throw std::runtime_error("team.json: " + cause + "; use the method tight");
  };
  for (const Member& member : team.members) {
    if (needs_tight(member)) refuse("the sector method cannot follow the model of " + in_quotes(member.name));
  }
  if (team.dimensions == 3) refuse("dimensions: the sector method is planar");
  if (team.tdoa_error) refuse("tdoa_error: the sector method takes no differences");
  if (team.outliers.at_most > 0) refuse("outliers: the sector method has no guarantee with outliers");
}

}  // namespace

std::unique_ptr<AnyLocalizer> make_localizer(const Declaration& team, const MethodChoice& choice,
                                             std::size_t step_capacity, std::optional<std::size_t> only_member) {
  const bool uses_ranges = choice.name != "absolute";
  const auto options = [&](auto method) {
    return zonoloc::LocalizerOptions<decltype(method)>{
        only_member, method, {choice.sweeps}, step_capacity, uses_ranges};
  };
  // The tight filter, given no ranges, stands in where boxes cannot follow a model or allow for wrong fixes.
  if (choice.name == "tight" || (!uses_ranges && (doubts_fixes(team) || has_member(team, needs_tight))))
    return in_either_dimension(team, options(zonoloc::Tight{choice.resolution}));
  if (!uses_ranges) return in_either_dimension(team, options(zonoloc::Absolute{}));
  check_for_sector(team);
  zonoloc::Sector sector;
  sector.path = choice.name == "sector" ? zonoloc::SectorPath::tuned : zonoloc::SectorPath::literal;
  return std::make_unique<ChosenLocalizer<2, zonoloc::Sector>>(team, options(sector));
}
