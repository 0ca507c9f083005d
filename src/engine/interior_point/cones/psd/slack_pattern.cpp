#include "engine/interior_point/cones/psd/slack_pattern.hpp"

#include <numeric>

#include "linalg/sparse_ldl.hpp"

namespace symcone {
namespace {

constexpr Index least_order = 60;
/// The dense triangle is applied to thin strips, which costs this much more than a large gemm.
constexpr double strip_penalty = 1.3;
/// Above 1, because a sparse factor also saves the dense factorisation and speeds up Lanczos.
constexpr double largest_solve_share = 1.05;

/// The entries (max, min) by columns if `by_larger` is false, else (min, max).
SparsePattern triangle(const std::vector<Position>& positions, const std::vector<Index>& number,
                       bool by_larger) {
  const auto n = static_cast<Index>(number.size());
  SparsePattern pattern{n, std::vector<Index>(n + 1, 0), std::vector<Index>(positions.size())};
  const auto ends = [&](Position p) {
    const auto [low, high] = std::minmax(number[p.row], number[p.column]);
    return by_larger ? std::pair(high, low) : std::pair(low, high);
  };
  for (const Position p : positions) ++pattern.start[ends(p).first + 1];
  std::partial_sum(pattern.start.begin(), pattern.start.end(), pattern.start.begin());
  std::vector<Index> next(pattern.start);
  for (const Position p : positions) pattern.index[next[ends(p).first]++] = ends(p).second;
  for (Index j = 0; j < n; ++j) {
    std::sort(pattern.index.begin() + pattern.start[j], pattern.index.begin() + next[j]);
  }
  return pattern;
}

/// Calls visit(i, k) for each entry of the factor with k < min(i, head), by ascending i. Row i is
/// what its own entries reach in the elimination tree.
template <class Visit>
void walk_factor(const SparsePattern& upper, Index head, const Visit& visit) {
  const Index n = upper.cols();
  std::vector<Index> parent(n, -1);
  std::vector<Index> seen(n, -1);
  for (Index i = 0; i < n; ++i) {
    seen[i] = i;
    for (Index e = upper.start[i]; e < upper.start[i + 1]; ++e) {
      for (Index k = upper.index[e]; k < head && seen[k] != i; k = parent[k]) {
        if (parent[k] < 0) parent[k] = i;
        seen[k] = i;
        visit(i, k);
      }
    }
  }
}

}  // namespace

std::optional<SlackPattern> plan_sparse_slack(std::vector<Position>& positions,
                                              std::vector<Index>& original, double sparse_penalty) {
  const auto n = static_cast<Index>(original.size());
  if (n < least_order) return std::nullopt;
  const std::vector<Index> order = minimum_degree_order(triangle(positions, original, false));
  std::vector<Index> number(n);
  for (Index k = 0; k < n; ++k) number[order[k]] = k;
  const SparsePattern upper = triangle(positions, number, true);
  std::vector<Index> counts(n, 0);
  walk_factor(upper, n, [&](Index /*i*/, Index k) { ++counts[k]; });

  SlackPattern pattern;
  pattern.solve_share = strip_penalty;
  double sparse_cost = 0;
  for (Index head = 1; head <= n; ++head) {
    sparse_cost += 2 * sparse_penalty * static_cast<double>(counts[head - 1] + 2);
    const auto tail = static_cast<double>(n - head);
    const double share = (sparse_cost + strip_penalty * tail * tail) / static_cast<double>(n * n);
    if (share < pattern.solve_share) {
      pattern.solve_share = share;
      pattern.head = head;
    }
  }
  if (pattern.solve_share > largest_solve_share) return std::nullopt;

  pattern.column_start.assign(pattern.head + 1, 0);
  std::partial_sum(counts.begin(), counts.begin() + pattern.head, pattern.column_start.begin() + 1);
  pattern.column_rows.resize(pattern.column_start.back());
  pattern.row_start.assign(n + 1, 0);
  std::vector<Index> next(pattern.column_start);
  walk_factor(upper, pattern.head, [&](Index i, Index k) {
    pattern.row_columns.push_back(static_cast<std::int32_t>(k));
    pattern.row_to_column.push_back(next[k]);
    pattern.column_rows[next[k]++] = static_cast<std::int32_t>(i);
    ++pattern.row_start[i + 1];
  });
  std::partial_sum(pattern.row_start.begin(), pattern.row_start.end(), pattern.row_start.begin());

  for (Position& p : positions) {
    p = {static_cast<std::int32_t>(number[p.row]), static_cast<std::int32_t>(number[p.column])};
  }
  original = order;
  return pattern;
}

}  // namespace symcone
