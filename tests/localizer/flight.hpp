// Two robots whose motion, errors and delays are as bad as their declaration allows.
#pragma once

#include <complex>
#include <deque>

#include "localizer/yard.hpp"

/// A path of pieces, in each of which the acceleration and the turn rate are constant.
template <int Dim>
class Path {
 public:
  static constexpr double kPiece = 0.1;  ///< In seconds. It is also the step of a double integrator.
  static constexpr double kSpeed = 1;
  static constexpr double kPush = 0.2;  ///< Of the acceleration, beside the input.
  static constexpr double kTurnRate = 0.5;
  static constexpr double kAlmost = 0.9999;

  Path(Model model, double duration, Random& random) : model_(model) {
    const bool is_inertial = model == Model::acceleration || model == Model::integrator;
    Piece piece{2 * random.vector(Dim), random.direction(Dim), Point<Dim>::Zero(), Point<Dim>::Zero(),
                3 * random.uniform()};
    Point<Dim> push = Point<Dim>::Zero();
    Point<Dim> goal = Point<Dim>::Zero();
    for (int k = 0; k * kPiece < duration + 1; ++k) {
      if (k == 0 || random.chance(0.1)) {
        goal = 4 * random.vector(Dim);
        push = kAlmost * kPush * random.vector(Dim).cwiseSign();
        piece.turn_rate = kAlmost * std::copysign(kTurnRate, random.uniform());
        if (!is_inertial) piece.velocity = kAlmost * kSpeed * (goal - piece.position).normalized();
      }
      if (is_inertial) {
        piece.input = 0.5 * (goal - piece.position) - 2 * piece.velocity;
        piece.acceleration = piece.input + push;
      }
      pieces_.push_back(piece);
      piece.position += kPiece * (piece.velocity + kPiece / 2 * piece.acceleration);
      piece.driven += driven_in(pieces_.back(), k * kPiece, kPiece);
      piece.velocity += kPiece * piece.acceleration;
      piece.heading += kPiece * piece.turn_rate;
    }
  }

  [[nodiscard]] Declaration::Motion motion() const {
    if (model_ == Model::speed) return BoundedSpeed{kSpeed};
    if (model_ == Model::acceleration) return BoundedAcceleration{kPush};
    if (model_ == Model::odometry)
      return Odometry{kSpeed, kTurnRate, {kScaleError, kSpeed * kBias * kMaxGap, 0}, {0, kBias / kAlmost, 0}, kMaxGap};
    std::vector<double> noise(Dim, kPush * kPiece * kPiece / 2);
    noise.resize(std::size_t{2} * Dim, kPush * kPiece);
    return Declaration::DoubleIntegrator{kPiece, noise};
  }

  [[nodiscard]] Point<Dim> position(double time) const {
    const auto [piece, since] = at(time);
    return piece->position + since * (piece->velocity + since / 2 * piece->acceleration);
  }

  [[nodiscard]] double heading(double time) const {
    const auto [piece, since] = at(time);
    return piece->heading + since * piece->turn_rate;
  }

  [[nodiscard]] Point<Dim> antenna(double time, double ahead) const {
    return position(time) + ahead * Point<3>(std::cos(heading(time)), std::sin(heading(time)), 0).head<Dim>();
  }

  [[nodiscard]] InputReading input(std::size_t agent, double time) const {
    InputReading reading{agent};
    std::copy_n(at(time + kPiece / 2).first->input.data(), Dim, reading.acceleration.begin());
    return reading;
  }

  /// Its scale is wrong, and its gyro has a bias.
  [[nodiscard]] OdometryReading odometry(std::size_t agent, double time) const {
    const auto [piece, since] = at(time);
    const std::complex<double> level = kScale * (piece->driven + driven_in(*piece, time - since, since));
    return {agent, {level.real() + 30, level.imag(), kScale * position(time)[Dim - 1]}, heading(time) + kBias * time};
  }

 private:
  static constexpr double kScaleError = 0.02;
  static constexpr double kScale = 1 / (1 + kAlmost * kScaleError);
  static constexpr double kBias = 0.005;
  static constexpr double kMaxGap = 0.5;

  struct Piece {
    Point<Dim> position;
    Point<Dim> velocity;
    Point<Dim> input;
    Point<Dim> acceleration;
    double heading;
    double turn_rate = 0;
    std::complex<double> driven = 0;  ///< In the odometry's frame, which turns by the bias.
  };

  static std::complex<double> driven_in(const Piece& piece, double start, double duration) {
    return std::complex(piece.velocity.x(), piece.velocity.y()) * std::polar(1.0, kBias * (start + duration / 2)) *
           (2 * std::sin(kBias * duration / 2) / kBias);
  }

  [[nodiscard]] std::pair<const Piece*, double> at(double time) const {
    const double index = std::max(0.0, std::floor(time / kPiece));
    return {&pieces_.at(static_cast<std::size_t>(index)), time - index * kPiece};
  }

  Model model_;
  std::vector<Piece> pieces_;
};

/// The leader, member 0, ranges the beacons. The follower, member 1, ranges the leader and the beacons in turn.
struct Flight {
  Model leader = Model::speed;
  Model follower = Model::speed;
  std::optional<double> max_delay = {};
  double share_of_stamps = 0;  ///< Of the late measurements, those whose stamp is right.
  Outliers outliers = {};
  bool is_split = false;  ///< Each robot has a localizer of its own, and the leader sends messages.
  int ticks_per_piece = 2;
  int ticks_per_range = 1;
  double duration = 8;
  double silence = 0;  ///< Of all but the inputs, from a third of the way on.
  double epoch = 0;    ///< The clock at the start.
  unsigned seed = 1;
  bool takes_differences = false;  ///< In place of the ranges to beacons, and of the fixes.
  /// The beacons are off their declared places, and in the plane all are at heights that are only bounded.
  bool is_poorly_surveyed = false;
  bool has_region = false;  ///< The box of each path, with one open side.
};

struct FlightResult {
  int misses = 0;  ///< Of a position, a heading or a verdict.
  int faults = 0;
  std::array<double, 2> widths = {};  ///< The means of the last quarter, which are infinite unless the health was ok.
};

template <int Dim>
class FlightSimulation {
  using Route = Path<Dim>;

 public:
  explicit FlightSimulation(const Flight& flight)
      : flight_(flight),
        yard_(Model::speed, flight.max_delay, flight.seed),
        paths_{{{flight.leader, flight.duration, yard_.random}, {flight.follower, flight.duration, yard_.random}}} {
    Declaration& team = yard_.team;
    team.outliers = flight.outliers;
    team.members.insert(team.members.begin(), team.members[0]);
    for (std::size_t k = 0; k < 2; ++k) {
      team.members[k].name += std::to_string(k);
      team.members[k].motion = paths_[k].motion();
      if (team.members[k].has_heading()) team.members[k].antennas = {{"nose", {kNose, 0, 0}}};
    }
    heights_.resize(team.members.size());
    for (std::size_t k = 0; k < team.members.size() && flight.is_poorly_surveyed; ++k) misplace(k);
    for (std::size_t k = 0; k < 2 && flight.has_region; ++k) team.members[k].region = region_of(paths_[k]);
    for (std::size_t k = 0; k < (flight.is_split ? 2U : 1U); ++k) {
      localizers_.emplace_back(team, LocalizerOptions<>{flight.is_split ? std::optional(k) : std::nullopt});
      localizers_.back().on_rejection([this](const Rejection& rejection) {
        result_.faults += rejection.status != Status::outlier || rejection.tag != kWrong ? 1 : 0;
      });
    }
  }

  FlightResult run() {
    const double tick = Route::kPiece / flight_.ticks_per_piece;
    const auto ticks = static_cast<int>(std::lround(flight_.duration / tick));
    int answers = 0;
    for (int k = 0; k < ticks; ++k) {
      const double now = k * tick;
      const bool is_silent = now > flight_.duration / 3 && now < flight_.duration / 3 + flight_.silence;
      deliver_messages(now);
      for (std::size_t robot = 0; robot < 2; ++robot) {
        const Declaration::Member& member = yard_.team.members[robot];
        if (member.has_velocity() && k % flight_.ticks_per_piece == 0)
          localizer_of(robot).take({flight_.epoch + now}, paths_[robot].input(robot, now));
        if (is_silent) continue;
        if (member.has_heading()) sample(robot, now);
        if (k % flight_.ticks_per_range == 0) measure(robot, now);
        if (robot == 0 && flight_.is_split) send(now);
      }
      const double next_input = (k - k % flight_.ticks_per_piece) * tick + Route::kPiece;
      const bool is_scored = 4 * k >= 3 * ticks;
      answers += is_scored ? 1 : 0;
      for (std::size_t robot = 0; robot < 2; ++robot) {
        check(robot, yard_.random.uniform(now - flight_.max_delay.value_or(0), next_input));
        const Answer<Dim>& answer = check(robot, now);
        if (is_scored) result_.widths[robot] += answer.health == Health::ok ? width_of(answer) : INFINITY;
      }
    }
    for (double& width : result_.widths) width /= answers;
    return result_;
  }

 private:
  static constexpr double kNose = 0.2;
  static constexpr std::uint64_t kWrong = 1;

  struct Message {
    double arrival;
    std::vector<std::uint8_t> bytes;
  };

  Localizer<Dim>& localizer_of(std::size_t robot) { return localizers_[flight_.is_split ? robot : 0]; }

  void misplace(std::size_t index) {
    constexpr double kSurveyError = 0.02, kHeightError = 0.1;
    Declaration::Member& member = yard_.team.members[index];
    if (auto* beacon = std::get_if<Declaration::Beacon>(&member.motion)) {
      beacon->survey_error = kSurveyError;
      for (double& axis : beacon->position) axis += yard_.error(kSurveyError);
    }
    if (Dim == 3) return;
    const double height = member.moves() ? 0.5 : yard_.random.uniform(-1, 4);
    member.height = {height - kHeightError, height + kHeightError};
    heights_[index] = height + yard_.error(kHeightError);
  }

  /// Every time that is checked is among those that are sampled, or near one.
  [[nodiscard]] Box<> region_of(const Route& path) const {
    constexpr double kStep = 1e-3, kFastest = 5;
    Point<Dim> lower = path.position(-Route::kPiece);
    Point<Dim> upper = lower;
    for (int k = -100; k * kStep < flight_.duration + 0.5; ++k) {
      lower = lower.cwiseMin(path.position(k * kStep));
      upper = upper.cwiseMax(path.position(k * kStep));
    }
    upper.x() = INFINITY;
    return {lower.array() - kFastest * kStep, upper.array() + kFastest * kStep};
  }

  [[nodiscard]] double distance(std::size_t a, std::size_t b, double time) const {
    return std::hypot((antenna(a, time) - antenna(b, time)).norm(), heights_[a] - heights_[b]);
  }

  double delay() { return flight_.max_delay.value_or(0) * (0.5 + yard_.error(0.5)); }

  template <class Measure>
  void take(std::size_t robot, double now, double taken, const Measure& measure, std::uint64_t tag = 0) {
    Arrival arrival{flight_.epoch + now, flight_.epoch + taken, tag};
    if (flight_.max_delay && !yard_.random.chance(flight_.share_of_stamps))
      arrival.stamp = yard_.random.chance(0.5) ? std::nullopt : std::optional(arrival.time + 500);
    localizer_of(robot).take(arrival, measure(taken));
  }

  [[nodiscard]] Point<Dim> antenna(std::size_t member, double time) const {
    if (member >= 2) return yard_.beacons[member - 2];
    return paths_[member].antenna(time, yard_.team.members[member].has_heading() ? kNose : 0);
  }

  /// Samples overtake each other only if all have their stamps.
  void sample(std::size_t robot, double now) {
    const double taken = now - delay();
    sampled_[robot] = flight_.share_of_stamps == 1 ? taken : std::max(taken, sampled_[robot]);
    take(robot, now, sampled_[robot], [&](double time) { return paths_[robot].odometry(robot, time); });
  }

  /// The outliers come in a row, as often as they may, and are often plausible. Some other readings are NaN.
  void measure(std::size_t robot, double now) {
    const int turn = turns_[robot]++;
    const bool is_fix = robot == 0 && turn % 11 == 10 && !flight_.takes_differences;
    const bool is_counted = !is_fix || flight_.outliers.includes_fixes;
    const bool is_wrong = is_counted && counted_[robot]++ % flight_.outliers.in_any < flight_.outliers.at_most;
    const double bias = is_wrong ? yard_.random.uniform(-1, 1) : yard_.random.chance(0.05) ? NAN : 0;
    const bool is_mutual = robot == 1 && turn % 2 == 1;
    const std::size_t other =
        is_mutual ? 0 : 2 + static_cast<std::size_t>(turn / (robot == 0 ? 1 : 2)) % Yard<Dim>::kBeacons;
    const auto reading = [&](double time) -> Reading {
      if (flight_.takes_differences && !is_mutual) {
        const std::size_t reference = 2 + (other - 1) % Yard<Dim>::kBeacons;
        return DifferenceReading{
            robot, other, reference,
            distance(robot, other, time) - distance(robot, reference, time) + yard_.error(0.1) + bias};
      }
      if (!is_fix) return RangeReading{robot, other, distance(robot, other, time) + yard_.error(0.1) + bias};
      FixReading fix{robot};
      for (std::size_t i = 0; i < Dim; ++i)
        fix.position[i] = paths_[robot].position(time).data()[i] + yard_.error(0.3) + bias;
      return fix;
    };
    take(robot, now, now - delay(), reading, is_wrong ? kWrong : 0);
  }

  void send(double now) {
    const Answer<Dim>& answer = localizers_[0].ask(flight_.epoch + now, 0);
    if (answer.health != Health::ok || yard_.random.chance(0.2)) return;
    messages_.push_back({now + delay(), encode(answer.posterior)});
    deliver_messages(now);
  }

  void deliver_messages(double now) {
    for (; !messages_.empty() && messages_.front().arrival <= now; messages_.pop_front()) {
      Posterior<Dim> heard;
      if (decode(messages_.front().bytes.data(), messages_.front().bytes.size(), heard) != DecodeStatus::ok)
        ++result_.faults;
      if (flight_.max_delay && !yard_.random.chance(flight_.share_of_stamps)) heard.time += 500;
      localizers_[1].receive(flight_.epoch + messages_.front().arrival, heard);
    }
  }

  const Answer<Dim>& check(std::size_t robot, double time) {
    const Answer<Dim>& answer = localizer_of(robot).ask(flight_.epoch + time, robot);
    const Point<Dim> truth = paths_[robot].position(time);
    const double middle = (answer.heading.lower + answer.heading.upper) / 2;
    const double turn = std::abs(std::remainder(paths_[robot].heading(time) - middle, 2 * M_PI));
    const bool is_west = truth.x() < 0 && truth.x() > -8 && std::abs(truth.y()) < 8;
    const bool is_right = answer.posterior.position.contains(truth) && turn <= answer.heading.upper - middle &&
                          answer.fences[0] != (is_west ? Verdict::outside : Verdict::inside);
    result_.misses += is_right ? 0 : 1;
    return answer;
  }

  Flight flight_;
  Yard<Dim> yard_;
  std::array<Route, 2> paths_;
  std::vector<Localizer<Dim>> localizers_;
  std::vector<double> heights_;  ///< In the plane, the true ones.
  std::deque<Message> messages_;
  std::array<double, 2> sampled_{};
  std::array<int, 2> turns_{};
  std::array<int, 2> counted_{};
  FlightResult result_;
};
