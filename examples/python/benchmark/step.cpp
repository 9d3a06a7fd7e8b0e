// The C++ half of step.py. It prints the microseconds that a prediction and a range take in the given dimension.
#include <chrono>
#include <iostream>
#include <string_view>
#include <vector>
#include <zonoloc/zonoloc.hpp>

using namespace zonoloc;

template <int Dim>
double microseconds(int steps) {
  std::vector<Posterior<Dim>> beacons;
  for (const Point<3>& place : {Point<3>(10, 0, 0), Point<3>(0, 10, 0), Point<3>(-6, -8, 0), Point<3>(-6, 0, 8)})
    beacons.push_back(Posterior<Dim>::beacon(place.head<Dim>()));
  Agent<Dim> agent(BoundedSpeed{1});
  const auto start = std::chrono::steady_clock::now();
  for (int k = 0; k < steps; ++k) {
    agent.predict_to(0.1 * k);
    agent.update(Range{10, {-0.1, 0.1}}, beacons.data()[k % (Dim + 1)]);
  }
  return std::chrono::duration<double, std::micro>(std::chrono::steady_clock::now() - start).count() / steps;
}

int main(int count, char** words) {
  constexpr int kSteps = 5000;
  std::cout << (std::string_view(words[count - 1]) == "3" ? microseconds<3>(kSteps) : microseconds<2>(kSteps)) << '\n';
}
