// None of GLPK's habits may reach the user. CI also runs this under ThreadSanitizer. Without GLPK, the
// cases that only ask for it must pass on the dense simplex.
#include <unistd.h>

#include <cstdio>
#include <future>
#include <thread>

#include "support/catch.hpp"
#include "support/random.hpp"
#include "zonoloc/filter/agent.hpp"

using namespace zonoloc;

TEST_CASE("GLPK returns on a set that it never finishes unscaled") {
  const Eigen::MatrixXd G{{-0.28020604226262535, 0.7492331271406902, 0.8985116526321621, 0.9888231748325005,
                           0.29356732685668163, 0.904681215186123},
                          {0.01906726277971571, -0.28617373320899775, -0.2520843886101294, 0.21034459707681985,
                           -0.17167760463764825, -0.44836440154604285}};
  const Eigen::MatrixXd A{{5.51704609641801e-08, 2.2806641481335063e-08, -5.993475801969642e-08, 5.437755506769415e-09,
                           -3.075992890451704e-08, 8.101900270882858e-08},
                          {496484.8271096534, 5741503.326929431, -3388755.276146815, 7797982.569121915,
                           -5635427.814861331, 5535962.034580882},
                          {-0.0007024429263787262, -0.0001545495991530934, 5.598615052722922e-05,
                           -0.0005966284471049894, -0.0007066656526159399, -0.0009421992996883674}};
  const Eigen::VectorXd c{{0.382102044259083, 0.1880371341298568}};
  const Eigen::VectorXd b{{-5.1558628533450225e-09, 811354.137513166, 0.00020203045611932172}};
  const Eigen::VectorXd h{{0.2809935454765171, 0.6341295138306431, 0.6404649768031476, 0.7298958574204344,
                           0.6607010063395597, 0.7646216645262942}};
  const Eigen::MatrixXd exact{{-0.7532664147687474, 1.3238868152754755}, {-0.3976910845987986, 0.9840674449659144}};
  const auto hull = ConstrainedZonotope<>(G, c, A, b, h).interval_hull(GENERATE(LpSolver::glpk, LpSolver::dense));
  const Eigen::Vector4d excess(exact(0, 0) - hull[0].lower, hull[0].upper - exact(0, 1), exact(1, 0) - hull[1].lower,
                               hull[1].upper - exact(1, 1));
  CHECK(excess.minCoeff() >= 0);
  CHECK(excess.maxCoeff() < 1e-9);
}

TEST_CASE("GLPK returns on rows that differ in scale by fourteen orders of magnitude") {
  Random random(2);
  for (int trial = 0; trial < 300; ++trial) {
    const auto z = random.set(2, 6, 3);
    const Eigen::Vector3d scale(1e-7, 1e7, 1e-3);
    const ConstrainedZonotope<> scaled(z.G(), z.c(), scale.asDiagonal() * z.A(), scale.cwiseProduct(z.b()), z.h());
    CHECK((scaled.interval_hull(LpSolver::glpk).upper() - z.interval_hull().upper()).norm() < 1e-7);
  }
}

#ifndef ZONOLOC_NO_GLPK

namespace {

/// The number of bytes that a call writes to standard output and error.
template <class Call>
long printed_by(const Call& call) {
  std::FILE* const capture = std::tmpfile();
  std::fflush(nullptr);
  const int out = dup(1);
  const int err = dup(2);
  dup2(fileno(capture), 1);
  dup2(fileno(capture), 2);
  call();
  std::fflush(nullptr);
  dup2(out, 1);
  dup2(err, 2);
  close(out);
  close(err);
  const long size = lseek(fileno(capture), 0, SEEK_END);
  std::fclose(capture);
  return size;
}

}  // namespace

TEST_CASE("an error inside GLPK neither aborts nor prints, and the next query works") {
  bool succeeded = true;
  double width = 0;
  const auto z = Random(3).set(2, 8, 3);
  CHECK(printed_by([&] {
          detail::GlpkSession session;
          succeeded = session.run([] { glp_add_rows(glp_create_prob(), -1); });
          width = z.interval_hull(LpSolver::glpk).width();
        }) == 0);
  CHECK_FALSE(succeeded);
  CHECK(width == Approx(z.interval_hull(LpSolver::dense).width()));
}

TEST_CASE("a query leaves no GLPK memory behind, and the user's own GLPK objects alone") {
  const auto z = Random(4).set(2, 8, 3);
  const double width = z.interval_hull(LpSolver::glpk).width();
  REQUIRE(glp_init_env() == 0);
  glp_prob* const own = glp_create_prob();
  glp_add_rows(own, 7);
  CHECK(z.interval_hull(LpSolver::glpk).width() == Approx(width));
  CHECK(glp_get_num_rows(own) == 7);
  CHECK(glp_term_out(GLP_ON) == GLP_ON);
  glp_free_env();
}

#endif

TEST_CASE("agents that use GLPK run side by side and move between threads") {
  const auto run = [](bool change_threads) {
    Agent<2, Sector> agent(BoundedSpeed{1}, {0, 0, Box<>::symmetric(Point<2>(2, 2)), {24, SectorPath::literal}});
    for (int step = 0; step < 10; ++step) {
      const auto work = [&] {
        agent.predict_to(step * 0.1);
        agent.update(Range{10, {-0.1, 0.1}}, Posterior<2>::beacon(10 * detail::unit_vector(step)));
      };
      if (change_threads)
        std::thread(work).join();
      else
        work();
    }
    return agent.state_box().width();
  };
  std::vector<std::future<double>> widths(4);
  for (auto& width : widths) width = std::async(std::launch::async, run, true);
  const double expected = run(false);
  CHECK(expected < 2);
  for (auto& width : widths) CHECK(width.get() == expected);
}
