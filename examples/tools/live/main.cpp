// live: filters the rows of a log as they come on standard input, and answers each query at once.
#include <algorithm>
#include <iostream>

#include "filtering/method_options.hpp"
#include "live/session.hpp"
#include "zonoloc/version.hpp"

namespace {

struct Request {
  std::string team;
  MethodChoice method;
  double rate = 0;
};

void run_live(const Request& request) {
  constexpr double kLongestPatience = 1, kShortestPatience = 0.001;
  std::vector<std::string> notes;
  const Declaration team = load_team(request.team, &notes);
  for (const std::string& note : notes) std::cerr << "note: " << note << '\n';
  OutputFile output({});
  Session session(team, request.method, request.rate > 0, output);
  output.flush();

  // By looking several times per max_delay, it knows how long a row can have waited, even if the process was stopped.
  const double patience = std::clamp(team.max_delay.value_or(HUGE_VAL) / 4, kShortestPatience, kLongestPatience);
  StandardInput input;
  LineSplitter lines;
  double next_question = request.rate > 0 ? steady_time() : HUGE_VAL;
  while (!input.has_ended()) {
    std::string_view bytes = input.read(std::min(patience, next_question - steady_time()));
    if (input.has_ended()) bytes = "\n";  // The last line may lack its end.
    while (const std::optional<TextLine> line = lines.next(bytes)) session.take(*line, input.reception());
    if (const double now = steady_time(); now >= next_question) {
      session.ask_all(now);
      next_question += (std::floor((now - next_question) * request.rate) + 1) / request.rate;
    }
  }
  session.finish();
}

}  // namespace

int main(int argc, char** argv) try {
  guard_standard_output("live");
  Request request;
  CLI::App app(
      "Reads the rows of a log from standard input as they come. For each row of the kind query, it prints the "
      "agent's health, its guaranteed bounds and a verdict on each fence.");
  app.set_version_flag("--version", "zonoloc " ZONOLOC_VERSION);
  app.add_option("TEAM_FILE", request.team, "The team.json that was checked on a log")->required();
  add_method_options(app, request.method);
  app.add_option("--rate", request.rate, "Asks for each moving agent so many times a second; for rows without a time")
      ->check(CLI::Range(0.001, 1000.0));
  CLI11_PARSE(app, argc, argv);
  run_live(request);
} catch (const std::exception& error) {
  std::cerr << "live: " << error.what() << '\n';
  return 1;
}
