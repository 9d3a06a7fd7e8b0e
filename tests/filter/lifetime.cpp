// An agent owns all that it works with, so it may be used wherever and whenever it is alive.
#include <thread>

#include "support/catch.hpp"
#include "zonoloc/filter/agent.hpp"

using namespace zonoloc;

TEST_CASE("an agent can take a step while its thread's other objects are being destroyed") {
  struct LastWords {
    double& width;
    std::optional<Agent<2>> agent;

    ~LastWords() {
      agent->predict_to(1);
      width = agent->posterior().position.interval_hull().width();
    }
  };
  double width = 0;
  std::thread([&] {
    thread_local LastWords first_to_start{width, {}};
    first_to_start.agent.emplace(BoundedSpeed{1}, AgentOptions<>{0, 0, Box<>::symmetric({1, 1})});
  }).join();
  CHECK(width == Approx(4));
}

TEST_CASE("copies of an agent are independent") {
  Agent<2> original(BoundedSpeed{1}, {0, 0, Box<>::symmetric({1, 1})});
  Agent<2> copy(BoundedSpeed{5});
  copy = original;
  copy.predict_to(1);
  CHECK(copy.state_box().width() == Approx(4));
  CHECK(original.state_box().width() == Approx(2));
}
