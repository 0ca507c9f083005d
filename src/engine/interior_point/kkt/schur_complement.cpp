#include "engine/interior_point/kkt/schur_complement.hpp"

#include <numeric>

#include "linalg/dense.hpp"
#include "linalg/flat.hpp"

namespace symcone {

template <class Real>
SchurComplement<Real>::SchurComplement(const Program<Real>& program, const TermRows<Real>& rows,
                                       const Plan& plan)
    : program_(program), rows_(rows), plan_(plan) {
  for (Index t = 0; t < program.terms.count(); ++t) {
    if (plan.roles[t] == Role::folded_densely) dense_terms_.push_back(t);
  }
  if (program.cones.schur_cones().empty()) return;
  cones_start_.assign(order() + 2, 0);
  for (const auto* cone : program.cones.schur_cones()) {
    for (const Index j : cone->variables()) ++cones_start_[j + 2];
  }
  std::partial_sum(cones_start_.begin(), cones_start_.end(), cones_start_.begin());
  cones_of_.resize(cones_start_.back());
  for (const auto* cone : program.cones.schur_cones()) {
    for (const Index j : cone->variables()) cones_of_[cones_start_[j + 1]++] = cone;
  }
}

template <class Real>
void SchurComplement<Real>::update() {
  fold_weights_.resize(program_.terms.count());
  for_each_index<Real>(program_.terms.count(), [&](Index t) {
    fold_weights_[t] = plan_.roles[t] == Role::border ? Real(0) : 1 / program_.terms.d[t];
  });
  const bool fresh = dense_rows_.cols() != std::ssize(dense_terms_);
  if (fresh) dense_rows_ = Matrix<Real>(order(), std::ssize(dense_terms_));
  const SparseMatrix<Real>& b = rows_.rows();
  for (Index k = 0; k < dense_rows_.cols(); ++k) {
    const Index t = dense_terms_[k];
    if (!fresh && !program_.terms.varies[t]) continue;
    for (Index e = b.start[t]; e < b.start[t + 1]; ++e) dense_rows_(b.index[e], k) = b.value[e];
  }
}

template <class Real>
void SchurComplement<Real>::add_columns(Index first, View<Real> panel) const {
  for (Index c = 0; c < panel.cols; ++c) add_sparse_column(first + c, panel.column(c));

  if (const Index count = dense_rows_.cols(); count > 0) {
    const Scratch<Real> weighted(panel.cols, count);
    for (Index k = 0; k < count; ++k) {
      const Real& weight = fold_weights_[dense_terms_[k]];
      for (Index c = 0; c < panel.cols; ++c) weighted(c, k) = dense_rows_(first + c, k) * weight;
    }
    const Index height = order() - first;
    gemm<Real>(1, dense_rows_.view().block(first, 0, height, count), Op::plain, weighted.view(),
               Op::adjoint, 1, panel.block(first, 0, height, panel.cols));
  }

  if (!has_schur_cones()) return;
  std::vector<const SchurCone<Real>*> cones(cones_of_.begin() + cones_start_[first],
                                            cones_of_.begin() + cones_start_[first + panel.cols]);
  std::sort(cones.begin(), cones.end(),
            [](const auto* x, const auto* y) { return x->range.offset < y->range.offset; });
  cones.erase(std::unique(cones.begin(), cones.end()), cones.end());
  for (const auto* cone : cones) cone->add_schur(first, panel);
}

template <class Real>
std::vector<Real> SchurComplement<Real>::diagonal() const {
  std::vector<Real> sums(order(), Real(0));
  const SparseMatrix<Real>& p = program_.p;
  const std::vector<Real>& b = rows_.rows().value;
  for (Index j = 0; j < order(); ++j) {
    for (Index e = p.start[j]; e < p.start[j + 1]; ++e) {
      if (p.index[e] == j) sums[j] += p.value[e];
    }
    rows_.for_column(j, [&](Index t, Index e) { sums[j] += b[e] * b[e] * fold_weights_[t]; });
  }
  for (const auto* cone : program_.cones.schur_cones()) cone->add_schur_diagonal(sums);
  return sums;
}

template <class Real>
SparsePattern SchurComplement<Real>::pattern() const {
  const Index m = order();
  const SparseMatrix<Real>& p = program_.p;
  const SparseMatrix<Real>& b = rows_.rows();
  SparsePattern lower;
  lower.rows = m + std::ssize(plan_.border);
  lower.start.reserve(lower.rows + 1);
  std::vector<Index> seen(m, -1);
  for (Index j = 0; j < m; ++j) {
    const auto add = [&](Index i) {
      if (i >= j && std::exchange(seen[i], j) != j) lower.index.push_back(i);
    };
    add(j);
    for (Index e = p.start[j]; e < p.start[j + 1]; ++e) add(p.index[e]);
    rows_.for_column(j, [&](Index t, Index place) {
      if (plan_.roles[t] != Role::border) {
        for (Index e = place; e < b.start[t + 1]; ++e) add(b.index[e]);
      } else {
        const auto row = std::lower_bound(plan_.border.begin(), plan_.border.end(), t);
        lower.index.push_back(m + (row - plan_.border.begin()));
      }
    });
    if (has_schur_cones()) {
      for (Index k = cones_start_[j]; k < cones_start_[j + 1]; ++k) {
        for (const Index i : cones_of_[k]->variables()) add(i);
      }
    }
    const auto column = std::span(lower.index).subspan(lower.start.back());
    if (!std::ranges::is_sorted(column)) std::ranges::sort(column);
    lower.start.push_back(std::ssize(lower.index));
  }
  for (Index j = m; j < lower.rows; ++j) {
    lower.index.push_back(j);
    lower.start.push_back(std::ssize(lower.index));
  }
  return lower;
}

#define INSTANTIATE(Real) template class SchurComplement<Real>;
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
