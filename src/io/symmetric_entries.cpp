#include "io/symmetric_entries.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

namespace symcone::io {
namespace {

/// How often something was seen, and where first.
struct Tally {
  Index count = 0;
  Index line = 0;

  void note(Index at) { line = count++ == 0 ? at : std::min(line, at); }
};

/// The positions by column, then row, then position. Files nearly always list a column's entries
/// together, and then each column is sorted on its own, within the cache.
std::vector<std::size_t> sorted_positions(const MatrixEntries& entries) {
  std::vector<std::size_t> order(entries.rows.size());
  std::iota(order.begin(), order.end(), std::size_t{0});
  const auto column = [&entries](std::size_t i) { return entries.columns[i]; };
  const auto row = [&entries](std::size_t i) { return std::pair(entries.rows[i], i); };
  if (!std::ranges::is_sorted(entries.columns)) std::ranges::stable_sort(order, {}, column);
  for (auto first = order.begin(); first != order.end();) {
    const auto last = std::find_if(first, order.end(),
                                   [&](std::size_t i) { return column(i) != column(*first); });
    if (!std::ranges::is_sorted(first, last, {}, row)) std::ranges::sort(first, last, {}, row);
    first = last;
  }
  return order;
}

/// Proves without sorting that no place is taken twice: the columns are in order, and no row is
/// marked twice with the same column. Gives up where the marks would outweigh the entries.
bool plainly_distinct(const MatrixEntries& entries) {
  constexpr Index marks_per_entry = 64;  // a bit each: as much memory as a sort would take
  if (entries.rows.empty()) return true;
  const Index rows = std::ranges::max(entries.rows) + 1;
  if (rows > marks_per_entry * std::ssize(entries.rows)) return false;
  std::vector<bool> marked(static_cast<std::size_t>(rows));
  std::size_t first = 0;
  for (std::size_t i = 0; i < entries.rows.size(); ++i) {
    if (entries.columns[i] < entries.columns[first]) return false;
    for (; entries.columns[first] != entries.columns[i]; ++first) {
      marked[static_cast<std::size_t>(entries.rows[first])] = false;
    }
    auto mark = marked[static_cast<std::size_t>(entries.rows[i])];
    if (mark) return false;
    mark = true;
  }
  return true;
}

}  // namespace

struct SymmetricEntries::Findings {
  Tally repeated;
  Tally mirrored;
  Tally unpaired;
  std::vector<bool> dropped;
};

void SymmetricEntries::settle(std::span<const std::size_t> group, Findings& findings) const {
  std::array<Index, 3> line{};
  for (const std::size_t i : group) {
    Index& first = line[static_cast<std::size_t>(origins_[i] % 4)];
    if (first != 0) findings.repeated.note(origins_[i] / 4);
    if (first == 0) first = origins_[i] / 4;
  }
  if (line[diagonal] != 0) return;
  if (line[upper] == 0 || line[lower] == 0) {
    findings.unpaired.note(line[upper] + line[lower]);
    return;
  }
  std::array<Number, 3> total;
  for (const std::size_t i : group) {
    const auto side = static_cast<std::size_t>(origins_[i] % 4);
    total[side] = sum(total[side], entries_.values.exact(i));
    findings.dropped[i] = side == lower;
  }
  const auto [earlier, later] =
      line[upper] <= line[lower] ? std::pair(upper, lower) : std::pair(lower, upper);
  if (total[upper].value() != total[lower].value()) {
    throw Error(lines_.located(
        line[later],
        fmt::format("found {}, expected {} as in its mirror image on line {}: the matrix must be "
                    "symmetric",
                    total[later].text(), total[earlier].text(), line[earlier])));
  }
  findings.mirrored.note(line[later]);
}

MatrixEntries SymmetricEntries::take(Triangles expected, std::vector<std::string>& warnings) {
  const std::size_t count = origins_.size();
  Findings findings;
  findings.dropped.resize(count);
  if (expected == Triangles::both || !plainly_distinct(entries_)) {
    const std::vector<std::size_t> order = sorted_positions(entries_);
    for (auto first = order.begin(); first != order.end();) {
      const auto last = std::find_if(first, order.end(), [&](std::size_t i) {
        return entries_.rows[i] != entries_.rows[*first] ||
               entries_.columns[i] != entries_.columns[*first];
      });
      settle({first, last}, findings);
      first = last;
    }
  }
  const auto warn = [&](const Tally& tally, std::string_view message) {
    if (tally.count == 0) return;
    const std::string more = tally.count > 1 ? fmt::format(" ({} such entries)", tally.count) : "";
    warnings.push_back(lines_.located(tally.line, std::string(message) + more));
  };
  warn(findings.repeated, "an entry is given twice; the values are summed");
  if (expected == Triangles::one) {
    warn(findings.mirrored, "an entry is given in both triangles; it counts once");
  } else {
    warn(findings.unpaired, "an entry is given in one triangle only; it stands for both");
  }

  origins_ = {};
  MatrixEntries all = std::exchange(entries_, {});
  if (!std::exchange(has_zeros_, false) && findings.mirrored.count == 0) return all;
  MatrixEntries kept;
  for (std::size_t i = 0; i < count; ++i) {
    const Number value = all.values.exact(i);
    if (!findings.dropped[i] && !is_zero(value)) kept.add(all.rows[i], all.columns[i], value);
  }
  return kept;
}

VectorEntries SymmetricEntries::take_vector(Triangles expected,
                                            std::vector<std::string>& warnings) {
  MatrixEntries entries = take(expected, warnings);
  return {std::move(entries.rows), std::move(entries.values)};
}

}  // namespace symcone::io
