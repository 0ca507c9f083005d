#include "commands.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <charconv>

#include "common/process.hpp"
#include "common/watchdog.hpp"
#include "describe.hpp"
#include "io/output.hpp"
#include "log.hpp"
#include "symcone/checkpoint.hpp"
#include "symcone/io.hpp"

namespace symcone::app {
namespace {

void set_logdet_weight(Problem& problem, std::string_view setting) {
  const std::size_t equals = setting.find('=');
  const std::string_view number = setting.substr(0, equals);
  Index block = 0;
  const auto [end, error] = std::from_chars(number.begin(), number.end(), block);
  if (equals == setting.npos || error != std::errc() || end != number.end()) {
    throw Error("expected BLOCK=WEIGHT, such as 1=0.5");
  }
  const Number weight = Number::parse(setting.substr(equals + 1));
  Index count = 0;
  for (std::vector<Cone>* cones : {&problem.constraint_cones, &problem.variable_cones}) {
    for (Cone& cone : *cones) {
      if (is_block(cone) && ++count == block) cone.logdet_weight = weight;
    }
  }
  if (block < 1 || block > count) throw Error(fmt::format("expected a block from 1 to {}", count));
}

Problem load(const Arguments& arguments) {
  Problem problem = read_and_warn(arguments.problem).problem;
  for (const std::string& setting : arguments.logdet) {
    try {
      set_logdet_weight(problem, setting);
    } catch (const Error& error) {
      throw Error(fmt::format("--logdet {}: {}", setting, error.what()));
    }
  }
  return problem;
}

void require_json(const std::string& solution) {
  std::string name = solution;
  std::ranges::transform(name, name.begin(), [](unsigned char c) { return std::tolower(c); });
  if (name.ends_with(".gz")) name.resize(name.size() - 3);
  if (name.ends_with(".sol") || name.ends_with(".mat")) {
    throw Error(fmt::format("{}: with --multiplier pattern or factor, the solution must be .json",
                            solution));
  }
}

/// A multiplier that goes to no file need not be completed.
Options solver_options(const Arguments& arguments) {
  Options options = arguments.options;
  if (arguments.solution.empty()) options.multiplier = Multiplier::factor;
  return options;
}

void write_report(const Arguments& arguments, const Result& result) {
  if (arguments.json.empty()) return;
  std::string report = report_json(result);
  if (!report.ends_with('\n')) report += '\n';
  arguments.json == "-" ? print(report) : io::write_file(arguments.json, report);
}

/// Names the problem's file in an Error from the library, which does not know it.
template <class Work>
auto about_file(const Arguments& arguments, const Work& work) {
  try {
    return work();
  } catch (const Error& error) {
    throw Error(fmt::format("{}: {}", arguments.problem, error.what()));
  }
}

}  // namespace

Result Engine::solve(const Problem& problem, const std::string& checkpoint, const Solution* initial,
                     const Options& options, const Callbacks& callbacks) {
  if (!checkpoint.empty()) {
    return solve_with_checkpoint(problem, checkpoint, initial, options, callbacks);
  }
  return initial ? symcone::solve(problem, *initial, options, callbacks)
                 : symcone::solve(problem, options, callbacks);
}

PlanSummary Engine::analyze(const Problem& problem, const Options& options) {
  return symcone::analyze(problem, options);
}

int solve_on(Engine& engine, const Arguments& arguments) {
  const bool report_to_stdout = arguments.json == "-";
  const bool report_to_file = !report_to_stdout && !arguments.json.empty();
  require_distinct(arguments.solution, arguments.problem);
  for (const std::string& other : {arguments.problem, arguments.initial, arguments.solution}) {
    require_distinct(arguments.json, other);
    require_distinct(arguments.checkpoint, other);
  }
  require_distinct(arguments.json, arguments.checkpoint);
  if (report_to_file) io::check_writable(arguments.json);
  Watchdog watchdog(arguments.problem, arguments.options, [&](double seconds) {
    Result unread;
    unread.status = Status::time_limit;
    unread.seconds = seconds;
    write_report(arguments, unread);
  });
  const Problem problem = load(arguments);
  if (!arguments.solution.empty()) check_solution_path(arguments.solution, problem);
  if (arguments.options.multiplier != Multiplier::full) require_json(arguments.solution);
  std::optional<Solution> initial;
  if (!arguments.initial.empty()) initial = read_solution(arguments.initial, problem);

  catch_interrupt();
  if (!arguments.checkpoint.empty()) catch_termination();
  Log log(arguments.quiet ? nullptr : report_to_stdout ? stderr : stdout);
  log.write([&] { return describe_size(arguments.problem, problem); });
  const bool writes_files =
      report_to_file || !arguments.solution.empty() || !arguments.checkpoint.empty();
  Callbacks callbacks;
  callbacks.iteration = [&](const Iteration& iteration) {
    log.iteration(iteration);
    // With its only output gone, a solve has nobody to answer to.
    return !interrupted() && (writes_files || !output_lost());
  };
  callbacks.progress = [&](const Progress& progress) {
    log.progress(progress);
    return !interrupted();
  };
  Options options = solver_options(arguments);
  options.time_limit = watchdog.reading_done();
  const Result result = about_file(arguments, [&] {
    return engine.solve(problem, arguments.checkpoint, initial ? &*initial : nullptr, options,
                        callbacks);
  });

  log.write([&] { return describe_result(result); });
  if (arguments.verbose) log.write([&] { return describe_phases(result); });
  if (!arguments.solution.empty()) write_solution(arguments.solution, problem, result);
  write_report(arguments, result);
  return exit_code(result.status);
}

int info_on(Engine& engine, const Arguments& arguments) {
  const Problem problem = load(arguments);
  print(describe_size(arguments.problem, problem) + describe_blocks(problem));
  print(describe_plan(
      about_file(arguments, [&] { return engine.analyze(problem, solver_options(arguments)); })));
  return exit_answered;
}

int solve_command(const Arguments& arguments) {
  Engine engine;
  return solve_on(engine, arguments);
}

int info_command(const Arguments& arguments) {
  Engine engine;
  return info_on(engine, arguments);
}

int check_command(const Arguments& arguments) {
  Watchdog watchdog(arguments.problem, arguments.options);
  const Problem problem = load(arguments);
  const Solution solution = read_solution(arguments.solution, problem);
  watchdog.reading_done();
  const Check verdict =
      about_file(arguments, [&] { return check(problem, solution, arguments.options); });
  print(describe_check(verdict));
  return exit_code(verdict.status);
}

int convert_command(const Arguments& arguments) {
  require_distinct(arguments.converted, arguments.problem);
  const Problem problem = load(arguments);
  for (const std::string& change : write_problem(arguments.converted, problem)) {
    print(change + '\n');
  }
  return exit_answered;
}

}  // namespace symcone::app
