// B = UᵀA: the cones' terms as rows over the variables.
#pragma once

#include "engine/interior_point/cones/program.hpp"

namespace symcone {

template <class Real>
class TermRows {
 public:
  explicit TermRows(const Program<Real>& program);

  /// Recomputes the rows whose uₜ varies.
  void update();

  /// Column t is the row of term t.
  [[nodiscard]] const SparseMatrix<Real>& rows() const { return rows_; }
  [[nodiscard]] Index length(Index t) const { return rows_.start[t + 1] - rows_.start[t]; }

  /// Calls visit(t, e) for each term t that has variable j, at entry e of rows().
  template <class Visit>
  void for_column(Index j, const Visit& visit) const {
    for (Index k = column_start_[j]; k < column_start_[j + 1]; ++k) {
      visit(column_[k].first, column_[k].second);
    }
  }

 private:
  const Program<Real>* program_;
  SparseMatrix<Real> rows_;
  std::vector<Index> varying_;
  std::vector<Index> column_start_;
  std::vector<std::pair<Index, Index>> column_;
};

}  // namespace symcone
