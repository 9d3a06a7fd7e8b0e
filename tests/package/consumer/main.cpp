#include <zonoloc/zonoloc.hpp>

double width(const zonoloc::ConstrainedZonotope<double>& z);

int main() {
  const Eigen::Vector2d ones(1, 1);
  const zonoloc::ConstrainedZonotope<double> z(Eigen::Matrix2d::Identity(), ones, ones.transpose(), ones.head<1>(),
                                               ones);
  return std::abs(width(z) - 1) < 1e-9 && !z.is_empty() ? 0 : 1;
}
