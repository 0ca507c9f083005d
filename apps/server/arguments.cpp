#include <fmt/format.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "commands.hpp"
#include "common/process.hpp"
#include "task.hpp"

namespace symcone::server {
namespace {

// Beyond any real limit, and small enough that no product of limits overflows.
constexpr double largest_limit = 1e9;

void declare_limits(CLI::App& command, Settings& settings) {
  const auto number = [&](const char* flag, auto& value, const char* kind, const char* help) {
    const auto check = [](const std::string& text) {
      const double found = std::atof(text.c_str());
      return found > 0 && found <= largest_limit ? "" : "expected a number above 0, up to 1e9";
    };
    command.add_option(flag, value, help)->type_name(kind)->check(check)->group("Limits");
  };
  const auto size = [&](const char* flag, Index& bytes, const char* help) {
    const auto store = [flag, &bytes](const std::string& text) {
      Options sized;
      try {
        sized.set("memory_limit", text);
      } catch (const Error&) {
        sized.memory_limit = 0;
      }
      if (sized.memory_limit == 0) throw CLI::ValidationError(flag, "expected a size such as 4G");
      bytes = sized.memory_limit;
    };
    command.add_option_function<std::string>(flag, store, help)->type_name("SIZE")->group("Limits");
  };
  number("--jobs", settings.jobs, "N", "Jobs that run at once [2; with Slurm 100]");
  number("--threads", settings.threads, "N", "Threads of a job [its share; with Slurm 1]");
  number("--ranks", settings.ranks, "N", "MPI ranks that a job may ask Slurm for [1]");
  size("--memory-limit", settings.memory_limit, "Memory of a job [its share; with Slurm 4G]");
  number("--time-limit", settings.time_limit, "SECONDS", "Time of a job [86400]");
  size("--max-upload", settings.max_upload, "Size of an upload [256M]");
  size("--max-unpacked", settings.max_unpacked, "Size of an upload once unpacked [2G]");
  number("--max-queue", settings.max_queue, "N", "Unfinished jobs of a user [1000]");
  number("--max-rate", settings.max_rate, "N", "Uploads of a user in a minute [600]");
  size("--quota", settings.quota, "Disk space of a user [10G]");
  number("--keep-days", settings.keep_days, "DAYS", "How long an ended job is kept [30]");
}

void declare_serve(CLI::App& command, Settings& settings) {
  const auto text = [&](const char* flag, std::string& value, const char* kind, const char* help) {
    return command.add_option(flag, value, help)->type_name(kind);
  };
  command.add_option("--port", settings.port, "The port; 0 is any free one [8642]")
      ->check(CLI::Range(0, 65535));
  command
      .add_option_function<std::string>(
          "--data", [&settings](const std::string& path) { settings.data = path; },
          "Where the jobs are kept [~/.local/share/symcone]")
      ->type_name("DIR");
  text("--listen", settings.listen, "ADDRESS", "The address; others need tokens [127.0.0.1]");
  text("--url", settings.url, "URL", "What users type, as behind a proxy; needs tokens");
  text("--backend", settings.backend, "NAME", "Where jobs run: local or slurm [local]");
  text("--notify", settings.notify, "PROGRAM", "Run as PROGRAM USER JOB RESULT when a job ends");
  text("--add-user", settings.add_user, "NAME", "Print a new token for this user, and exit")
      ->excludes(text("--remove-user", settings.remove_user, "NAME", "Revoke a token, and exit"));
  declare_limits(command, settings);
}

void declare_submit(CLI::App& command, Submission& submission) {
  const auto text = [&](const char* flag, std::string& value, const char* kind, const char* help) {
    return command.add_option(flag, value, help)->type_name(kind)->take_last();
  };
  auto& parameters = submission.parameters;
  text("--fetch", submission.fetch, "JOB", "Follow an earlier job in place of a FILE");
  const auto parameter = [&](const std::string& name, const std::string& help) {
    const auto store = [&parameters, name](const std::string& value) {
      parameters.emplace(name, value);
    };
    return command.add_option_function<std::string>(flag_of(name), store, help)
        ->type_name("VALUE")
        ->take_last();
  };
  text("FILE", submission.problem, "", "A problem, as for solve");
  text("--server", submission.server, "URL", "The server; a token goes in SYMCONE_TOKEN")
      ->envname("SYMCONE_SERVER")
      ->required();
  command.add_flag("--detach", submission.detach, "Print the job's name and return at once");
  text("--solution", submission.solution, "FILE", "Write the solution: .json, .sol or .mat");
  text("--json", submission.json, "FILE", "Write the report as JSON; - is standard output")
      ->excludes("--detach");
  text("--initial", submission.initial, "FILE", "Start from this solution");
  const auto store_weights = [&parameters](const CLI::results_t& weights) {
    for (const std::string& weight : weights) parameters.emplace("logdet", weight);
    return true;
  };
  command.add_option("--logdet", store_weights, "Reward W log det of block B; repeatable")
      ->type_name("B=W")
      ->take_all();
  parameter("ranks", "The number of MPI ranks, on a server with Slurm");
  command.add_flag("-q,--quiet", submission.quiet, "Print no log");
  command.add_flag_callback(
      "-v,--verbose", [&parameters] { parameters.emplace("verbose", "on"); },
      "Add the time of each phase");
  for (const OptionInfo& info : option_table()) {
    parameter(std::string(info.name), fmt::format("{}\n[{}]", info.help, info.values))
        ->group("Solver options");
  }
}

}  // namespace

int run_user_command(int argc, char** argv) {
  Settings settings;
  Submission submission;
  CLI::App app("The online solver", "symcone");
  app.require_subcommand(1);
  CLI::App& serving = *app.add_subcommand("serve", "Run the online solver");
  declare_serve(serving, settings);
  declare_submit(*app.add_subcommand("submit", "Solve a problem on a server"), submission);
  try {
    app.parse(argc, argv);
  } catch (const CLI::CallForHelp&) {
    app::print(app.help());
    return 0;
  } catch (const CLI::ParseError& error) {
    throw Error(fmt::format("{}; see `symcone {} --help`", error.what(),
                            serving.parsed() ? "serve" : "submit"));
  }
  return serving.parsed() ? serve(settings) : submit(submission);
}

}  // namespace symcone::server
