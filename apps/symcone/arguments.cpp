#include "arguments.hpp"

#include <fmt/format.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>

#include "commands.hpp"
#include "common/process.hpp"
#include "symcone/solve.hpp"

namespace symcone::app {
namespace {

constexpr const char* problem_help =
    "An SDPA, CBF, MPS, QPS or SeDuMi file, gzipped or not; - is standard input";

/// Takes one value, and the last one where the flag is repeated.
CLI::Option* add_value(CLI::App& command, const std::string& name, const std::string& kind,
                       const std::string& help, std::function<void(const std::string&)> store) {
  const auto read = [name, store = std::move(store)](const CLI::results_t& values) {
    if (values.back().empty()) throw Error(fmt::format("{}: the value is empty", name));
    store(values.back());
    return true;
  };
  return command.add_option(name, read, help)->type_name(kind)->take_last();
}

CLI::Option* add_path(CLI::App& command, const std::string& name, std::string& path,
                      const std::string& help) {
  return add_value(command, name, name.starts_with('-') ? "FILE" : "", help,
                   [&path](const std::string& value) { path = value; });
}

void add_problem_and_options(CLI::App& command, Arguments& arguments) {
  add_path(command, "FILE", arguments.problem, problem_help)->required();
  const auto read_weights = [&arguments](const CLI::results_t& values) {
    arguments.logdet = values;
    return true;
  };
  command
      .add_option("--logdet", read_weights,
                  "Reward W log det of block B, as `symcone info` numbers them; repeatable")
      ->type_name("B=W")
      ->take_all();
  for (const OptionInfo& info : option_table()) {
    std::string name(info.name);
    std::replace(name.begin(), name.end(), '_', '-');
    add_value(command, "--" + name, "VALUE",
              fmt::format("{}\n[{}; default {}]", info.help, info.values, info.default_value),
              [&arguments, name](const std::string& value) { arguments.options.set(name, value); })
        ->group("Solver options");
  }
}

void declare(CLI::App& app, Arguments& arguments) {
  const auto add_command = [&](const char* name, const char* help, int (*run)(const Arguments&)) {
    CLI::App* const command = app.add_subcommand(name, help);
    command->callback([&arguments, run] { arguments.command = run; });
    return command;
  };

  CLI::App& solve = *add_command("solve", "Solve a problem", solve_command);
  add_problem_and_options(solve, arguments);
  add_path(solve, "--solution", arguments.solution, "Write the solution: .json, .sol or .mat");
  add_path(solve, "--json", arguments.json, "Write the report as JSON; - is standard output");
  add_path(solve, "--initial", arguments.initial, "Start from this solution");
  add_path(solve, "--checkpoint", arguments.checkpoint,
           "Save after every iteration, and resume if it exists");
  solve.add_flag_callback(
      "-q,--quiet", [&arguments] { arguments.quiet = true; }, "Print no log");
  solve.add_flag_callback(
      "-v,--verbose", [&arguments] { arguments.verbose = true; }, "Add the time of each phase");

  CLI::App& info = *add_command("info", "Show sizes and the plan; solve nothing", info_command);
  add_problem_and_options(info, arguments);

  CLI::App& check = *add_command("check", "Compute the errors of any solution", check_command);
  add_problem_and_options(check, arguments);
  add_path(check, "SOLUTION", arguments.solution, "A .json, .sol or .mat file")->required();

  CLI::App& certify = *add_command("certify", "Prove bounds on the optimum", certify_command);
  add_problem_and_options(certify, arguments);
  CLI::Option* const given = add_path(certify, "SOLUTION", arguments.solution,
                                      "A .json, .sol or .mat file; without one, it solves");
  add_path(certify, "--json", arguments.json, "Write the report as JSON; - is standard output");
  CLI::Option* const saved =
      add_path(certify, "--witness", arguments.witness, "Save the points that prove the bounds");
  add_path(certify, "--check", arguments.saved_witness, "Check a saved witness; solve nothing")
      ->excludes(given, saved);
  certify.add_flag_callback(
      "-q,--quiet", [&arguments] { arguments.quiet = true; }, "Print no log");

  CLI::App& convert = *add_command("convert", "Rewrite in another format", convert_command);
  add_path(convert, "IN", arguments.problem, problem_help)->required();
  add_path(convert, "OUT", arguments.converted, "A .dat-s, .cbf or .mat file")->required();

  // For the help alone: symcone-server parses these.
  app.add_subcommand("serve", "Run the online solver");
  app.add_subcommand("submit", "Solve a problem on a server");
}

}  // namespace

std::optional<Arguments> parse_arguments(int argc, char** argv, const char* program) {
  Arguments arguments;
  CLI::App app("A solver for semidefinite and other conic programs", program);
  app.set_version_flag("--version", fmt::format("{} {}", program, version()));
  app.require_subcommand(0, 1);
  declare(app, arguments);
  try {
    app.parse(argc, argv);
  } catch (const CLI::CallForVersion& request) {
    print(fmt::format("{}\n", request.what()));
    return std::nullopt;
  } catch (const CLI::CallForHelp&) {
    print(app.help());
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    const auto commands = app.get_subcommands();
    throw Error(fmt::format("{}; see `{} {}--help`", error.what(), program,
                            commands.empty() ? "" : commands.front()->get_name() + " "));
  }
  if (arguments.command == nullptr) {
    throw Error(
        fmt::format("expected a command, as in `{0} solve FILE`; see `{0} --help`", program));
  }
  return arguments;
}

}  // namespace symcone::app
