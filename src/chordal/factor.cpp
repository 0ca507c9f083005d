#include "chordal/factor.hpp"

#include "base/parallel.hpp"
#include "linalg/simd/gathered.hpp"
#include "linalg/vector_ops.hpp"

namespace symcone {

template <class Real>
ChordalFactor<Real>::ChordalFactor(const CliqueTree& tree) : tree_(tree) {
  for (Row k = 0; k < tree.cliques(); ++k) {
    start_.push_back(start_.back() + (tree.width(k) + tree.height(k)) * tree.width(k));
  }
  panels_.resize(start_.back());
}

template <class Real>
void ChordalFactor<Real>::square_the_root(Row k) {
  gemm<Real>(1, root(k), Op::plain, root(k), Op::adjoint, 0, writable(pivot_inverse(k)));
}

template <class Real>
bool ChordalFactor<Real>::factor(const Real* entries) {
  const Scratch<Real> remaining(tree_.entries());
  std::copy_n(entries, tree_.entries(), remaining.data());
  for (Row k = 0; k < tree_.cliques(); ++k) {
    const Index w = tree_.width(k);
    const Index s = tree_.height(k) - w;
    // One triangular solve serves the rows of the separator, and an identity that becomes R.
    const Scratch<Real> front(w + s + w, w);
    const auto pivot = front.view().block(0, 0, w, w);
    const auto below = front.view().block(w, 0, s, w);
    const auto inverse = front.view().block(w + s, 0, w, w);
    gather_columns(tree_, k, {remaining.data(), remaining.data()},
                   front.view().block(0, 0, w + s, w));
    if (!cholesky(pivot)) return false;
    fill_zero(inverse);
    for (Index j = 0; j < w; ++j) inverse(j, j) = Real(1);
    solve_right_adjoint<Real>(pivot, front.view().block(w, 0, s + w, w));
    copy_matrix<Real>(inverse, writable(root(k)));
    square_the_root(k);
    gemm<Real>(-1, below, Op::plain, inverse, Op::adjoint, 0, writable(elimination(k)));

    const Scratch<Real> update(s, s);
    gemm<Real>(-1, below, Op::plain, below, Op::adjoint, 0, update.view());
    add_to_separator<Real>(tree_, k, update.view(), false, remaining.data());
  }
  return true;
}

// With the separator first, a clique's Cholesky factor is [P, 0; Q, R], and then −Lᵀ = Q P⁻¹
// (Yamashita and Nakata, 2015). No clique needs another.
template <class Real>
bool ChordalFactor<Real>::factor_completion(const Real* entries) {
  std::atomic<bool> definite = true;
  parallel_for(tree_.cliques(), flop_weight<Real> * clique_work(tree_), [&](Index task, int) {
    const auto k = static_cast<Row>(tree_.cliques() - 1 - task);
    const Index w = tree_.width(k);
    const Index c = tree_.height(k);
    const Index s = c - w;
    const Scratch<Real> clique(c, c);
    if (!definite) return;
    gather_reversed(tree_, k, entries, clique.view());
    if (!cholesky(clique.view())) return void(definite = false);
    const View<Real> r = writable(root(k));
    const View<Real> minus_l = writable(elimination(k));
    for (Index j = 0; j < w; ++j) {
      for (Index i = 0; i < w; ++i) r(i, j) = i <= j ? clique(c - 1 - i, c - 1 - j) : Real(0);
      if (s == 0) continue;
      Real* column = minus_l.column(j);
      for (Index i = 0; i < s; ++i) column[i] = clique(c - 1 - j, i);
      solve_triangular<Real>(clique.view().block(0, 0, s, s), Op::adjoint, column);
      std::reverse(column, column + s);
    }
    square_the_root(k);
  });
  return definite;
}

template <class Real>
void ChordalFactor<Real>::invert(Real* entries) const {
  for (Row k = tree_.cliques() - 1; k >= 0; --k) {
    const Index w = tree_.width(k);
    const Index s = tree_.height(k) - w;
    const Scratch<Real> shared(s, s);
    const Scratch<Real> columns(w + s, w);
    const auto own = columns.view().block(0, 0, w, w);
    const auto below = columns.view().block(w, 0, s, w);
    copy_matrix<Real>(pivot_inverse(k), own);
    if (s > 0) {
      gather_separator(tree_, k, {entries, entries}, shared.view());
      gemm<Real>(1, shared.view(), Op::plain, elimination(k), Op::plain, 0, below);
      gemm<Real>(1, elimination(k), Op::adjoint, below, Op::plain, 1, own);
    }
    store_columns<Real>(tree_, k, columns.view(), entries);
  }
}

// The sweep up meets only the cliques above R's entries.
template <class Real>
void ChordalFactor<Real>::solve_rows(std::span<const StripEntry<Real>> r, Row first,
                                     View<Real> rows) const {
  const Index h = rows.rows;
  const auto own = [&](Row k) { return rows.block(0, tree_.first(k), h, tree_.width(k)); };
  const Scratch<Real> work(h, tree_.largest_clique(), h);
  std::vector<bool> reached(tree_.cliques(), false);
  for (const StripEntry<Real>& entry : r) {
    for (Row k = tree_.owner(entry.column); k != no_row && !reached[k]; k = tree_.parent(k)) {
      reached[k] = true;
      fill_zero(own(k));
    }
    rows(entry.row, entry.column) += entry.value;
  }
  for (Row k = tree_.owner(first); k < tree_.cliques(); ++k) {
    const std::span<const Row> separator = tree_.separator(k);
    if (!reached[k] || separator.empty()) continue;
    const auto update = work.view().block(0, 0, h, std::ssize(separator));
    gemm<Real>(1, own(k), Op::plain, elimination(k), Op::adjoint, 0, update);
    for (Index j = 0; j < update.cols; ++j) {
      axpy(h, Real(1), update.column(j), rows.column(separator[j]));
    }
  }
  for (Row k = tree_.cliques() - 1; k >= tree_.owner(first); --k) {
    if (reached[k]) {
      const auto before = work.view().block(0, 0, h, tree_.width(k));
      copy_matrix<Real>(own(k), before);
      gemm<Real>(1, before, Op::plain, pivot_inverse(k), Op::plain, 0, own(k));
    } else {
      fill_zero(own(k));
    }
    add_gathered_product<Real>(rows, tree_.separator(k).data(), elimination(k), own(k));
  }
}

template <class Real>
void ChordalFactor<Real>::solve_half(Op op, Real* x) const {
  const Scratch<Real> before(tree_.largest_clique());
  const Scratch<Real> shared(tree_.largest_clique());
  for (Row step = 0; step < tree_.cliques(); ++step) {
    const Row k = op == Op::plain ? step : tree_.cliques() - 1 - step;
    const std::span<const Row> separator = tree_.separator(k);
    Real* own = x + tree_.first(k);
    for (Row j = 0; j < tree_.width(k); ++j) before[j] = std::exchange(own[j], Real(0));
    for (std::size_t i = 0; i < separator.size(); ++i) shared[i] = x[separator[i]];
    if (op == Op::plain) {
      add_adjoint_product<Real>(1, root(k), before.data(), own);
      if (!separator.empty()) add_product<Real>(1, elimination(k), before.data(), shared.data());
      for (std::size_t i = 0; i < separator.size(); ++i) x[separator[i]] = shared[i];
    } else {
      add_product<Real>(1, root(k), before.data(), own);
      if (!separator.empty()) add_adjoint_product<Real>(1, elimination(k), shared.data(), own);
    }
  }
}

#define INSTANTIATE(Real) template class ChordalFactor<Real>;
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
