#include "linalg/compress.hpp"

#include <bit>
#include <cstdint>

#include "base/real.hpp"

namespace symcone {
namespace {

template <class Real>
class ColumnSorter {
 public:
  void sort(SparseMatrix<Real>& matrix, Index first, Index last) {
    if (std::is_sorted(matrix.index.begin() + first, matrix.index.begin() + last)) return;
    order_.clear();
    values_.clear();
    for (Index e = first; e < last; ++e) {
      order_.emplace_back(matrix.index[e], e - first);
      values_.push_back(std::move(matrix.value[e]));
    }
    std::sort(order_.begin(), order_.end());
    for (Index e = first; e < last; ++e) {
      matrix.index[e] = order_[e - first].first;
      matrix.value[e] = std::move(values_[order_[e - first].second]);
    }
  }

 private:
  std::vector<std::pair<Index, Index>> order_;
  std::vector<Real> values_;
};

/// Whether two counting sorts of the whole matrix beat comparison sorts of its unsorted columns.
bool prefers_counting_sort(const SparsePattern& matrix) {
  Index comparisons = 0;
  for (Index j = 0; j < matrix.cols(); ++j) {
    const auto first = matrix.index.begin() + matrix.start[j];
    const auto last = matrix.index.begin() + matrix.start[j + 1];
    if (std::is_sorted(first, last)) continue;
    comparisons += (last - first) * std::bit_width(static_cast<std::uint64_t>(last - first));
  }
  return comparisons > 3 * matrix.nonzeros() + matrix.rows;
}

template <class Real>
void sort_by_counting(SparseMatrix<Real>& matrix) {
  const SparseMatrix<Real> by_rows = transposed(matrix);
  std::vector<Index> next = matrix.start;
  for_each_entry(by_rows, [&](Index j, Index i, const Real& value) {
    matrix.index[next[j]] = i;
    matrix.value[next[j]++] = value;
  });
}

}  // namespace

template <class Real>
void tidy_columns(SparseMatrix<Real>& matrix, const Real& noise) {
  if (prefers_counting_sort(matrix)) sort_by_counting(matrix);
  ColumnSorter<Real> sorter;
  Index kept = 0;
  Index e = 0;
  for (Index j = 0; j < matrix.cols(); ++j) {
    const Index last = matrix.start[j + 1];
    sorter.sort(matrix, e, last);
    while (e < last) {
      const Index row = matrix.index[e];
      Real sum = matrix.value[e];
      Real largest = abs(sum);
      for (++e; e < last && matrix.index[e] == row; ++e) {
        sum += matrix.value[e];
        largest = std::max<Real>(largest, abs(matrix.value[e]));
      }
      if (abs(sum) <= noise * largest && isfinite(sum)) continue;
      matrix.index[kept] = row;
      matrix.value[kept++] = std::move(sum);
    }
    matrix.start[j + 1] = kept;
  }
  matrix.index.resize(kept);
  matrix.value.resize(kept);
}

#define INSTANTIATE(Real) template void tidy_columns(SparseMatrix<Real>&, const Real&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
