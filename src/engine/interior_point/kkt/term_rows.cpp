#include "engine/interior_point/kkt/term_rows.hpp"

#include <numeric>

#include "linalg/flat.hpp"

namespace symcone {

template <class Real>
TermRows<Real>::TermRows(const Program<Real>& program) : program_(&program) {
  const SparseMatrix<Real>& u = program.terms.u;
  const SparseMatrix<Real>& a = program.a_rows;
  auto& index = rows_.index;
  rows_.rows = program.variables();
  rows_.start.reserve(u.cols() + 1);
  index.reserve(a.start[program.term_rows]);
  rows_.value.reserve(index.capacity());
  for (Index t = 0; t < u.cols(); ++t) {
    for (Index k = u.start[t]; k < u.start[t + 1]; ++k) {
      const Index r = u.index[k];
      index.insert(index.end(), a.index.begin() + a.start[r], a.index.begin() + a.start[r + 1]);
    }
    if (program.terms.varies[t]) {
      varying_.push_back(t);
      const auto first = index.begin() + rows_.start.back();
      std::sort(first, index.end());
      index.erase(std::unique(first, index.end()), index.end());
      rows_.value.resize(index.size());
    } else {  // a constant uₜ is a unit vector
      const Index r = u.index[u.start[t]];
      rows_.value.insert(rows_.value.end(), a.value.begin() + a.start[r],
                         a.value.begin() + a.start[r + 1]);
    }
    rows_.start.push_back(std::ssize(index));
  }

  column_start_.assign(rows_.rows + 2, 0);
  for (const Index j : index) ++column_start_[j + 2];
  std::partial_sum(column_start_.begin(), column_start_.end(), column_start_.begin());
  column_.resize(index.size());
  for (Index t = 0; t < u.cols(); ++t) {
    for (Index e = rows_.start[t]; e < rows_.start[t + 1]; ++e) {
      column_[column_start_[index[e] + 1]++] = {t, e};
    }
  }
}

template <class Real>
void TermRows<Real>::update() {
  const SparseMatrix<Real>& u = program_->terms.u;
  const SparseMatrix<Real>& a = program_->a_rows;
  const double work = flop_weight<Real> * 3 * static_cast<double>(rows_.nonzeros());
  parallel_ranges(std::ssize(varying_), 512, work, [&](Index first, Index last) {
    const Scratch<Index> place(rows_.rows);  // of each variable of the present row
    for (Index v = first; v < last; ++v) {
      const Index t = varying_[v];
      const Index* index = rows_.index.data() + rows_.start[t];
      Real* value = rows_.value.data() + rows_.start[t];
      std::fill_n(value, length(t), Real(0));
      for (Index k = 0; k < length(t); ++k) place[index[k]] = k;
      for (Index k = u.start[t]; k < u.start[t + 1]; ++k) {
        const Index r = u.index[k];
        for (Index e = a.start[r]; e < a.start[r + 1]; ++e) {
          value[place[a.index[e]]] += u.value[k] * a.value[e];
        }
      }
    }
  });
}

#define INSTANTIATE(Real) template class TermRows<Real>;
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
