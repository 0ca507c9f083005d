#include "engine/interior_point/cones/psd/slack_factor.hpp"

#include "base/parallel.hpp"
#include "engine/interior_point/cones/psd/data_matrix.hpp"

namespace symcone {

template <class T>
SlackFactor<T>::SlackFactor(const Block<Real>& block)
    : block_(block),
      head_(block.slack_pattern ? block.slack_pattern->head : 0),
      reciprocal_(head_),
      tail_(block.n - head_, block.n - head_) {
  if (head_ == 0) return;
  by_columns_.resize(block.slack_pattern->column_rows.size());
  by_rows_.resize(by_columns_.size());
  tail_inverse_ = Matrix<T>(tail_.rows(), tail_.rows());
}

// Left-looking: column j gathers the earlier columns that have an entry in row j.
template <class T>
bool SlackFactor<T>::eliminate_head(const Real* coordinates) {
  const SlackPattern& pattern = *block_.slack_pattern;
  std::vector<T> column(block_.n, T(0));
  for (Index j = 0; j < block_.n; ++j) {
    for (Index k = block_.neighbour_start[j]; k < block_.neighbour_start[j + 1]; ++k) {
      const Index i = block_.neighbour[k];
      if (i >= j) column[i] = T(coordinates[block_.neighbour_position[k]]);
    }
    for (Index r = pattern.row_start[j]; r < pattern.row_start[j + 1]; ++r) {
      const Index end = pattern.column_start[pattern.row_columns[r] + 1];
      const T factor = by_rows_[r] = by_columns_[pattern.row_to_column[r]];
      for (Index e = pattern.row_to_column[r]; e < end; ++e) {
        column[pattern.column_rows[e]] -= by_columns_[e] * factor;
      }
    }
    if (j >= head_) {
      std::copy(column.begin() + j, column.end(), &tail_(j - head_, j - head_));
      std::fill(column.begin() + j, column.end(), T(0));
      continue;
    }
    if (!(real_part(column[j]) > 0)) return false;
    reciprocal_[j] = 1 / sqrt(real_part(column[j]));
    for (Index e = pattern.column_start[j]; e < pattern.column_start[j + 1]; ++e) {
      by_columns_[e] = -std::exchange(column[pattern.column_rows[e]], T(0)) * reciprocal_[j];
    }
  }
  return true;
}

template <class T>
bool SlackFactor<T>::factor(const Real* coordinates) {
  if (head_ == 0) {
    expand(block_, coordinates, false, tail_.view());
  } else if (!eliminate_head(coordinates)) {
    return false;
  }
  return tail_.rows() == 0 || cholesky(tail_.view());
}

template <class T>
void SlackFactor<T>::invert(View<T> inverse) {
  if (head_ == 0) return cholesky_inverse<T>(tail_, inverse);
  if (tail_.rows() > 0) cholesky_inverse<T>(tail_, tail_inverse_.view());
  const Index n = block_.n;
  const double work = flop_weight<T> * static_cast<double>(n * n) * 4;
  parallel_ranges(n, strip_height, work, [&](Index first, Index last) {
    const Scratch<T> strip(last - first, n, strip_height);
    std::fill_n(strip.data(), strip_height * n, T(0));
    for (Index i = first; i < last; ++i) strip(i - first, i) = T(1);
    solve_rows(strip.view());
    adjoint<T>(strip.view(), inverse.block(0, first, n, last - first));
  });
}

template <class T>
void SlackFactor<T>::solve_rows(View<T> rows) const {
  const SlackPattern& pattern = *block_.slack_pattern;
  SparseColumns<T> forward{pattern.row_start.data(), pattern.row_columns.data(), by_rows_.data(), 0,
                           head_};
  combine_columns<T>(rows, forward, true, reciprocal_.data(), rows);
  forward.first = head_;
  forward.last = block_.n;
  combine_columns<T>(rows, forward, true, nullptr, rows);

  const auto tail = rows.block(0, head_, rows.rows, tail_.rows());
  const Scratch<T> before(tail.rows, tail.cols, strip_height);
  copy_matrix<T>(tail, before.view());
  gemm<T>(1, before.view(), Op::plain, tail_inverse_, Op::plain, 0, tail);

  const SparseColumns<T> backward{pattern.column_start.data(), pattern.column_rows.data(),
                                  by_columns_.data(), head_, 0};
  combine_columns<T>(rows, backward, true, reciprocal_.data(), rows);
}

template <class T>
void SlackFactor<T>::solve(Op op, T* x) const {
  if (head_ == 0) return solve_triangular<T>(tail_, op, x);
  const SlackPattern& pattern = *block_.slack_pattern;
  if (op == Op::plain) {
    for (Index i = 0; i < block_.n; ++i) {
      const Index first = pattern.row_start[i];
      x[i] += sparse_dot(pattern.row_start[i + 1] - first, pattern.row_columns.data() + first,
                         by_rows_.data() + first, x);
      if (i < head_) x[i] = x[i] * reciprocal_[i];
    }
  }
  solve_triangular<T>(tail_, op, x + head_);
  for (Index j = head_ - 1; op == Op::adjoint && j >= 0; --j) {
    const Index first = pattern.column_start[j];
    x[j] += sparse_dot(pattern.column_start[j + 1] - first, pattern.column_rows.data() + first,
                       by_columns_.data() + first, x);
    x[j] = x[j] * reciprocal_[j];
  }
}

template <class T>
RealOf<T> SlackFactor<T>::log_det() const {
  Real sum(0);
  for (const Real& value : reciprocal_) sum -= log(value);
  for (Index i = 0; i < tail_.rows(); ++i) sum += log(real_part(tail_(i, i)));
  return 2 * sum;
}

#define INSTANTIATE(Real)           \
  template class SlackFactor<Real>; \
  template class SlackFactor<Complex<Real>>;
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
