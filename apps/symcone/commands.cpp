#include "commands.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cerrno>
#include <charconv>
#include <cstring>
#include <fstream>
#include <sstream>

#include "common/process.hpp"
#include "common/watchdog.hpp"
#include "conflicts.hpp"
#include "describe.hpp"
#include "io/output.hpp"
#include "log.hpp"
#include "symcone/certify.hpp"
#include "symcone/checkpoint.hpp"
#include "symcone/io.hpp"

namespace symcone::app {
namespace {

void set_logdet_weight(Problem& problem, std::string_view setting) {
  const std::size_t equals = setting.find('=');
  const std::string_view number = setting.substr(0, equals);
  Index block = 0;
  const auto [end, error] = std::from_chars(number.data(), number.data() + number.size(), block);
  if (equals == setting.npos || error != std::errc() || end != number.data() + number.size()) {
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

Problem with_logdet_weights(Problem problem, const Arguments& arguments) {
  for (const std::string& setting : arguments.logdet) {
    try {
      set_logdet_weight(problem, setting);
    } catch (const Error& error) {
      throw Error(fmt::format("--logdet {}: {}", setting, error.what()));
    }
  }
  return problem;
}

Problem load(const Arguments& arguments) {
  return with_logdet_weights(read_and_warn(arguments.problem).problem, arguments);
}

Witness read_witness(const std::string& path) try {
  std::ifstream file(path, std::ios::binary);
  std::ostringstream text;
  if (!(text << file.rdbuf())) throw Error(file ? "the file is empty" : std::strerror(errno));
  return Witness::parse(text.view());
} catch (const Error& error) {
  throw Error(fmt::format("{}: {}", path, error.what()));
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

void write_report(const Arguments& arguments, std::string report) {
  if (arguments.json.empty()) return;
  if (!report.ends_with('\n')) report += '\n';
  arguments.json == "-" ? print(report) : io::write_file(arguments.json, report);
}

Callbacks logging_callbacks(Log& log, bool writes_files) {
  Callbacks callbacks;
  callbacks.iteration = [&log, writes_files](const Iteration& iteration) {
    log.iteration(iteration);
    // With its only output gone, a solve has nobody to answer to.
    return !interrupted() && (writes_files || !output_lost());
  };
  callbacks.progress = [&log](const Progress& progress) {
    log.progress(progress);
    return !interrupted();
  };
  return callbacks;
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
    write_report(arguments, report_json(unread));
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
  const Callbacks callbacks = logging_callbacks(log, writes_files);
  Options options = solver_options(arguments);
  options.time_limit = watchdog.reading_done();
  const Result result = about_file(arguments, [&] {
    return engine.solve(problem, arguments.checkpoint, initial ? &*initial : nullptr, options,
                        callbacks);
  });

  log.write([&] { return describe_result(result); });
  if (!arguments.solution.empty()) write_solution(arguments.solution, problem, result);
  const bool is_read = !arguments.quiet || !arguments.json.empty();
  const auto conflict = is_read ? conflict_of(problem, result, options) : std::nullopt;
  if (conflict) log.write([&] { return describe_conflict(*conflict); });
  if (arguments.verbose) log.write([&] { return describe_phases(result); });
  write_report(arguments, conflict ? report_json(result, *conflict) : report_json(result));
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

int certify_command(const Arguments& arguments) {
  const bool report_to_stdout = arguments.json == "-";
  for (const std::string& output : {arguments.json, arguments.witness}) {
    for (const std::string& input :
         {arguments.problem, arguments.solution, arguments.saved_witness}) {
      require_distinct(output, input);
    }
    if (!output.empty() && output != "-") io::check_writable(output);
  }
  require_distinct(arguments.json, arguments.witness);
  if (arguments.witness == "-" || arguments.witness.ends_with(".gz")) {
    throw Error("--witness: expected the name of a plain JSON file");
  }
  Watchdog watchdog(arguments.problem, arguments.options, [&](double seconds) {
    Proof unread;
    unread.advice = "The time limit was reached while the input was read.";
    unread.seconds = seconds;
    write_report(arguments, proof_json(unread));
  });
  ProblemFile file = read_and_warn(arguments.problem);
  require_exact(file);
  const Problem problem = with_logdet_weights(std::move(file.problem), arguments);
  std::optional<Solution> solution;
  if (!arguments.solution.empty()) solution = read_solution(arguments.solution, problem);
  std::optional<Witness> witness;
  if (!arguments.saved_witness.empty()) witness = read_witness(arguments.saved_witness);

  catch_interrupt();
  Log log(arguments.quiet ? nullptr : report_to_stdout ? stderr : stdout);
  log.write([&] { return describe_size(arguments.problem, problem); });
  const Callbacks callbacks = logging_callbacks(
      log, !arguments.witness.empty() || !(report_to_stdout || arguments.json.empty()));
  Options options = arguments.options;
  options.time_limit = watchdog.reading_done();
  const Proof proof = about_file(arguments, [&] {
    if (witness) return check_witness(problem, *witness, options, callbacks);
    return solution ? certify(problem, *solution, options, callbacks)
                    : certify(problem, options, callbacks);
  });

  log.write([&] { return describe_proof(proof); });
  if (!arguments.witness.empty()) io::write_file(arguments.witness, proof.witness.json());
  write_report(arguments, proof_json(proof));
  if (interrupted()) return exit_interrupted;
  return proof.proves_anything() ? exit_answered : exit_unanswered;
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
