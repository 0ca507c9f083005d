// The structure of a sparse Cholesky factor of the slack.
#pragma once

#include <optional>
#include <vector>

#include "linalg/simd/kernels.hpp"

namespace symcone {

/// The first `head` columns are sparse, and the rest form a dense triangle. Diagonals are left out.
struct SlackPattern {
  Index head = 0;
  std::vector<Index> column_start;  // head + 1
  std::vector<std::int32_t> column_rows;
  std::vector<Index> row_start;  // n + 1; the same entries by rows
  std::vector<std::int32_t> row_columns;
  std::vector<Index> row_to_column;  // where each stands among the columns
  double solve_share = 0;            // the cost of a solve, over that of a dense product
};

/// If a sparse factor pays, renumbers `positions` for it and sets original[new] = old. A sparse
/// multiply-add costs `sparse_penalty` dense ones.
std::optional<SlackPattern> plan_sparse_slack(std::vector<Position>& positions,
                                              std::vector<Index>& original, double sparse_penalty);

}  // namespace symcone
