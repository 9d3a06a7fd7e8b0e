#include <iostream>
#include <zonoloc/zonoloc.hpp>

int main() {
  using namespace zonoloc;
  using Eigen::Vector2d;

  // Two robots that move at up to 0.5 m/s and do not know where they start.
  Agent<2> anchor(BoundedSpeed{0.5});
  Agent<2> rover(BoundedSpeed{0.5});
  const Sensor good_gps = Sensor::direct(Vector2d(0.1, 0.1));  // error bounds, in metres
  const Sensor poor_gps = Sensor::direct(Vector2d(1.0, 1.0));
  const Interval uwb_error{-0.1, 0.1};

  for (int second = 0; second < 5; ++second) {
    const Vector2d truth(10 + 0.3 * second, 0);  // the anchor stays at (0, 0)
    anchor.predict_to(second);
    anchor.update(Fix(good_gps, Vector2d(0.05, -0.02)));

    const Fix fix(poor_gps, truth + Vector2d(0.7, second % 2 == 0 ? 0.9 : -0.9));
    const Range range{truth.norm() + 0.05, uwb_error};
    rover.predict_to(second);
    if (is_fault(rover.update(fix, range, anchor.posterior()))) std::cout << "the data break the bounds\n";

    const Polygon& position = rover.posterior().position;  // certain to contain the truth
    std::cout << "t = " << second << ": " << position.interval_hull() << '\n';
    if (!position.contains(truth)) return 1;
  }
}
