#pragma once

#include <limits>
#include <type_traits>
#include <utility>
#include <vector>

#include "zonoloc/lp/program.hpp"
#include "zonoloc/sets/box.hpp"

namespace zonoloc {

template <class Scalar, int Dim>
class ConstrainedZonotope;

namespace detail {
template <class Scalar, int Dim>
class SupportOracle;
template <class Scalar, int Dim>
System factor_system(const ConstrainedZonotope<Scalar, Dim>& z, Eigen::Index extra_variables = 0);
}  // namespace detail

/// The extended constrained zonotope {Gξ + c : Aξ = b, |ξⱼ| ≤ hⱼ}, where each hⱼ lies in [0, ∞].
///
/// The queries are certified for the numbers stored: in doubt, they describe a larger set.
template <class Scalar = double, int Dim = Eigen::Dynamic>
class ConstrainedZonotope {
  static_assert(std::is_same_v<Scalar, float> || std::is_same_v<Scalar, double>, "Scalar must be float or double");
  static_assert(Dim > 0 || Dim == Eigen::Dynamic, "Dim must be positive or Eigen::Dynamic");
  using Argument = detail::VectorArgument<Scalar>;

 public:
  using Vector = Eigen::Matrix<Scalar, Dim, 1>;                           ///< A point.
  using Generators = Eigen::Matrix<Scalar, Dim, Eigen::Dynamic>;          ///< A column for each generator.
  using MatrixX = Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic>;  ///< A matrix of any size.
  using VectorX = Eigen::Matrix<Scalar, Eigen::Dynamic, 1>;               ///< A vector of any size.

  /// Throws std::invalid_argument for sizes that do not agree, a negative h, or any other number that is not finite.
  /// The arguments have dynamic size so that a wrong one throws, whatever Dim is.
  ConstrainedZonotope(MatrixX G, const Argument& c, MatrixX A, const Argument& b, const Argument& h)
      : A_(std::move(A)) {
    c_ = c.finite("c", Dim == Eigen::Dynamic ? c.size() : Dim);
    if (G.size() == 0 && h.size() == 0) G.resize(c.size(), 0);
    if (A_.rows() == 0) A_.resize(0, G.cols());
    detail::require_size("a column of G", G.rows(), c.size());
    h_ = h.not_negative("h", G.cols());
    detail::require_size("a row of A", A_.cols(), G.cols());
    b_ = b.finite("b", A_.rows());
    detail::require(detail::all_finite(G), "G must be finite");
    detail::require(detail::all_finite(A_), "A must be finite");
    G_ = std::move(G);
  }

  /// Converts between fixed and dynamic dimension.
  template <int OtherDim, class = std::enable_if_t<Dim == Eigen::Dynamic || OtherDim == Eigen::Dynamic>>
  ConstrainedZonotope(const ConstrainedZonotope<Scalar, OtherDim>& z)
      : ConstrainedZonotope(z.G(), z.c(), z.A(), z.b(), z.h()) {}

  /// Contains the box. An axis with one infinite bound becomes a whole line.
  template <int BoxDim>
  ConstrainedZonotope(const Box<Scalar, BoxDim>& box)
      : ConstrainedZonotope(box.is_empty() ? empty(box.dimension())
                                           : ConstrainedZonotope(MatrixX::Identity(box.dimension(), box.dimension()),
                                                                 box.center(), {}, {}, box.radius())) {}

  /// The zonotope {Gξ + c : |ξⱼ| ≤ 1}.
  static ConstrainedZonotope zonotope(const MatrixX& G, const Argument& c) {
    return {G, c, {}, {}, VectorX::Ones(G.cols())};
  }
  /// The one point x.
  static ConstrainedZonotope point(const Argument& x) { return {{}, x, {}, {}, {}}; }
  /// The whole space. The dimension must be given if Dim is dynamic.
  static ConstrainedZonotope whole(Eigen::Index dimension = Dim) { return Box<Scalar, Dim>::whole(dimension); }
  /// No point. The dimension must be given if Dim is dynamic.
  static ConstrainedZonotope empty(Eigen::Index dimension = Dim) {
    return {{}, Box<Scalar, Dim>::whole(dimension).center(), MatrixX(1, 0), VectorX::Ones(1), {}};
  }

  /// The generators, as columns.
  [[nodiscard]] const Generators& G() const { return G_; }
  /// The centre, which the constraints may leave outside the set.
  [[nodiscard]] const Vector& c() const { return c_; }
  /// The left side of the constraints, with a row for each.
  [[nodiscard]] const MatrixX& A() const { return A_; }
  /// The right side of the constraints.
  [[nodiscard]] const VectorX& b() const { return b_; }
  /// The bound on each factor ξⱼ.
  [[nodiscard]] const VectorX& h() const { return h_; }
  /// The size of a point.
  [[nodiscard]] Eigen::Index dimension() const { return c_.size(); }
  /// The number of columns of G.
  [[nodiscard]] Eigen::Index generator_count() const { return h_.size(); }
  /// The number of rows of A.
  [[nodiscard]] Eigen::Index constraint_count() const { return b_.size(); }

  /// Whether the set has no point. True only with proof.
  [[nodiscard]] bool is_empty(LpSolver solver = LpSolver::automatic) const {
    return detail::Program(detail::factor_system(*this), solver).is_empty();
  }

  /// Whether x is in the set. False only with proof. Throws std::invalid_argument if x has the wrong size or is not
  /// finite.
  [[nodiscard]] bool contains(const Argument& x, LpSolver solver = LpSolver::automatic) const {
    const VectorX& point = x.finite("x", dimension());
    detail::System system = detail::factor_system(*this);
    for (Eigen::Index i = 0; i < dimension(); ++i) {
      double* const row = system.add_row((detail::Ball{point[i], 0} + detail::Ball{-c_[i], 0}).interval());
      for (Eigen::Index j = 0; j < generator_count(); ++j) row[j] = G_(i, j);
    }
    return !detail::Program(system, solver).is_empty();
  }

  /// An upper bound on direction·x over the set: −∞ if it is proven empty, +∞ if no finite bound is proven. It throws
  /// as contains() does.
  [[nodiscard]] Scalar support(const Argument& direction, LpSolver solver = LpSolver::automatic) const {
    const VectorX& d = direction.finite("direction", dimension());
    detail::SupportOracle<Scalar, Dim> oracle(*this, solver);
    return detail::cast_up<Scalar>(oracle.support(d.data()));
  }

  /// A box that contains the set. It is empty if the set is proven empty.
  [[nodiscard]] Box<Scalar, Dim> interval_hull(LpSolver solver = LpSolver::automatic) const {
    return detail::SupportOracle<Scalar, Dim>(*this, solver).interval_hull();
  }

 private:
  Generators G_;
  Vector c_;
  MatrixX A_;
  VectorX b_;
  VectorX h_;
};

namespace detail {

/// The constraints on the factors ξ, with room for further variables after them.
template <class Scalar, int Dim>
System factor_system(const ConstrainedZonotope<Scalar, Dim>& z, Eigen::Index extra_variables) {
  System system;
  system.bounds.resize(static_cast<std::size_t>(z.generator_count() + extra_variables));
  system.ranges.reserve(static_cast<std::size_t>(z.constraint_count()));
  system.coefficients.reserve(system.ranges.capacity() * system.variables());
  for (Eigen::Index j = 0; j < z.generator_count(); ++j) system.bounds.data()[j] = {-z.h()[j], z.h()[j]};
  for (Eigen::Index i = 0; i < z.constraint_count(); ++i) {
    double* const row = system.add_row(Interval::point(z.b()[i]));
    for (Eigen::Index j = 0; j < z.generator_count(); ++j) row[j] = z.A()(i, j);
  }
  return system;
}

/// Answers many support queries on one set, each warm-started from the last.
template <class Scalar, int Dim>
class SupportOracle {
 public:
  explicit SupportOracle(const ConstrainedZonotope<Scalar, Dim>& z, LpSolver solver = LpSolver::automatic)
      : z_(z), program_(factor_system(z), solver) {}

  /// The direction has one entry for each dimension.
  template <class Real>
  double support(const Real* direction) {
    std::vector<Ball> objective(static_cast<std::size_t>(z_.generator_count()));
    Ball offset;
    for (Eigen::Index i = 0; i < z_.dimension(); ++i) {
      const Ball weight{direction[i], 0};
      offset = offset + weight * Ball{z_.c()[i], 0};
      for (Eigen::Index j = 0; j < z_.generator_count(); ++j) {
        objective.data()[j] = objective.data()[j] + weight * Ball{z_.G()(i, j), 0};
      }
    }
    const double bound = program_.maximum(objective);
    return std::isinf(bound) ? bound : up(bound + offset.interval().upper);
  }

  Box<Scalar, Dim> interval_hull() {
    Box<Scalar, Dim> hull(z_.c(), z_.c());
    std::vector<double> objective(static_cast<std::size_t>(z_.generator_count()));
    // All upper bounds first: the opposite direction would be the worst warm start.
    for (const double sign : {1.0, -1.0}) {
      for (Eigen::Index i = 0; i < z_.dimension(); ++i) {
        for (Eigen::Index j = 0; j < z_.generator_count(); ++j) objective.data()[j] = sign * z_.G()(i, j);
        const double bound = up(sign * z_.c()[i] + program_.maximum(objective.data()));
        if (bound == -kInfinity) return Box<Scalar, Dim>::empty(z_.dimension());
        hull.set(i, sign > 0 ? Interval{bound, bound} : Interval{-bound, hull.upper()[i]});
      }
    }
    return hull;
  }

  /// Approximately, the point that reached the last support.
  [[nodiscard]] Point<Dim> maximizer() const {
    const std::vector<double> factors = program_.point();
    return z_.G().template cast<double>().lazyProduct(view(factors.data(), factors.size())) +
           z_.c().template cast<double>();
  }

 private:
  const ConstrainedZonotope<Scalar, Dim>& z_;
  Program program_;
};

}  // namespace detail
}  // namespace zonoloc
