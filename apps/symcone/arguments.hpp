// The command line, parsed.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "symcone/options.hpp"

namespace symcone::app {

/// A path is empty where it was not given.
struct Arguments {
  int (*command)(const Arguments&) = nullptr;
  std::string problem;
  std::string solution;  ///< written by solve, read by check and certify
  std::string converted;
  std::string json;
  std::string initial;
  std::string checkpoint;
  std::string witness;  ///< written by certify
  std::string saved_witness;
  std::vector<std::string> logdet;  ///< each B=W
  Options options = [] {
    Options flags;
    flags.caller = Caller::command_line;
    return flags;
  }();
  bool quiet = false;
  bool verbose = false;
};

/// None where the help or the version was asked for, and printed. Throws Error for a bad flag.
std::optional<Arguments> parse_arguments(int argc, char** argv, const char* program = "symcone");

}  // namespace symcone::app
