#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>

#include "filtering/bounds.hpp"
#include "filtering/method_choice.hpp"
#include "filtering/set_view.hpp"

/// A zonoloc::Localizer whose dimension and method are chosen when the program runs. Its functions are those of that
/// class, which is compiled only behind this one.
class AnyLocalizer {
 public:
  AnyLocalizer() = default;
  AnyLocalizer(const AnyLocalizer&) = delete;
  AnyLocalizer& operator=(const AnyLocalizer&) = delete;
  virtual ~AnyLocalizer() = default;

  virtual zonoloc::Receipt take(const zonoloc::Arrival& arrival, const zonoloc::Reading& reading) = 0;
  virtual void pass_over() = 0;
  virtual void receive(const SetView& posterior) = 0;
  virtual void end_step() = 0;

  /// Fills all of the bounds but their events. The set is valid until the next question.
  virtual SetView ask(double time, std::size_t member, Bounds& bounds) = 0;

  /// The set of a member that moves, as of the last step that named it.
  [[nodiscard]] virtual SetView latest(std::size_t member) const = 0;

  /// Where a member last took a moving neighbour to be, if it leaves that one out as faulty.
  [[nodiscard]] virtual std::optional<Vector3> faulty_source(std::size_t member, std::size_t source) const = 0;

  virtual void on_rejection(const std::function<void(const zonoloc::Rejection&)>& listener) = 0;
  virtual void on_exchange(std::function<void(std::size_t sender, std::size_t receiver, const SetView&)> listener) = 0;
};

/// Throws std::runtime_error if the method cannot follow the team. The other arguments are zonoloc::LocalizerOptions.
std::unique_ptr<AnyLocalizer> make_localizer(const Declaration& team, const MethodChoice& choice,
                                             std::size_t step_capacity, std::optional<std::size_t> only_member = {});
