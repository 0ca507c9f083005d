#include "command_line.hpp"

#include <fmt/format.h>

#include "symcone/number.hpp"

namespace symcone::app {
namespace {

[[noreturn]] void refuse(std::string_view cause) {
  throw Error(fmt::format("{}; see `symcone-sdpa --help`", cause));
}

/// Where the word after `flag` goes.
std::string& value_of(std::string_view flag, CommandLine& line) {
  if (flag == "-ds" || flag == "-dd") return line.data;
  if (flag == "-o") return line.output;
  if (flag == "-p") return line.parameters;
  if (flag == "-pt") return line.preset;
  if (flag == "-numThreads") return line.threads;
  if (flag != "-is" && flag != "-id") refuse(fmt::format("unknown flag {}", flag));
  line.sparse_initial = flag == "-is";
  return line.initial;
}

void add_file(std::string_view name, CommandLine& line) {
  if (line.data.empty()) {
    line.data = name;
  } else if (line.output.empty()) {
    line.output = name;
  } else if (line.initial.empty()) {
    line.initial = name;
    line.sparse_initial = name.ends_with("-s");
  } else {
    refuse(fmt::format("one file too many: {}", name));
  }
}

}  // namespace

CommandLine parse_command_line(std::span<char* const> words) {
  CommandLine line;
  for (std::size_t i = 0; i < words.size(); ++i) {
    const std::string_view word = words[i];
    if (word == "-dimacs") {
      line.dimacs = true;
    } else if (word == "--help" || word == "-h") {
      line.help = true;
    } else if (word == "--version") {
      line.version = true;
    } else if (word.starts_with('-') && word != "-") {
      std::string& value = value_of(word, line);
      if (++i == words.size()) refuse(fmt::format("{} needs a value", word));
      value = words[i];
    } else {
      add_file(word, line);
    }
  }
  if (line.help || line.version) return line;
  if (line.data.empty() || line.output.empty()) refuse("expected a data file and an output file");
  if (!line.preset.empty() && line.preset != "0" && line.preset != "1" && line.preset != "2") {
    refuse(fmt::format("-pt: found '{}', expected 0, 1 or 2", line.preset));
  }
  return line;
}

std::string_view usage() {
  return R"(symcone behind SDPA's command line and output file
Usage: symcone-sdpa DATA OUT [INITIAL] [FLAGS]
       symcone-sdpa -ds DATA -o OUT [FLAGS]

  -ds FILE, -dd FILE   The problem, sparse or dense
  -o FILE              The output file
  -is FILE, -id FILE   An initial point, sparse or dense
  -p FILE              A parameter file; by default ./param.sdpa, if there is one
  -pt 0|1|2            Use the default parameters instead of ./param.sdpa
  -dimacs              Add the six DIMACS errors
  -numThreads N        The number of threads; by default every core
  --version            Print the version

Under the name sdpa_dd, sdpa_qd or sdpa_gmp it works in that precision.
)";
}

}  // namespace symcone::app
