#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "zonoloc/filter/detail/linear/window/transition.hpp"
#include "zonoloc/filter/detail/tuning.hpp"

namespace zonoloc::detail {

/// Encloses the noise of a transition in a zonotope with fewer generators.
///
/// A generator g = α·a + β·b + rest is absorbed by making a and b longer and adding the rest to the axes. The noise
/// of consecutive steps lies along smooth curves, so with a and b on either side of g the rest is of second order,
/// and the support grows only in directions that separate a from b. The generator that adds the least to the mean
/// width goes first.
class ZonotopeReducer {
 public:
  explicit ZonotopeReducer(std::size_t states)
      : n_(states),
        capacity_(2 * Transition::generators_for(states) + 2 * states),
        generators_(capacity_ * n_),
        directions_(capacity_ * n_),
        cosines_(capacity_ * capacity_),
        atoms_(capacity_),
        unit_(n_) {}

  void clear() { size_ = n_; }

  /// Room for the next generator, which is all zeros. Two transitions' worth fit, and one more for each state.
  double* add() {
    std::fill_n(generator(size_), n_, 0.0);
    return generator(size_++);
  }

  /// Writes the generators to `out`, whose axes grow by what is left of the others.
  void reduce(const Transition& out) {
    const std::size_t limit = Transition::generators_for(n_);
    std::size_t alive = measure(out);
    if (alive > limit) compare();
    for (; alive > limit; --alive) absorb(cheapest(), out);
    double* target = out.generator(0);
    std::fill_n(target, limit * n_, 0.0);
    for (std::size_t k = n_; k < size_; ++k) {
      if (atoms_[k].stretch == 0) continue;
      for (std::size_t i = 0; i < n_; ++i) {
        target[i] = atoms_[k].stretch * generator(k)[i];
        if (atoms_[k].stretch != 1) out.axes()[i] = up(out.axes()[i] + rounding_error(1, std::abs(target[i])));
      }
      target += n_;
    }
  }

 private:
  /// A generator. The first n stand for the axes, which stay.
  struct Atom {
    double length = 0;   ///< In units of the zonotope's box.
    double stretch = 0;  ///< The bound on its factor; 0 once it is gone.
    std::size_t a = 0, b = 0;
    double alpha = 0, beta = 0;  ///< For directions of length 1.
    double waste = 0;            ///< Per unit of length.
  };

  double* generator(std::size_t k) { return &generators_[k * n_]; }
  double* direction(std::size_t k) { return &directions_[k * n_]; }
  double* cosines(std::size_t k) { return &cosines_[k * size_]; }

  /// Finds units and directions, moves generators along an axis into the axes, and counts the others.
  std::size_t measure(const Transition& out) {
    for (std::size_t i = 0; i < n_; ++i) {
      unit_[i] = out.axes()[i] + kTiny;
      for (std::size_t k = n_; k < size_; ++k) unit_[i] += std::abs(generator(k)[i]);
      std::fill_n(generator(i), n_, 0.0);
      generator(i)[i] = unit_[i];
    }
    std::size_t alive = 0;
    for (std::size_t k = 0; k < size_; ++k) {
      double* const scaled = direction(k);
      double largest = 0;
      for (std::size_t i = 0; i < n_; ++i)
        largest = std::max(largest, std::abs(scaled[i] = generator(k)[i] / unit_[i]));
      atoms_[k] = {std::sqrt(dot(scaled, scaled, n_)), 1};
      if (k >= n_ && norm1(scaled, n_) - largest < tuning::kAlongAxis) {
        atoms_[k].alpha = atoms_[k].beta = 0;
        absorb(k, out);
        continue;
      }
      for (std::size_t i = 0; i < n_; ++i) scaled[i] /= atoms_[k].length;
      alive += k >= n_ ? 1U : 0U;
    }
    return alive;
  }

  void compare() {
    for (std::size_t k = 0; k < size_; ++k) {
      for (std::size_t l = 0; l <= k; ++l) cosines(k)[l] = cosines(l)[k] = dot(direction(k), direction(l), n_);
    }
    for (std::size_t k = n_; k < size_; ++k) {
      if (atoms_[k].stretch > 0) plan(k);
    }
  }

  /// Takes the most nearly parallel generator as a, and the b that then wastes least; or neither.
  void plan(std::size_t k) {
    Atom& atom = atoms_[k];
    const double* const cosine = cosines(k);
    const auto is_other = [&](std::size_t l) { return l != k && atoms_[l].stretch > 0; };
    std::size_t a = 0;
    for (std::size_t l = 1; l < size_; ++l) a = is_other(l) && std::abs(cosine[l]) > std::abs(cosine[a]) ? l : a;
    const double spread = norm1(direction(k), n_);  // What a rest of length 1 may add to the axes.
    atom = {atom.length, atom.stretch, 0, 0, 0, 0, spread - 1};
    const double unexplained = std::max(0.0, 1 - cosine[a] * cosine[a]);
    const auto offer = [&](std::size_t b, double beta, double explained) {
      const double alpha = cosine[a] - beta * cosines(a)[b];
      const double waste =
          std::abs(alpha) + std::abs(beta) - 1 + spread * std::sqrt(std::max(0.0, unexplained - explained));
      if (waste < atom.waste) atom = {atom.length, atom.stretch, a, b, alpha, beta, waste};
    };
    offer(a, 0, 0);
    for (std::size_t b = 0; b < size_; ++b) {
      const double across = cosine[b] - cosine[a] * cosines(a)[b];
      const double room = 1 - cosines(a)[b] * cosines(a)[b];
      if (is_other(b) && room > tuning::kLeastSquaredSine &&
          across * across > tuning::kLeastExplained * room * unexplained)
        offer(b, across / room, across * across / room);
    }
  }

  std::size_t cheapest() {
    while (true) {
      std::size_t best = 0;
      double least = kInfinity;
      for (std::size_t k = n_; k < size_; ++k) {
        const double waste = atoms_[k].waste * atoms_[k].length * atoms_[k].stretch;
        if (atoms_[k].stretch == 0 || (best != 0 && !(waste < least))) continue;
        best = k;
        least = waste;
      }
      if (atoms_[atoms_[best].a].stretch > 0 && atoms_[atoms_[best].b].stretch > 0) return best;
      plan(best);
    }
  }

  /// Any α and β are sound, because the rest is computed from them.
  void absorb(std::size_t k, const Transition& out) {
    Atom& atom = atoms_[k];
    const auto share = [&](std::size_t l, double coefficient) {
      if (l < n_ || coefficient == 0) return 0.0;  // What goes to an axis stays in the rest.
      const double factor = coefficient * atom.length / atoms_[l].length;
      atoms_[l].stretch = up(atoms_[l].stretch + std::abs(factor) * atom.stretch, 2);  // A product and a sum.
      return factor;
    };
    const double alpha = share(atom.a, atom.alpha);
    const double beta = share(atom.b, atom.beta);
    for (std::size_t i = 0; i < n_; ++i) {
      const double from_a = alpha * generator(atom.a)[i];
      const double from_b = beta * generator(atom.b)[i];
      const double magnitude = std::abs(generator(k)[i]) + std::abs(from_a) + std::abs(from_b);
      // A product, two differences, and the product with the stretch.
      const double rest = std::abs(generator(k)[i] - from_a - from_b) + rounding_error(4, magnitude);
      out.axes()[i] = up(out.axes()[i] + rest * atom.stretch);
    }
    atom.stretch = 0;
  }

  std::size_t n_;
  std::size_t capacity_;
  std::size_t size_ = 0;
  std::vector<double> generators_, directions_, cosines_;
  std::vector<Atom> atoms_;
  std::vector<double> unit_;
};

}  // namespace zonoloc::detail
