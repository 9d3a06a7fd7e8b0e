#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "zonoloc/filter/detail/core/dynamics.hpp"
#include "zonoloc/filter/detail/linear/window/zonotope_reducer.hpp"

namespace zonoloc::detail {

/// Makes transitions, and composes them. Only products are needed, so A may be singular.
class Composer {
 public:
  explicit Composer(std::size_t states) : n_(states), reducer_(states), scratch_(states, 2), reach_(states) {
    scratch_.add();
    scratch_.add();
  }

  /// One step of a model. A noise set with constraints counts as its box.
  void describe(const Dynamics& dynamics, const Intervals& drift, const Transition& out) {
    const auto& shape = dynamics.noise.shape;
    const bool is_zonotope = shape && shape->constraint_count() == 0 && all_finite(shape->h());
    out.clear();
    out.span() = 1;
    for (std::size_t i = 0; i < n_; ++i) {
      for (std::size_t j = 0; j < n_; ++j) out.row(i)[j] = dynamics.a(i, j);
      const Ball rest =
          to_ball(drift[i] + (is_zonotope ? Interval::point(shape->c().data()[i]) : dynamics.noise.box[i]));
      out.shift()[i] = rest.middle;
      out.axes()[i] = rest.radius;
    }
    for (Eigen::Index k = 0; is_zonotope && k < shape->generator_count();) {
      reducer_.clear();
      keep_generators(out);
      for (std::size_t added = 0; added < Transition::generators_for(n_) && k < shape->generator_count();
           ++added, ++k) {
        double* const generator = reducer_.add();
        for (std::size_t i = 0; i < n_; ++i) {
          generator[i] = shape->G()(static_cast<Eigen::Index>(i), k) * shape->h()[k];
          out.axes()[i] = up(out.axes()[i] + rounding_error(1, std::abs(generator[i])));
        }
      }
      reducer_.reduce(out);
    }
  }

  /// second ← first and then second. They may be the same.
  void compose(const ConstTransition& first, const Transition& second) {
    const Transition out = scratch_[0];
    out.clear();
    out.span() = first.span() + second.span();
    const std::size_t count = first.generators();
    for (std::size_t j = 0; j < n_; ++j) {
      reach_[j] = std::abs(first.shift()[j]) + first.axes()[j];
      for (std::size_t k = 0; k < count; ++k) reach_[j] += std::abs(first.generator(k)[j]);
    }
    for (std::size_t i = 0; i < n_; ++i) multiply_row(i, first, second, out);

    reducer_.clear();
    keep_generators(second);
    for (std::size_t k = 0; k < count + n_; ++k) {
      double* const image = reducer_.add();
      for (std::size_t i = 0; i < n_; ++i) {
        image[i] = k < n_ ? second.row(i)[k] * first.axes()[k] : dot(second.row(i), first.generator(k - n_), n_);
      }
    }
    reducer_.reduce(out);
    for (std::size_t i = 0; i < n_; ++i) give_up_if_huge(i, out);
    second.assign(out);
  }

  /// Repeats a transition, by squaring.
  void repeat(const Transition& transition, double times) {
    const Transition once = scratch_[1];
    once.assign(transition);
    for (int bit = std::ilogb(times); bit-- > 0;) {
      compose(transition, transition);
      if (std::fmod(std::floor(std::ldexp(times, -bit)), 2) == 1) compose(once, transition);
    }
  }

 private:
  static constexpr double kLeastEntry = 1e-220;

  void keep_generators(const ConstTransition& from) {
    for (std::size_t k = 0, count = from.generators(); k < count; ++k)
      std::copy_n(from.generator(k), n_, reducer_.add());
  }

  /// Row i of Φ with its doubt, and the shift. The axes take what is lost on the shift and on the generators.
  void multiply_row(std::size_t i, const ConstTransition& first, const ConstTransition& second,
                    const Transition& out) const {
    // The relative error of a product of a row with a column, and of the sum that adds a shift to it.
    const double gamma = rounding_error(static_cast<double>(n_ + 1), 1);
    // The errors are themselves rounded: 1 + generators in a reach, 4 in a doubt and its products, and n in the sum.
    const auto roundings = static_cast<double>(1 + Transition::generators_for(n_) + 4 + n_);
    double error = second.axes()[i] + gamma * std::abs(second.shift()[i]);
    for (std::size_t k = 0; k < n_; ++k) {
      const double entry = second.row(i)[k];
      const double doubt = second.doubt(i)[k] + gamma * std::abs(entry);
      if (entry == 0 && doubt == 0) continue;
      error += doubt * reach_[k];
      for (std::size_t j = 0; j < n_; ++j) {
        out.row(i)[j] += entry * first.row(k)[j];
        out.doubt(i)[j] += doubt * std::abs(first.row(k)[j]) + (std::abs(entry) + doubt) * first.doubt(k)[j];
      }
    }
    // A state is within kUnknown, so entries that underflow, or are dropped here, move it by less than kTiny.
    for (std::size_t j = 0; j < n_; ++j) {
      out.doubt(i)[j] *= up(1, roundings);  // A factor, since kTiny times a state would be no small error.
      if (std::abs(out.row(i)[j]) + out.doubt(i)[j] < kLeastEntry) out.row(i)[j] = out.doubt(i)[j] = 0;
    }
    out.shift()[i] = dot(second.row(i), first.shift(), n_) + second.shift()[i];
    out.axes()[i] = up(error, roundings);
  }

  /// Says nothing about a state whose terms have outgrown every bound, so that no later product overflows.
  void give_up_if_huge(std::size_t i, const Transition& out) const {
    double size = norm1(out.row(i), n_) + norm1(out.doubt(i), n_) + std::abs(out.shift()[i]) + out.axes()[i];
    for (std::size_t k = 0; k < Transition::generators_for(n_); ++k) size += std::abs(out.generator(k)[i]);
    if (size < kUnknown) return;
    std::fill_n(out.row(i), n_, 0.0);
    std::fill_n(out.doubt(i), n_, 0.0);
    for (std::size_t k = 0; k < Transition::generators_for(n_); ++k) out.generator(k)[i] = 0;
    out.shift()[i] = 0;
    out.axes()[i] = kUnknown;
  }

  std::size_t n_;
  ZonotopeReducer reducer_;
  Transitions scratch_;
  std::vector<double> reach_;
};

/// The steps since the last measurement. They are composed like the digits of a binary counter, so that each passes
/// through only a logarithmic number of reductions.
class GatheredSteps {
 public:
  explicit GatheredSteps(std::size_t states) : parts_(states, tuning::kMostGatheredParts + 1) {}

  [[nodiscard]] bool empty() const { return parts_.size() == 0; }
  void clear() { parts_.clear(); }

  void add(const ConstTransition& step, Composer& composer) {
    parts_.add().assign(step);
    const auto is_due = [&](std::size_t last) {
      return parts_[last - 1].span() < 2 * parts_[last].span() || last == tuning::kMostGatheredParts;
    };
    while (parts_.size() > 1 && is_due(parts_.size() - 1)) join_last(composer);
  }

  /// There must be a step.
  ConstTransition join_all(Composer& composer) {
    while (parts_.size() > 1) join_last(composer);
    return parts_[0];
  }

 private:
  void join_last(Composer& composer) {
    const std::size_t last = parts_.size() - 1;
    composer.compose(parts_[last - 1], parts_[last]);
    parts_.erase(last - 1);
  }

  Transitions parts_;
};

}  // namespace zonoloc::detail
