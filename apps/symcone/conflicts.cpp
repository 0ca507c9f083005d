#include "conflicts.hpp"

#include <fmt/format.h>

#include "common/process.hpp"

namespace symcone::app {
namespace {

// More would scroll the status off the screen. The report has them all.
constexpr std::size_t most_lines = 20;

/// Names come from the problem's file, and must not steer the terminal.
std::string printable(std::string name) {
  for (char& c : name) {
    if (static_cast<unsigned char>(c) < ' ') c = '?';
  }
  return name;
}

}  // namespace

std::optional<Conflict> conflict_of(const Problem& problem, const Result& result, Options options) {
  options.time_limit -= result.seconds;
  if (result.status != Status::primal_infeasible || !(options.time_limit > 0)) return std::nullopt;
  const auto go_on = [](const auto& /*state*/) { return !interrupted(); };
  try {
    return find_conflict(problem, result.solution, options, {go_on, go_on});
  } catch (const Error&) {  // the search does not fit in memory, and the answer stands without it
    return std::nullopt;
  }
}

std::string describe_conflict(const Conflict& conflict) {
  const std::size_t count = conflict.members.size();
  std::string text = fmt::format("{:<18}", "Conflict");
  text += count == 1 ? "this constraint cannot hold:\n"
                     : fmt::format("these {} constraints cannot hold together{}:\n", count,
                                   conflict.irreducible ? ", and any fewer of them can" : "");
  for (std::size_t k = 0; k < std::min(count, most_lines); ++k) {
    text += fmt::format("{:<20}{}\n", "", printable(conflict.members[k].name));
  }
  if (count > most_lines) {
    text += fmt::format("{:<20}and {} more, which --json lists\n", "", count - most_lines);
  }
  return text;
}

}  // namespace symcone::app
