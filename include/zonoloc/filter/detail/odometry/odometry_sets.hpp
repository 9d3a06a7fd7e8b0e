#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "zonoloc/filter/detail/core/state_system.hpp"
#include "zonoloc/filter/detail/odometry/pose_sets.hpp"
#include "zonoloc/filter/detail/odometry/sample_follower.hpp"
#include "zonoloc/filter/methods.hpp"
#include "zonoloc/filter/motion.hpp"
#include "zonoloc/filter/time.hpp"

namespace zonoloc::detail {

/// The agent's clock moves to `now`, perhaps with a sample of the odometry.
template <int Dim>
struct OdometryStep {
  double now;
  double travel;  ///< Of the steady pose, since the clock last moved.
  std::optional<double> sample_time = {};
  std::optional<PoseStep<Dim>> motion = {};  ///< Since the sample before, if that can be trusted.
  PoseMargin slip = {0, 0};  ///< What the set grows by, beside the speed bounds, if it does not follow that.

  [[nodiscard]] double distance() const { return travel; }
};

/// The agent goes over to a model with larger errors, whose steady pose is within `margin` of the former one's.
struct LooserOdometry {
  const Odometry& model;
  PoseMargin margin;

  [[nodiscard]] double distance() const { return margin.position; }
};

/// The tight filter's sets for odometry.
///
/// The next sample will say how the robot has moved since the last one, so the pose at the last one is kept. A
/// measurement in between narrows that pose, with a margin for the motion since. It also narrows a second set that
/// follows the clock by the speed bounds alone, which is all that is left if the odometry never comes back.
template <int Dim>
class OdometrySets {
 public:
  struct Estimate {
    std::array<PoseSet<Dim>, 2> poses;  ///< At the last sample, and at the last measurement after it.
    bool has_coasted = false;           ///< The second is in use.

    [[nodiscard]] bool is_empty() const { return poses[0].is_empty() || (has_coasted && poses[1].is_empty()); }
  };

  OdometrySets(const Tight& options, const Odometry& model, double start_time)
      : model_(model),
        sets_(options),
        locator_(sets_.directions(), sets_.approximator().capacity()),
        frames_{{{sets_.directions(), sets_.capacity()}, {sets_.directions(), sets_.capacity()}}},
        contractors_{{sets_.make_contractor(), sets_.make_contractor()}},
        now_(start_time) {
    frames_[kSampled].time = start_time;
  }

  [[nodiscard]] std::size_t most_facets() const { return locator_.most_facets(); }
  [[nodiscard]] Estimate blank() const { return {{sets_.blank(), sets_.blank()}}; }
  /// Whether the last sample's step led to where the measurements during it had ruled out.
  [[nodiscard]] bool has_refused_step() const { return has_refused_step_; }

  void reset(Estimate& estimate, const Intervals& box) {
    const PoseMargin margin = margin_of(kSampled);
    const Box<double, Dim> position = grown(position_of<Dim>(box, first_axes<Dim>()), margin.position);
    frames_[kSampled].reset(estimate.poses[kSampled], position, box[Dim] + Interval{-margin.heading, margin.heading});
    estimate.has_coasted = false;
  }

  static void align(std::vector<Estimate>& /*all*/) {}

  void predict(std::vector<Estimate>& all, const OdometryStep<Dim>& step) {
    now_ = step.now;
    if (!step.sample_time) return;
    has_sample_ = true;
    if (step.motion) {
      frames_[kSampled].move(all.size(), sets_of(all, kSampled), *step.motion);
      frames_[kSampled].time = *step.sample_time;
    }
    has_refused_step_ = step.motion && all.front().has_coasted && !merge(all);
    const bool is_followed = step.motion && !has_refused_step_;
    if (all.front().has_coasted && !is_followed) {
      frames_[kSampled].copy_from(frames_[kCoasted]);
      for (Estimate& estimate : all) estimate.poses[kSampled] = estimate.poses[kCoasted];
    }
    coast(all, kSampled, *step.sample_time);
    if (!is_followed && step.slip.position + step.slip.heading > 0) grow(all, kSampled, step.slip);
    // After a late sample, the newer measurements still know the present better.
    bool is_ahead = all.front().has_coasted && frames_[kCoasted].time > *step.sample_time;
    if (is_ahead) {
      frames_[kSampled].move_slices(all.size(), sets_of(all, kSampled));
      const PoseMargin motion = motion_between_frames();
      for (Estimate& estimate : all) {
        sets_.intersect(estimate.poses[kCoasted], frames_[kCoasted], estimate.poses[kSampled], frames_[kSampled],
                        motion);
      }
      is_ahead = !all.front().is_empty();
    }
    for (Estimate& estimate : all) estimate.has_coasted = is_ahead;
  }

  void predict(std::vector<Estimate>& all, const LooserOdometry& change) {
    model_ = change.model;
    for (std::size_t k = 0; k <= latest(all.front()); ++k) grow(all, k, change.margin);
  }

  void restart_clock(double time) {
    now_ = frames_[kSampled].time = time;
    has_sample_ = has_refused_step_ = false;
  }

  void prepare(std::vector<Estimate>& all, const Fix& /*fix*/) { catch_up(all); }

  void prepare(std::vector<Estimate>& all, const Constraint<Dim>& constraint) {
    catch_up(all);
    for (std::size_t k = 0; k <= latest(all.front()) && constraint.as_range() != nullptr; ++k) {
      contractors_[k].prepare(*constraint.as_range(), frames_[k].grid(), all.front().poses[k].slices,
                              frames_[k].origin(), margin_of(k));
    }
  }

  void narrow(Estimate& estimate, const Fix& fix) {
    for (std::size_t k = 0; k <= latest(estimate); ++k) sets_.narrow(estimate.poses[k], frames_[k], margin_of(k), fix);
  }

  void narrow(Estimate& estimate, const Constraint<Dim>& constraint) {
    for (std::size_t k = 0; k <= latest(estimate) && !estimate.is_empty(); ++k) {
      sets_.narrow(estimate.poses[k], frames_[k], margin_of(k), constraint, contractors_[k]);
    }
  }

  void clip(Estimate& estimate, const Box<double, Dim>& box) {
    for (std::size_t k = 0; k <= latest(estimate); ++k)
      sets_.clip(estimate.poses[k], frames_[k], grown(box, margin_of(k).position));
  }

  void unite(Estimate& estimate, const Estimate& part, const Estimate& other) {
    for (std::size_t k = 0; k <= latest(estimate); ++k) sets_.unite(estimate.poses[k], part.poses[k], other.poses[k]);
  }

  void intersect(Estimate& estimate, const Estimate& other) {
    for (std::size_t k = 0; k <= latest(estimate); ++k) sets_.intersect(estimate.poses[k], other.poses[k]);
  }

  static void settle(Estimate& /*estimate*/) {}
  static void forget() {}

  /// The steady pose with its jitter, and not only what is known of the true one, so that it serves at other times.
  /// The point at `offset` may be `sway` from where it is on a level body.
  void publish(const Estimate& estimate, LocalPolytope<Dim>& position, const Offset& offset = {}, double sway = 0) {
    const std::size_t k = latest(estimate);
    PoseMargin margin = margin_of(k);
    if (sway > 0) margin.position = up(margin.position + sway);
    locator_.locate(estimate.poses[k], frames_[k], margin, offset, sets_.approximator(), position);
  }

  /// It starts within ±π, and is at most the whole circle.
  [[nodiscard]] Interval heading(const Estimate& estimate) const {
    Interval shortest{-kPi, kPi};
    for (std::size_t k = 0; k <= latest(estimate); ++k) {
      Interval arc = (frames_[k].heading(estimate.poses[k]) + Ball{0, margin_of(k).heading}).interval();
      if (arc.lower < -kPi) arc = arc + Interval{2 * kPi, up(2 * kPi)};
      if (arc.upper - arc.lower < shortest.upper - shortest.lower) shortest = arc;
    }
    return shortest;
  }

  [[nodiscard]] Intervals state_box(const Estimate& estimate) const { return box_of(estimate, located(estimate)); }

  [[nodiscard]] StateSystem state_set(const Estimate& estimate) const {
    const LocalPolytope<Dim> position = located(estimate);
    StateSystem set(box_of(estimate, position));
    set.add_facets<Dim>(position, first_axes<Dim>());
    return set;
  }

 private:
  static constexpr std::size_t kSampled = 0;
  static constexpr std::size_t kCoasted = 1;

  static std::size_t latest(const Estimate& estimate) { return estimate.has_coasted ? kCoasted : kSampled; }

  static auto sets_of(std::vector<Estimate>& all, std::size_t frame) {
    return [&all, frame](std::size_t k) -> PoseSet<Dim>& { return all[k].poses[frame]; };
  }

  [[nodiscard]] PoseMargin motion_between(double a, double b) const {
    return {travel(model_.max_speed, a, b), travel(model_.max_turn_rate, a, b)};
  }

  /// The two frames may have followed different samples.
  [[nodiscard]] PoseMargin motion_between_frames() const {
    const PoseMargin motion = motion_between(frames_[kSampled].time, frames_[kCoasted].time);
    return {up(motion.position + stamp_doubt(model_).position), up(motion.heading + stamp_doubt(model_).heading)};
  }

  /// From the steady pose at a frame's time to the true pose now.
  [[nodiscard]] PoseMargin margin_of(std::size_t frame) const {
    const PoseMargin motion = motion_between(frames_[frame].time, now_);
    return {up(motion.position + model_.position_error.jitter), up(motion.heading + model_.heading_error.jitter)};
  }

  void coast(std::vector<Estimate>& all, std::size_t frame, double time) {
    if (frames_[frame].time == time) return;
    const double before = std::exchange(frames_[frame].time, time);
    grow(all, frame, motion_between(before, time));
  }

  void grow(std::vector<Estimate>& all, std::size_t frame, const PoseMargin& motion) {
    frames_[frame].move(all.size(), sets_of(all, frame), {Point<Dim>::Zero(), motion.position, {0, motion.heading}});
  }

  void catch_up(std::vector<Estimate>& all) {
    if (!has_sample_) coast(all, kSampled, now_);
    frames_[kSampled].catch_up(all.size(), sets_of(all, kSampled), sets_.approximator());
    if (frames_[kSampled].time == now_) return;
    if (!all.front().has_coasted) {
      frames_[kCoasted].copy_from(frames_[kSampled]);
      for (Estimate& estimate : all) {
        estimate.poses[kCoasted] = estimate.poses[kSampled];
        estimate.has_coasted = true;
      }
    }
    coast(all, kCoasted, now_);
    frames_[kCoasted].catch_up(all.size(), sets_of(all, kCoasted), sets_.approximator());
  }

  /// Intersects the sampled poses with the coasted ones, unless that leaves the agent none.
  bool merge(std::vector<Estimate>& all) {
    frames_[kSampled].catch_up(all.size(), sets_of(all, kSampled), sets_.approximator());
    const PoseMargin motion = motion_between_frames();
    for (Estimate& estimate : all) {
      if (estimate.is_empty()) {
        estimate.poses[kSampled].slices.clear();
        continue;
      }
      sets_.intersect(estimate.poses[kSampled], frames_[kSampled], estimate.poses[kCoasted], frames_[kCoasted], motion);
      if (all.front().is_empty()) return false;
    }
    return true;
  }

  [[nodiscard]] LocalPolytope<Dim> located(const Estimate& estimate) const {
    LocalPolytope<Dim> position;
    OdometrySets(*this).publish(estimate, position);
    return position;
  }

  [[nodiscard]] Intervals box_of(const Estimate& estimate, const LocalPolytope<Dim>& position) const {
    Intervals box(Dim + 1, heading(estimate));
    set_position<Dim>(box, first_axes<Dim>(), position.box());
    return box;
  }

  Odometry model_;
  PoseSets<Dim> sets_;
  PoseLocator<Dim> locator_;
  std::array<PoseFrame<Dim>, 2> frames_;
  std::array<SliceContractor<Dim>, 2> contractors_;
  double now_;
  bool has_sample_ = false;
  bool has_refused_step_ = false;
};

}  // namespace zonoloc::detail
