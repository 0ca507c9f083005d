// Building compressed columns from entries in any order.
#pragma once

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include "linalg/sparse_matrix.hpp"

namespace symcone {

/// A counting sort. generate(emit) is called twice, and must both times call
/// emit(row, column, value) for the same entries. Within a column they keep their order.
template <class Real, class Generate>
SparseMatrix<Real> gather_columns(Index rows, Index columns, const Generate& generate) {
  SparseMatrix<Real> matrix;
  matrix.rows = rows;
  // Counts are kept two places up, so that start[j + 1] can serve as column j's cursor.
  std::vector<Index>& start = matrix.start;
  start.assign(columns + 2, 0);
  generate([&](Index /*row*/, Index column, const Real& /*value*/) { ++start[column + 2]; });
  std::partial_sum(start.begin(), start.end(), start.begin());
  matrix.index.resize(start.back());
  matrix.value.resize(start.back());
  generate([&](Index row, Index column, const Real& value) {
    const Index place = start[column + 1]++;
    matrix.index[place] = row;
    matrix.value[place] = value;
  });
  start.pop_back();
  return matrix;
}

/// Sorts each column, sums repeated entries, and drops those that are zero or at most `noise` times
/// their largest term.
template <class Real>
void tidy_columns(SparseMatrix<Real>& matrix, const Real& noise = Real(0));

/// The only column of `matrix`.
template <class Real>
SparseVector<Real> only_column(SparseMatrix<Real> matrix) {
  return {std::move(matrix.index), std::move(matrix.value)};
}

/// Restores the order of a vector whose indices, all below `size`, have changed.
template <class Real>
void sort_entries(SparseVector<Real>& vector, Index size) {
  SparseMatrix<Real> column{{size, {0, std::ssize(vector.index)}, std::move(vector.index)},
                            std::move(vector.value)};
  tidy_columns(column);
  vector = only_column(std::move(column));
}

/// Calls visit(row, column, value) for each entry, column by column.
template <class Real, class Visit>
void for_each_entry(const SparseMatrix<Real>& matrix, const Visit& visit) {
  for (Index j = 0; j < matrix.cols(); ++j) {
    for (Index e = matrix.start[j]; e < matrix.start[j + 1]; ++e) {
      visit(matrix.index[e], j, matrix.value[e]);
    }
  }
}

/// The columns of `matrix` need not be sorted; those of the result are.
template <class Real>
SparseMatrix<Real> transposed(const SparseMatrix<Real>& matrix) {
  return gather_columns<Real>(matrix.cols(), matrix.rows, [&](const auto& emit) {
    for_each_entry(matrix, [&](Index i, Index j, const Real& value) { emit(j, i, value); });
  });
}

}  // namespace symcone
