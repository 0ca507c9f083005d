// The subcommands. Each returns its exit code, or throws Error.
#pragma once

#include "arguments.hpp"
#include "symcone/solve.hpp"

namespace symcone::app {

/// What does the work of `solve` and `info`: this process, unless a program knows better.
class Engine {
 public:
  virtual ~Engine() = default;
  /// `checkpoint` may be empty, and `initial` null.
  virtual Result solve(const Problem& problem, const std::string& checkpoint,
                       const Solution* initial, const Options& options, const Callbacks& callbacks);
  virtual PlanSummary analyze(const Problem& problem, const Options& options);
};

int solve_on(Engine& engine, const Arguments& arguments);
int info_on(Engine& engine, const Arguments& arguments);

int solve_command(const Arguments& arguments);
int info_command(const Arguments& arguments);
int check_command(const Arguments& arguments);
int certify_command(const Arguments& arguments);
int convert_command(const Arguments& arguments);

}  // namespace symcone::app
