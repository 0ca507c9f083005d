// M = P + Σ AᵀHA over the Schur cones and the folded terms, formed by ranges of columns into
// storage that a linear solver owns.
#pragma once

#include "engine/interior_point/kkt/plan.hpp"

namespace symcone {

template <class Real>
class SchurComplement {
 public:
  /// Uses the plan's roles and border alone.
  SchurComplement(const Program<Real>& program, const TermRows<Real>& rows, const Plan& plan);

  /// Call after the cones have scaled and the term rows have been updated.
  void update();

  [[nodiscard]] Index order() const { return program_.variables(); }
  [[nodiscard]] bool has_schur_cones() const { return !cones_of_.empty(); }

  /// Adds the columns [first, first + panel.cols) of the lower triangle to `panel`, whose rows are
  /// all the variables. Safe to call on several threads at once.
  void add_columns(Index first, View<Real> panel) const;
  /// Of those, the part of P and of the terms that are folded entry by entry, summed in any scalar.
  template <class Sum>
  void add_sparse_column(Index j, Sum* column) const {
    const SparseMatrix<Real>& p = program_.p;
    const SparseMatrix<Real>& b = rows_.rows();
    for (Index e = p.start[j + 1] - 1; e >= p.start[j] && p.index[e] >= j; --e) {
      column[p.index[e]] += p.value[e];
    }
    rows_.for_column(j, [&](Index t, Index place) {
      if (plan_.roles[t] != Role::folded) return;
      const Sum factor = Sum(b.value[place]) * fold_weights_[t];
      for (Index e = place; e < b.start[t + 1]; ++e) column[b.index[e]] += factor * b.value[e];
    });
  }
  [[nodiscard]] std::vector<Real> diagonal() const;

  /// Of the lower triangle of [M, Eᵀ; E, −D].
  [[nodiscard]] SparsePattern pattern() const;

  /// 1 / dₜ for a folded term, and 0 for one in the border.
  [[nodiscard]] const std::vector<Real>& fold_weights() const { return fold_weights_; }

 private:
  const Program<Real>& program_;
  const TermRows<Real>& rows_;
  const Plan& plan_;
  std::vector<Index> cones_start_;  // the Schur cones that each variable touches
  std::vector<const SchurCone<Real>*> cones_of_;
  std::vector<Index> dense_terms_;
  Matrix<Real> dense_rows_;  // a column for each
  std::vector<Real> fold_weights_;
};

}  // namespace symcone
