// symcone-sdpa: symcone behind SDPA's command line and output file.
#include <fmt/format.h>

#include <chrono>
#include <filesystem>
#include <utility>

#include "command_line.hpp"
#include "common/process.hpp"
#include "initial_point.hpp"
#include "io/output.hpp"
#include "output.hpp"
#include "parameters.hpp"

namespace symcone::app {
namespace {

using Clock = std::chrono::steady_clock;

double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

std::string parameter_file(const CommandLine& line) {
  constexpr const char* local = "./param.sdpa";
  if (!line.parameters.empty() || !line.preset.empty()) return line.parameters;
  return std::filesystem::exists(local) ? local : "";
}

int solve_files(const std::string& program, const CommandLine& line) {
  const Clock::time_point start = Clock::now();
  const std::string parameter_path = parameter_file(line);
  for (const std::string& input : {line.data, line.initial, parameter_path}) {
    require_distinct(line.output, input);
  }
  io::check_writable(line.output);
  Parameters parameters = read_parameters(program, parameter_path);
  if (!line.threads.empty()) parameters.options.set("threads", line.threads);
  const ProblemFile file = read_and_warn(line.data);
  if (file.format != Format::sdpa) {
    throw Error(fmt::format("{}: not an SDPA file; `symcone solve` reads it", line.data));
  }
  const Problem& problem = file.problem;
  std::optional<Solution> initial;
  if (!line.initial.empty()) {
    initial = read_initial_point(line.initial, line.sparse_initial, problem);
  }

  std::string transcript;
  const auto say = [&](const std::string& text) {
    print(text);
    transcript += text;
  };
  say(fmt::format("symcone {} in place of SDPA\nparam  is {}\ndata   is {}\nout    is {}\n",
                  version(), parameter_path.empty() ? "DEFAULT" : parameter_path, line.data,
                  line.output));
  Callbacks callbacks;
  callbacks.iteration = [&, first = true](const Iteration& iteration) mutable {
    say(iteration_lines(iteration, std::exchange(first, false)));
    return !interrupted();
  };
  callbacks.progress = [](const Progress&) { return !interrupted(); };
  catch_interrupt();
  const Result result = initial ? solve(problem, *initial, parameters.options, callbacks)
                                : solve(problem, parameters.options, callbacks);
  say(summary_lines(problem, result, parameters, seconds_since(start)));

  io::OutputFile output(line.output);
  output << transcript;
  write_point(problem, result.solution, parameters, [&](std::string_view text) { output << text; });
  const double seconds = seconds_since(start);
  const std::string ending = fmt::format(
      "    main loop time = {:.6f}\n        total time = {:.6f}\n{}\nALL TIME = {:.6f}\n",
      result.seconds, seconds, line.dimacs ? dimacs_lines(result, parameters.summary) : "",
      seconds);
  output << ending;
  output.commit();
  print(ending);
  // SDPA's callers learn the outcome from phase.value, and take another code for a crash.
  return result.status == Status::interrupted ? exit_interrupted : exit_answered;
}

int dispatch(int argc, char** argv) {
  const CommandLine line = parse_command_line({argv + 1, argv + argc});
  if (!line.help && !line.version) {
    return solve_files(std::filesystem::path(argv[0]).filename(), line);
  }
  print(line.help ? std::string(usage()) : fmt::format("symcone-sdpa {}\n", version()));
  return exit_answered;
}

}  // namespace
}  // namespace symcone::app

int main(int argc, char** argv) { symcone::app::run(symcone::app::dispatch, argc, argv); }
