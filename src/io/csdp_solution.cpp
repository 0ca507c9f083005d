// CSDP's layout: x on the first line, then "1 block i j value" for the slack and "2 block i j
// value" for the multiplier.
#include <fmt/format.h>

#include <algorithm>

#include "base/memory.hpp"
#include "io/exact.hpp"
#include "io/formats.hpp"
#include "io/sdpa_words.hpp"

namespace symcone::io {
namespace {

void write_blocks(OutputFile& file, Index which, std::span<const Cone> blocks,
                  const Numbers& values) {
  std::size_t position = 0;
  for (std::size_t b = 0; b < blocks.size(); ++b) {
    const std::string prefix = fmt::format("{} {} ", which, b + 1);
    for (Index j = 1; j <= blocks[b].size; ++j) {
      for (Index i = blocks[b].kind == ConeKind::psd ? 1 : j; i <= j; ++i) {
        const Number value = values.exact(position++);
        if (!is_zero(value)) file << prefix << i << ' ' << j << ' ' << value << '\n';
      }
    }
  }
}

Numbers zeros(Index count) { return std::vector<double>(static_cast<std::size_t>(count)); }

}  // namespace

bool has_sdpa_form(const Problem& problem) {
  return std::ranges::all_of(problem.variable_cones,
                             [](const Cone& cone) { return cone.kind == ConeKind::free; }) &&
         std::ranges::all_of(problem.constraint_cones, [](const Cone& cone) {
           return cone.kind == ConeKind::nonnegative || cone.kind == ConeKind::psd;
         });
}

Solution read_csdp_solution(Lines& lines, const Problem& problem) {
  SdpaWords words;
  const auto next_line = [&] {
    while (words.at_end() && lines.next()) words = SdpaWords(lines.line());
    return !words.at_end();
  };
  const auto end_line = [&](std::string_view after) {
    if (!words.at_end())
      lines.unexpected(words.next(), fmt::format("the line to end after {}", after));
    words = SdpaWords();
  };

  const Index variables = problem.variable_count();
  const ConeLayout layout(problem.constraint_cones);
  require_room("the solution",
               2.0 * sizeof(double) * static_cast<double>(layout.dimension() + variables));
  Solution solution{{}, zeros(layout.dimension()), zeros(layout.dimension()), zeros(variables)};
  if (variables > 0) next_line();
  for (Index k = 0; k < variables; ++k) {
    if (words.at_end()) {
      lines.unexpected("", fmt::format("value {} of the problem's {} variables", k + 1, variables));
    }
    solution.x.push_back(lines.number(words.next()));
  }
  end_line(fmt::format("the problem's {} variables", variables));
  while (next_line()) {
    Numbers& values = words.integer(lines, "a matrix number", 1, 2) == 1 ? solution.s : solution.y;
    const Place at = read_place(words, lines, problem.constraint_cones);
    const auto position = static_cast<std::size_t>(layout.coordinate(at.cone, at.i, at.j));
    const Number value = lines.number(words.next());
    if (values[position] != 0 && values[position] != value.value()) {
      lines.fail(fmt::format("found {}, but this entry was already given as {}", value.text(),
                             values.exact(position).text()));
    }
    values.set(position, value);
    end_line("five numbers");
  }
  return solution;
}

void write_csdp_solution(OutputFile& file, const Problem& problem, const Solution& solution) {
  for (std::size_t k = 0; k < solution.x.size(); ++k)
    file << (k > 0 ? " " : "") << solution.x.exact(k);
  file << '\n';
  write_blocks(file, 1, problem.constraint_cones, solution.s);
  write_blocks(file, 2, problem.constraint_cones, solution.y);
}

}  // namespace symcone::io
