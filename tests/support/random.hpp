// Seeded random numbers, matrices and sets.
#pragma once

#include <random>

#include "zonoloc/sets/constrained_zonotope.hpp"

class Random {
 public:
  explicit Random(unsigned seed) : engine_(seed) {}

  double uniform(double lower = -1, double upper = 1) {
    return lower + (upper - lower) * static_cast<double>(engine_() >> 11U) * 0x1p-53;
  }
  int integer(int lower, int upper) {
    return lower + static_cast<int>(engine_() % static_cast<unsigned>(upper - lower + 1));
  }
  bool chance(double probability) { return uniform(0, 1) < probability; }

  Eigen::MatrixXd matrix(Eigen::Index rows, Eigen::Index columns) {
    return Eigen::MatrixXd::NullaryExpr(rows, columns, [&] { return uniform(); });
  }
  Eigen::VectorXd vector(Eigen::Index size) { return matrix(size, 1); }
  Eigen::VectorXd direction(Eigen::Index size) { return vector(size).normalized(); }

  /// A dense set that is not empty.
  zonoloc::ConstrainedZonotope<double> set(Eigen::Index dimension, Eigen::Index generators, Eigen::Index constraints) {
    const Eigen::VectorXd h = 0.75 + 0.5 * vector(generators).array();
    const Eigen::MatrixXd A = matrix(constraints, generators);
    const Eigen::VectorXd inside = 0.5 * vector(generators).cwiseProduct(h);
    return {matrix(dimension, generators), vector(dimension), A, A.lazyProduct(inside), h};
  }

  enum class Pattern { band, scattered };

  /// A planar set that is not empty, with twice as many generators as constraints, and so many entries in each of
  /// those.
  zonoloc::ConstrainedZonotope<double> sparse_set(int constraints, int entries, Pattern pattern) {
    const int generators = 2 * constraints;
    Eigen::MatrixXd A = Eigen::MatrixXd::Zero(constraints, generators);
    for (int i = 0; i < constraints; ++i) {
      const int first = i * (generators - entries) / constraints;
      for (int k = 0; k < entries; ++k)
        A(i, pattern == Pattern::band ? first + k : integer(0, generators - 1)) = uniform();
    }
    const Eigen::VectorXd inside = 0.2 * vector(generators);
    const Eigen::VectorXd b = A.lazyProduct(inside);
    return {matrix(2, generators), vector(2), A, b, Eigen::VectorXd::Ones(generators)};
  }

 private:
  std::mt19937_64 engine_;
};
