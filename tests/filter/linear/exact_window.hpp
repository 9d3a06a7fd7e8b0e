// Random linear systems, and the exact widths of their states from one linear program over every step.
#pragma once

#include <vector>

#include "support/random.hpp"
#include "zonoloc/filter/agent.hpp"

/// Two axes of position and velocity, and blocks of further states that push them or bias their fixes.
struct RandomSystem {
  enum Block { singular, unstable, stiff, rotating, bias, kinds };

  RandomSystem(Random& random, int states, double rate)
      : A(Eigen::MatrixXd::Identity(states, states)),
        C(Eigen::MatrixXd::Identity(2, states)),
        noise(states),
        step(1 / rate) {
    noise.head(4) << step * step / 8, step * step / 8, step / 4, step / 4;
    A(0, 2) = A(1, 3) = step;
    for (int i = 4; i < states; ++i) {
      const int axis = random.integer(0, 1);
      const int kind = i + 1 < states ? random.integer(0, kinds - 1) : stiff;
      noise[i] = 0.05 * step;
      if (kind == bias) {  // A second sensor, whose bias wanders or not.
        add_row(i, axis);
        noise[i] *= 0.05 * random.integer(0, 1);
        continue;
      }
      A(2 + axis, i) = step;
      if (kind == rotating) {
        const double angle = std::min(0.7, random.uniform(0.2, 2) * step);
        A.block(i, i, 2, 2) << std::cos(angle), -std::sin(angle), std::sin(angle), std::cos(angle);
        add_row(i, i + 1);
        noise[++i] = 0.05 * step;
      } else if (kind == unstable) {
        A(i, i) = std::exp(random.uniform(0.02, 0.1) * step);
        add_row(i, 2 + axis);
      } else {
        A(i, i) = kind == singular ? 0 : std::exp(-random.uniform(5, 500) * step);
        noise[i] = 0.1 * (1 - A(i, i));
      }
    }
  }

  /// Rewrites the further states in coordinates that mix them all.
  void mix(Random& random) {
    const Eigen::Index n = A.rows();
    for (Eigen::Index k = 0; k < 2 * (n - 5); ++k) {
      const Eigen::Index i = random.integer(4, static_cast<int>(n) - 1);
      const Eigen::Index j = 4 + (i - 4 + random.integer(1, static_cast<int>(n) - 5)) % (n - 4);
      const double factor = 0.5 * random.uniform();
      A.row(i) += factor * A.row(j).eval();
      A.col(j) -= factor * A.col(i).eval();
      C.col(j) -= factor * C.col(i).eval();
    }
  }

  [[nodiscard]] zonoloc::LinearModel model() const { return {A, {}, zonoloc::Box<>::symmetric(noise), step}; }

  Eigen::MatrixXd A;
  Eigen::MatrixXd C;
  Eigen::VectorXd noise;
  double step;

 private:
  void add_row(int first, int second) {
    C.conservativeResize(C.rows() + 1, Eigen::NoChange);
    C.bottomRows(1).setZero();
    C(C.rows() - 1, first) = C(C.rows() - 1, second) = 1;
  }
};

/// The states that fit every fix so far, as a constrained zonotope with a factor for each noise of each step.
class ExactSet {
 public:
  ExactSet(const RandomSystem& system, const Eigen::VectorXd& start_radius) : system_(system), start_(start_radius) {}

  void fix(int step, const Eigen::RowVectorXd& row, double value, double error) {
    fixes_.push_back({step, row, value, error});
  }

  [[nodiscard]] zonoloc::Box<> hull(int step) const {
    const Eigen::Index n = system_.A.rows();
    const auto count = static_cast<Eigen::Index>(fixes_.size());
    const Eigen::Index factors = n * (step + 1) + count;
    Eigen::MatrixXd G = Eigen::MatrixXd::Zero(n, factors);
    Eigen::MatrixXd A = Eigen::MatrixXd::Zero(count, factors);
    Eigen::VectorXd b(count);
    for (Eigen::Index i = 0; i < n; ++i) expand(Eigen::RowVectorXd::Unit(n, i), step, G, i);
    for (Eigen::Index i = 0; i < count; ++i) {
      const Reading& reading = fixes_.data()[i];
      expand(reading.row, reading.step, A, i);
      A(i, factors - count + i) = reading.error;
      b[i] = reading.value;
    }
    return zonoloc::ConstrainedZonotope<>(G, Eigen::VectorXd::Zero(n), A, b, Eigen::VectorXd::Ones(factors))
        .interval_hull(zonoloc::LpSolver::dense);
  }

 private:
  struct Reading {
    int step;
    Eigen::RowVectorXd row;
    double value;
    double error;
  };

  void expand(Eigen::RowVectorXd costate, int step, Eigen::MatrixXd& out, Eigen::Index row) const {
    const Eigen::Index n = costate.size();
    for (int k = step; k >= 0; --k) {
      for (Eigen::Index j = 0; j < n; ++j) out(row, k * n + j) = costate[j] * (k > 0 ? system_.noise[j] : start_[j]);
      costate = costate.lazyProduct(system_.A).eval();
    }
  }

  const RandomSystem& system_;
  Eigen::VectorXd start_;
  std::vector<Reading> fixes_;
};
