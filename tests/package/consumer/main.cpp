#include <string_view>
#include <zonoloc/zonoloc.hpp>

double width(const zonoloc::ConstrainedZonotope<double>& z);

int main() {
#ifdef INSTALLED_VERSION
  static_assert(std::string_view(ZONOLOC_VERSION) == INSTALLED_VERSION);
  // The project's own programs link compiled estimators. A user's need only the headers.
  zonoloc::Agent<2> agent(zonoloc::BoundedSpeed{1}, {0, 0, zonoloc::Box<>::symmetric(Eigen::Vector2d(1, 1))});
  agent.predict_to(1);
  if (std::abs(agent.posterior().position.interval_hull().width() - 4) > 1e-6) return 1;
#endif
  const Eigen::Vector2d ones(1, 1);
  const zonoloc::ConstrainedZonotope<double> z(Eigen::Matrix2d::Identity(), ones, ones.transpose(), ones.head<1>(),
                                               ones);
  return std::abs(width(z) - 1) < 1e-9 && !z.is_empty() ? 0 : 1;
}
