// Residuals for Ceres that depend on blends of knots, such as the pose between two of them.
#pragma once

#include <ceres/cost_function.h>
#include <ceres/jet.h>
#include <ceres/problem.h>

#include <array>
#include <cstddef>
#include <utility>

#include "paths/path.hpp"

/// A weighted sum of up to three knots.
struct Blend {
  struct Part {
    Knot* knot = nullptr;
    double weight = 0;
  };

  static Blend of(Knot& knot) { return {{{{&knot, 1}}}}; }

  static Blend at(Path& path, double time) {
    const auto [index, share] = path.place(time);
    if (share == 0) return of(path.knots[index]);
    return {{{{&path.knots[index], 1 - share}, {&path.knots[index + 1], share}}}};
  }

  [[nodiscard]] Knot value() const {
    Knot sum{};
    for (const Part& part : parts) {
      for (std::size_t i = 0; i < sum.size() && part.knot != nullptr; ++i) sum[i] += part.weight * (*part.knot)[i];
    }
    return sum;
  }

  std::array<Part, 3> parts{};
};

/// `Function` maps an array of `Count` blended knots, of any scalar type, to an array of `Size` residuals. It is
/// differentiated by the blends, and the chain rule spreads that over the knots. No knot may be in two blends.
template <std::size_t Count, std::size_t Size, class Function>
class Term final : public ceres::CostFunction {
 public:
  Term(const std::array<Blend, Count>& blends, Function function) : blends_(blends), function_(std::move(function)) {
    set_num_residuals(Size);
    for_each_part([&](std::size_t, std::size_t, const Blend::Part&) { mutable_parameter_block_sizes()->push_back(4); });
  }

  /// The problem takes the term over.
  void add_to(ceres::Problem& problem, ceres::LossFunction* loss) {
    std::array<double*, 3 * Count> blocks{};
    for_each_part([&](std::size_t, std::size_t block, const Blend::Part& part) { blocks[block] = part.knot->data(); });
    problem.AddResidualBlock(this, loss, blocks.data(), static_cast<int>(parameter_block_sizes().size()));
  }

  bool Evaluate(const double* const* knots, double* residuals, double** jacobians) const override {
    std::array<Knot, Count> values{};
    for_each_part([&](std::size_t blend, std::size_t block, const Blend::Part& part) {
      for (std::size_t i = 0; i < 4; ++i) values[blend][i] += part.weight * knots[block][i];
    });
    if (jacobians == nullptr) {
      std::copy_n(function_(values).begin(), Size, residuals);
      return true;
    }
    using Jet = ceres::Jet<double, 4 * Count>;
    std::array<std::array<Jet, 4>, Count> jets;
    for (std::size_t k = 0; k < 4 * Count; ++k) jets[k / 4][k % 4] = Jet(values[k / 4][k % 4], static_cast<int>(k));
    const std::array<Jet, Size> result = function_(jets);
    for (std::size_t row = 0; row < Size; ++row) residuals[row] = result[row].a;
    for_each_part([&](std::size_t blend, std::size_t block, const Blend::Part& part) {
      for (std::size_t k = 0; k < 4 * Size && jacobians[block] != nullptr; ++k)
        jacobians[block][k] = part.weight * result[k / 4].v.data()[4 * blend + k % 4];
    });
    return true;
  }

 private:
  /// Calls visit(index of the blend, index of the parameter block, part).
  template <class Visit>
  void for_each_part(const Visit& visit) const {
    for (std::size_t blend = 0, block = 0; blend < Count; ++blend) {
      for (const Blend::Part& part : blends_[blend].parts) {
        if (part.knot != nullptr) visit(blend, block++, part);
      }
    }
  }

  std::array<Blend, Count> blends_;
  Function function_;
};

template <std::size_t Count, class Function>
void add_term(ceres::Problem& problem, ceres::LossFunction* loss, const std::array<Blend, Count>& blends,
              const Function& function) {
  constexpr std::size_t kSize = std::tuple_size_v<decltype(function(std::array<Knot, Count>{}))>;
  (new Term<Count, kSize, Function>(blends, function))->add_to(problem, loss);
}
