// The steps of linear models: transitions, the window, and the fast path.
#include "certified/steps/common.hpp"
#include "zonoloc/filter/detail/acceleration/acceleration_step.hpp"
#include "zonoloc/filter/detail/linear/moved_position.hpp"
#include "zonoloc/filter/detail/linear/polytope/propagator.hpp"
#include "zonoloc/filter/detail/linear/window/window_program.hpp"

using namespace zonoloc;
using detail::ConstTransition;
using detail::Transition;
using exact::Real;

namespace {

using State = std::vector<Real>;

Real product(const double* row, const State& x) {
  Real sum = 0;
  for (std::size_t j = 0; j < x.size(); ++j) sum += row[j] * x[j];
  return sum;
}

Real product(const State& a, const State& b) {
  Real sum = 0;
  for (std::size_t j = 0; j < a.size(); ++j) sum += a[j] * b[j];
  return sum;
}

/// The image of x that is farthest along a direction, with the noise and the doubt of the matrix at their worst.
State farthest_image(const ConstTransition& step, const State& x, const State& direction) {
  State image(x.size());
  for (std::size_t i = 0; i < x.size(); ++i) {
    Real spread = step.axes()[i];
    for (std::size_t j = 0; j < x.size(); ++j) spread += step.doubt(i)[j] * abs(x[j]);
    image[i] = product(step.row(i), x) + step.shift()[i] + sgn(direction[i]) * spread;
  }
  for (std::size_t k = 0; k < step.generators(); ++k) {
    const int sign = sgn(product(step.generator(k), direction));
    for (std::size_t i = 0; i < x.size(); ++i) image[i] += sign * step.generator(k)[i];
  }
  return image;
}

State pulled_back(const ConstTransition& step, const State& direction) {
  State pulled(direction.size());
  for (std::size_t i = 0; i < pulled.size(); ++i) {
    for (std::size_t j = 0; j < pulled.size(); ++j) pulled[j] += direction[i] * step.row(i)[j];
  }
  return pulled;
}

State along_axis(std::size_t states, std::size_t axis, double sign) {
  State direction(states);
  direction[axis] = sign;
  return direction;
}

State any_state(Random& random, std::size_t states, double size) {
  State x;
  for (std::size_t i = 0; i < states; ++i) x.emplace_back(size * random.uniform());
  return x;
}

detail::Intervals box_around(const State& x) {
  detail::Intervals box;
  for (const Real& value : x) box.push_back(exact::around(value));
  return box;
}

/// One of its parts is by far the largest, so that the allowance for another cannot stand in for that one's.
void make_any_step(Random& random, const Transition& step, int largest) {
  const auto any = [&](int part) { return (part == largest ? 1 : 1e-9) * random.uniform(); };
  step.clear();
  step.span() = 1;
  for (std::size_t i = 0; i < step.states(); ++i) {
    for (std::size_t j = 0; j < step.states(); ++j) {
      step.row(i)[j] = any(0);
      step.doubt(i)[j] = std::abs(any(1));
      step.generator(j)[i] = any(2);
    }
    step.shift()[i] = any(3);
    step.axes()[i] = std::abs(any(4));
  }
}

}  // namespace

TEST_CASE("a step of bounded acceleration holds the exact motion at full thrust") {
  Random random(140);
  detail::Transitions steps(2, 1);
  const Transition step = steps.add();
  for (int trial = 0; trial < 300; ++trial) {
    const double duration = any_size(random);
    const double doubt = trial % 2 * 1e-9;
    const double input = trial % 3 == 0 ? 0 : random.uniform();
    const double most = trial % 3 == 1 ? 0 : any_size(random);
    detail::describe_acceleration(duration, doubt, &input, most, step);
    const double sign = input < 0 ? -1 : 1;
    const Real thrust = Real(input) + sign * most;
    const Real time = Real(duration) + doubt;
    const State x{0, 0};
    REQUIRE(sign * thrust * time * time / 2 <= sign * farthest_image(step, x, along_axis(2, 0, sign))[0]);
    REQUIRE(sign * thrust * time <= sign * farthest_image(step, x, along_axis(2, 1, sign))[1]);
  }
}

TEST_CASE("a transition's box, and two transitions as one, hold the exact images") {
  Random random(141);
  constexpr std::size_t kStates = 3;
  detail::Composer composer(kStates);
  detail::Transitions steps(kStates, 3);
  const Transition first = steps.add();
  const Transition second = steps.add();
  const Transition both = steps.add();
  detail::Intervals image(kStates);
  for (int trial = 0; trial < 500; ++trial) {
    make_any_step(random, first, trial % 5);
    make_any_step(random, second, trial % 2 == 0 ? 0 : trial / 5 % 5);
    const State x = any_state(random, kStates, 1);
    const auto axis = static_cast<std::size_t>(random.integer(0, 2));
    const State direction = along_axis(kStates, axis, any_sign(random));
    CAPTURE(trial);
    first.map(box_around(x).data(), image.data());
    REQUIRE(exact::holds(image[axis], farthest_image(first, x, direction)[axis]));

    both.assign(second);
    composer.compose(first, both);
    const State last = farthest_image(second, farthest_image(first, x, pulled_back(second, direction)), direction);
    REQUIRE(product(last, direction) <= product(farthest_image(both, x, direction), direction));
  }
}

TEST_CASE("a model's noise, and a reduction of it, hold their exact supports") {
  Random random(142);
  detail::Composer composer(2);
  detail::Transitions steps(2, 1);
  const Transition step = steps.add();
  for (int trial = 0; trial < 300; ++trial) {
    // Generators in one quadrant make a reduction exact along the axes.
    const Eigen::Index count = 2 + trial % 5;
    const Eigen::MatrixXd G = random.matrix(2, count).cwiseAbs();
    const Eigen::VectorXd h = random.vector(count).cwiseAbs();
    const ConstrainedZonotope<double> noise(G, Eigen::Vector2d::Zero(), {}, {}, h);
    composer.describe({Eigen::Matrix2d::Identity(), {}, noise, 1, {}}, detail::Intervals(2), step);
    Real support = 0;
    for (Eigen::Index k = 0; k < count; ++k) support += Real(G(0, k)) * h[k];
    REQUIRE(support <= farthest_image(step, {0, 0}, {1, 0})[0]);
  }
}

TEST_CASE("a window's program holds the exact extreme of its trajectories") {
  Random random(143);
  constexpr std::size_t kStates = 3;
  const detail::WindowLimits limits(kStates, 8);
  detail::WindowProgram program(limits);
  detail::Transitions steps(kStates, 3);
  for (int k = 0; k < 3; ++k) steps.add();
  for (int trial = 0; trial < 300; ++trial) {
    const auto axis = static_cast<std::size_t>(random.integer(0, 2));
    std::vector<State> directions{along_axis(kStates, axis, any_sign(random))};
    for (std::size_t k = 3; k-- > 0;) {
      make_any_step(random, steps[k], k == 2 ? trial % 5 : 0);
      directions.insert(directions.begin(), pulled_back(steps[k], directions.front()));
    }
    // The truth starts in the best corner of a box around 0, and strips end exactly on it.
    State x;
    detail::Intervals box;
    for (const Real& along : directions[0]) {
      const double radius = random.uniform(0, 1);
      box.push_back({-radius, radius});
      x.emplace_back(sgn(along) * radius);
    }
    detail::Window window(limits);
    window.add_knot(box);
    for (std::size_t k = 0; k < 3; ++k) {
      x = farthest_image(steps[k], x, directions[k + 1]);
      for (std::size_t i = 0; i < kStates; ++i) box[i] = {-exact::above(abs(x[i])), exact::above(abs(x[i]))};
      if (k == 2) box.assign(kStates, {-100, 100});
      window.add_knot(steps[k], box);
      const Eigen::VectorXd normal = random.vector(kStates);
      if (trial % 2 == 0) window.keep_strip(normal.data(), exact::around(product(normal.data(), x)));
    }
    program.load(window);
    CAPTURE(trial);
    // The second solution starts from the first.
    for (int round = 0; round < 2; ++round) REQUIRE(exact::holds(program.solve_state(window, 3, axis), x[axis]));
  }
}

TEST_CASE("a position that moves without a program holds the exact image") {
  Random random(144);
  constexpr std::size_t kStates = 4;
  detail::MovedPosition<2> moved({0, 1}, kStates);
  detail::Transitions steps(kStates, 1);
  const Transition step = steps.add();
  detail::LinearEstimate<2> estimate{{}, {}, detail::Window({kStates, 8}), {}, {}};
  for (int trial = 0; trial < 500; ++trial) {
    make_any_step(random, step, trial % 5);
    const Point<2> direction = detail::unit_vector(random.uniform(-4, 4));
    if (trial % 5 == 0) {  // The direction all but cancels the two rows.
      for (std::size_t j = 0; j < kStates; ++j) step.row(1)[j] = -step.row(0)[j] * direction.x() / direction.y();
    }
    const State x = any_state(random, kStates, 1);
    estimate.box = box_around(x);
    estimate.position.reset(detail::position_of<2>(estimate.box, {0, 1}));
    const State along{direction.x(), direction.y(), 0, 0};
    REQUIRE(product(farthest_image(step, x, along), along) <= moved.support(estimate, direction, {step}));
  }
}

TEST_CASE("the fast path's rows hold the exact image of a corner") {
  Random random(145);
  constexpr std::size_t kStates = 4;
  detail::Propagator<2> propagator({0, 1}, 40);
  for (int trial = 0; trial < 100; ++trial) {
    Eigen::MatrixXd A = Eigen::MatrixXd::Identity(4, 4) + 0.3 * random.matrix(4, 4);
    A.row(3) = A.row(0) + any_size(random, -6, 0) * A.row(3);  // Nearly singular, so that the inverse is long.
    const detail::Dynamics dynamics(A, {}, Box<>::symmetric(Eigen::Vector4d::Zero()), 1, {});
    detail::LinearEstimate<2> estimate{{}, {}, detail::Window({kStates, 8}), {}, {std::vector<double>(kStates), {}}};
    State x;
    for (std::size_t i = 0; i < kStates; ++i) {
      const double radius = random.uniform(0.1, 1);
      estimate.box.push_back({-radius, radius});
      x.emplace_back(any_sign(random) * radius);
    }
    estimate.position.reset(detail::position_of<2>(estimate.box, {0, 1}));
    propagator.predict(estimate, dynamics, detail::Intervals(kStates));

    State local(kStates);
    for (std::size_t i = 0; i < kStates; ++i) {
      for (std::size_t j = 0; j < kStates; ++j) local[i] += dynamics.a(i, j) * x[j];
      REQUIRE(exact::holds(estimate.box[i], local[i]));
      local[i] -= estimate.couplings.origin[i];
    }
    REQUIRE(estimate.couplings.size() >= 2 * kStates);
    for (std::size_t k = 0; k < estimate.couplings.size(); ++k) {
      const double* const row = &estimate.couplings.rows[k * estimate.couplings.stride()];
      REQUIRE(product(row, local) <= row[kStates]);
    }
  }
}

TEST_CASE("a row that couples the states keeps its exact points when their origin moves") {
  struct Program : detail::StateProgram<2> {
    Program() : StateProgram({0, 1}, 1) {}
    using StateProgram::begin, StateProgram::finish;
  };
  Random random(146);
  for (int trial = 0; trial < 100; ++trial) {
    const Eigen::VectorXd normal = random.vector(4);
    const State x = any_state(random, 4, 1e3);
    detail::Couplings couplings{std::vector<double>(4), {}};
    couplings.rows.assign({normal[0], normal[1], normal[2], normal[3], exact::above(product(normal.data(), x)), 0});
    detail::Intervals box;
    for (const Real& value : x) box.push_back({value.get_d() - 1, value.get_d() + 1});
    Program program;
    program.begin(box, couplings);
    program.finish(couplings);
    State local = x;
    for (std::size_t i = 0; i < 4; ++i) local[i] -= couplings.origin[i];
    REQUIRE(product(normal.data(), local) <= couplings.rows.at(4));
  }
}

TEST_CASE("fewer generators hold the exact support across each that stays") {
  Random random(147);
  detail::ZonotopeReducer reducer(2);
  detail::Transitions steps(2, 1);
  const Transition step = steps.add();
  for (int trial = 0; trial < 300; ++trial) {
    // A narrow fan, so that the middle ones go to the outer two, and nothing to the axes but rounding.
    exact::Outline generators;
    reducer.clear();
    for (int k = 0; k < 4; ++k) {
      const Point<2> generator = any_size(random, -1, 1) * detail::unit_vector(0.7 + 1e-4 * random.uniform());
      generators.emplace_back(generator);
      std::copy_n(generator.data(), 2, reducer.add());
    }
    step.clear();
    reducer.reduce(step);
    const State across{-step.generator(0)[1], step.generator(0)[0]};
    Real support = 0;
    for (const exact::Vector& generator : generators) support += abs(generator.dot({across[0], across[1]}));
    REQUIRE(support <= product(farthest_image(step, {0, 0}, across), across));
  }
}
