// The first look at an upload: its unpacked size, and its blocks for the page.
#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <nlohmann/json.hpp>

#include "commands.hpp"
#include "io/output.hpp"
#include "symcone/io.hpp"
#include "task.hpp"

namespace symcone::server {
namespace {

using nlohmann::json;

// What fits on a page: the cones shown for each side, and the cells along a matrix's picture.
constexpr std::size_t most_cones = 24;
constexpr Index most_cells = 48;

void check_unpacked_size(const std::string& name, Index limit) {
  const std::unique_ptr<gzFile_s, int (*)(gzFile)> input(gzopen(name.c_str(), "rb"), gzclose);
  std::array<char, 1 << 16> piece{};
  // Damage ends the count; the reader then names it.
  for (Index total = 0, count = 1; input && count > 0;) {
    count = gzread(input.get(), piece.data(), piece.size());
    total += count;
    if (total > limit) {
      throw Error(fmt::format("{}: the file unpacks to over {}, this server's limit", name,
                              size_in_words(limit)));
    }
  }
}

/// Where a matrix cone has any data, at a coarse grain: a row of 0s and 1s for each row of cells.
class Pattern {
 public:
  explicit Pattern(const Cone& cone) : order_(cone.size) {
    if (cone.kind != ConeKind::psd && cone.kind != ConeKind::hermitian_psd) return;
    const Index cells = std::min(order_, most_cells);
    rows_.assign(cells, std::string(cells, '0'));
  }

  void mark(Index coordinate) {
    if (rows_.empty()) return;
    // The imaginary parts are a packed triangle too, one column to the right.
    const Index real_count = packed_index(0, order_);
    const Index shift = coordinate >= real_count ? 1 : 0;
    const Index k = coordinate - shift * real_count;
    const auto j = static_cast<Index>((std::sqrt(8 * static_cast<double>(k) + 1) - 1) / 2);
    const Index row = (k - packed_index(0, j)) * std::ssize(rows_) / order_;
    const Index column = (j + shift) * std::ssize(rows_) / order_;
    rows_.at(row).at(column) = rows_.at(column).at(row) = '1';
  }

  [[nodiscard]] const std::vector<std::string>& rows() const { return rows_; }

 private:
  Index order_;
  std::vector<std::string> rows_;
};

/// One side of the problem, whose data lie at the given coordinates.
json describe(const std::vector<Cone>& cones, const std::vector<Index>& of_matrix,
              const std::vector<Index>& of_vector) {
  constexpr std::array kinds{
      "free",      "zero",          "nonnegative", "second_order",     "rotated_second_order",
      "psd",       "hermitian_psd", "exponential", "dual_exponential", "power",
      "dual_power"};
  std::vector<Pattern> patterns;
  std::vector<Index> starts{0};
  for (std::size_t k = 0; k < std::min(cones.size(), most_cones); ++k) {
    patterns.emplace_back(cones[k]);
    starts.push_back(starts.back() + cones[k].dimension());
  }
  for (const std::vector<Index>* coordinates : {&of_matrix, &of_vector}) {
    for (const Index coordinate : *coordinates) {
      const auto k = std::ranges::upper_bound(starts, coordinate) - starts.begin() - 1;
      if (k < std::ssize(patterns)) patterns[k].mark(coordinate - starts[k]);
    }
  }
  json first = json::array();
  for (std::size_t k = 0; k < patterns.size(); ++k) {
    first.push_back({{"kind", kinds.at(static_cast<std::size_t>(cones[k].kind))},
                     {"size", cones[k].size},
                     {"pattern", patterns[k].rows()}});
  }
  return {{"count", cones.size()}, {"first", first}};
}

}  // namespace

int inspect() {
  const Task task = read_task(".");
  check_unpacked_size(task.problem, task.unpacked_bytes);
  if (!task.initial.empty()) check_unpacked_size(task.initial, task.unpacked_bytes);
  const Problem problem = read_problem(task.problem).problem;
  const json structure{
      {"variables", problem.variable_count()},
      {"nonzeros", problem.a.rows.size()},
      {"constraint_cones", describe(problem.constraint_cones, problem.a.rows, problem.b.indices)},
      {"variable_cones", describe(problem.variable_cones, problem.a.columns, problem.c.indices)}};
  io::write_file(file::structure, structure.dump());
  return 0;
}

}  // namespace symcone::server
