// What each row of a ConicForm is, found without an array over the rows of its matrices.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "problem/conic_form.hpp"
#include "problem/coordinates.hpp"

namespace symcone {

/// A cone each of whose rows is an equality or an inequality by itself.
template <class Real>
bool is_linear(const ConeBlock<Real>& cone) {
  return cone.kind == ConeKind::zero || (cone.kind == ConeKind::nonnegative && cone.weight == 0);
}

/// The rules look inside these, and pass a cone on a pattern through as it is.
template <class Real>
bool is_full_matrix(const ConeBlock<Real>& cone) {
  return is_matrix(cone.kind) && !cone.pattern;
}

template <class Real>
bool has_patterns(const ConicForm<Real>& form) {
  return std::ranges::any_of(form.cones, [](const auto& cone) { return cone.pattern != nullptr; });
}

inline std::vector<std::uint8_t> row_lengths_up_to_two(const SparsePattern& a) {
  std::vector<std::uint8_t> length(a.rows, 0);
  for (const Index row : a.index) length[row] = length[row] == 0 ? 1 : 2;
  return length;
}

/// Whether every feasible point of that side is optimal, as in a feasibility problem.
template <class Real>
bool lacks_objective(const ConicForm<Real>& form, Side side) {
  const auto is_weighted = [](const ConeBlock<Real>& cone) { return cone.weight > 0; };
  if (form.p.nonzeros() > 0 || std::ranges::any_of(form.cones, is_weighted)) return false;
  return std::ranges::all_of(side == primal ? form.c : form.b.value,
                             [](const Real& value) { return value == 0; });
}

/// Finds the range [first, end) that holds a row. Most searches end where the last one did.
template <class Range>
class RangeFinder {
 public:
  std::vector<Range> ranges;  // ascending and disjoint

  const Range* find(Index row) const {
    if (ranges.empty()) return nullptr;
    if (row < ranges[hint_].first || row >= ranges[hint_].end) {
      const auto after = std::ranges::upper_bound(ranges, row, {}, &Range::first);
      hint_ = std::max<Index>(after - ranges.begin() - 1, 0);
      if (row < ranges[hint_].first || row >= ranges[hint_].end) return nullptr;
    }
    return &ranges[hint_];
  }

 private:
  mutable Index hint_ = 0;
};

struct MatrixBlock {
  Index first = 0;  // row
  Index end = 0;
  Index order = 0;
  Index first_node = 0;  // the indices of all blocks are numbered through, as nodes
  bool plain = false;    // real, and without a log-det weight

  [[nodiscard]] Index row(Index i, Index j) const { return first + packed_index(i, j); }
};

/// Entry (i, j), i ≤ j, of a block; no block for a row outside the matrix cones.
struct BlockEntry {
  const MatrixBlock* block = nullptr;
  Index i = 0;
  Index j = 0;

  [[nodiscard]] Index node_i() const { return block->first_node + i; }
  [[nodiscard]] Index node_j() const { return block->first_node + j; }
};

class MatrixRows {
 public:
  template <class Real>
  explicit MatrixRows(const std::vector<ConeBlock<Real>>& cones) {
    for_each_cone(cones, [&](const ConeBlock<Real>& cone, Index first) {
      if (cone.pattern) patterns_.ranges.push_back({first, first + cone.dimension(), cone.pattern});
      if (!is_full_matrix(cone)) return;
      const bool plain = cone.kind == ConeKind::psd && cone.weight == 0;
      finder_.ranges.push_back({first, first + cone.dimension(), cone.size, nodes_, plain});
      nodes_ += cone.size;
    });
  }

  MatrixRows(const MatrixRows&) = delete;
  MatrixRows& operator=(const MatrixRows&) = delete;

  [[nodiscard]] const std::vector<MatrixBlock>& blocks() const { return finder_.ranges; }
  [[nodiscard]] Index nodes() const { return nodes_; }

  [[nodiscard]] BlockEntry locate(Index row) const {
    if (row >= column_.first && row < column_.end) {
      return {column_.block, row - column_.first, column_.j};
    }
    const MatrixBlock* const block = finder_.find(row);
    if (block == nullptr) return {};
    const Index real_parts = packed_index(0, block->order);
    const Index imaginary = row - block->first >= real_parts ? 1 : 0;
    const Index place = row - block->first - imaginary * real_parts;
    const auto [i, j] = unpack_index(place);
    column_ = {row - i, row - i + j + 1, block, j + imaginary};
    return {block, i, column_.j};
  }

  /// How often a row counts in the trace inner product.
  [[nodiscard]] double multiplicity(Index row) const {
    if (const PatternRows* const on = patterns_.find(row)) {
      const std::vector<Position>& entries = on->pattern->entries;
      const auto [i, j] = entries[(row - on->first) % std::ssize(entries)];
      return i == j ? 1 : 2;
    }
    const BlockEntry entry = locate(row);
    return entry.i == entry.j ? 1 : 2;
  }

 private:
  struct Column {
    Index first = 0;
    Index end = 0;
    const MatrixBlock* block = nullptr;
    Index j = 0;
  };

  struct PatternRows {
    Index first;
    Index end;
    std::shared_ptr<const MatrixPattern> pattern;
  };

  RangeFinder<MatrixBlock> finder_;
  RangeFinder<PatternRows> patterns_;
  Index nodes_ = 0;
  mutable Column column_;  // of the last entry found
};

/// The rows of the linear cones, numbered through, with their entries row by row.
template <class Real>
class LinearRows {
 public:
  explicit LinearRows(const ConicForm<Real>& form);

  [[nodiscard]] Index size() const { return std::ssize(row); }
  [[nodiscard]] Index length(Index r) const { return entries.start[r + 1] - entries.start[r]; }
  /// The number of a row of the form; −1 if it is not linear.
  [[nodiscard]] Index number(Index form_row) const {
    const Run* const run = finder_.find(form_row);
    return run == nullptr ? -1 : run->first_number + form_row - run->first;
  }

  std::vector<Index> row;  // of the form
  std::vector<std::uint8_t> is_equality;
  std::vector<Real> b;
  SparseMatrix<Real> entries;  // a column for each linear row

 private:
  struct Run {
    Index first;
    Index end;
    Index first_number;
  };
  RangeFinder<Run> finder_;
};

}  // namespace symcone
