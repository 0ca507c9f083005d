// In a clique, o stands for its own vertices and s for its separator. Eliminating o from A is the
// congruence T_A = [I, 0; −L_A, I]. For X = A⁻¹ (U + V B⁻¹ W) C⁻¹, the sweep up forms
//
//     Ũ = T_A U T_Cᵀ + Ṽ.ₒ D_B⁻¹ W̃ₒ.     and hands Ũₛₛ to the parent,
//
// and the sweep down, which gets Xₛₛ from the parent, forms X = T_Aᵀ X̃ T_C from
//
//     X̃ₒₒ = D_A⁻¹ (Ũₒₒ + Ṽₒₛ (B⁻¹)ₛₛ W̃ₛₒ) D_C⁻¹
//     X̃ₛₒ = ((A⁻¹)ₛₛ Ũₛₒ + (A⁻¹ V B⁻¹)ₛₛ W̃ₛₒ) D_C⁻¹     and its like for X̃ₒₛ.
//
// A product of two has only U, and one of three starts with U = 0.
#include "chordal/inverse_product.hpp"

#include <thread>

#include "base/parallel.hpp"
#include "linalg/scratch.hpp"

namespace symcone {
namespace {

/// A clique's own columns of a matrix, as the blocks oo and so.
template <class Real>
class Columns {
 public:
  Columns(const CliqueTree& tree, Row k)
      : storage_(tree.height(k), tree.width(k)),
        all(storage_.view()),
        own(all.block(0, 0, all.cols, all.cols)),
        below(all.block(all.cols, 0, all.rows - all.cols, all.cols)) {}
  Columns(const CliqueTree& tree, Row k, HalvesIn<Real> from) : Columns(tree, k) {
    gather_columns(tree, k, from, all);
  }

 private:
  Scratch<Real> storage_;

 public:
  const View<Real> all, own, below;
};

/// c = keep · c + a b, or with the transpose of b. Either may be empty.
template <class Real>
void multiply(In<Real> a, In<Real> b, Op op_b, double keep, View<Real> c) {
  if (a.cols > 0) gemm<Real>(1, a, Op::plain, b, op_b, keep, c);
}

template <class Real>
void transpose_square(In<Real> from, View<Real> to) {
  for (Index j = 0; j < from.cols; ++j) {
    for (Index i = 0; i < from.rows; ++i) to(j, i) = from(i, j);
  }
}

}  // namespace

template <class Real>
void InverseProduct<Real>::eliminate(Row k, const Inverse<Real>& a, const Inner* inner,
                                     const Inverse<Real>& c) {
  const Halves<Real> u = halves(0);
  const Columns<Real> columns(tree_, k, u);
  const Columns<Real> rows(tree_, k, u.transposed());
  const Index s = columns.below.rows;
  const Scratch<Real> update(s, s);
  multiply(a.factor.elimination(k), rows.below, Op::adjoint, 0, update.view());
  multiply(a.factor.elimination(k), columns.own, Op::plain, 1, columns.below);
  multiply(columns.below, c.factor.elimination(k), Op::adjoint, 1, update.view());
  multiply(c.factor.elimination(k), rows.own, Op::plain, 1, rows.below);
  if (inner != nullptr) {
    const Columns<Real> v(tree_, k, inner->left.eliminated);
    const Columns<Real> w(tree_, k, inner->right.eliminated.transposed());
    const Columns<Real> scaled(tree_, k);
    multiply(v.all, inner->b.factor.pivot_inverse(k), Op::plain, 0, scaled.all);
    multiply(scaled.all, w.own, Op::adjoint, 1, columns.all);
    multiply(w.all, scaled.own, Op::adjoint, 1, rows.all);
    multiply(scaled.below, w.below, Op::adjoint, 1, update.view());
  }
  store_columns<Real>(tree_, k, columns.all, u.lower);
  store_columns<Real>(tree_, k, rows.all, u.upper);
  add_to_separator<Real>(tree_, k, update.view(), false, u.lower);
  add_to_separator<Real>(tree_, k, update.view(), true, u.upper);
}

template <class Real>
void InverseProduct<Real>::substitute(Row k, const Inverse<Real>& a, const Inner* inner,
                                      const Inverse<Real>& c, const Flags& finished) {
  const Halves<Real> x = halves(1);
  const Columns<Real> u(tree_, k, halves(0));
  const Columns<Real> u_rows(tree_, k, halves(0).transposed());
  const Index s = u.below.rows;
  const Scratch<Real> shared(s, s);
  const auto times_shared = [&](HalvesIn<Real> matrix, In<Real> b, double keep, View<Real> out) {
    gather_separator(tree_, k, matrix, shared.view());
    multiply(shared.view(), b, Op::plain, keep, out);
  };
  const auto add_inner_product = [&](In<Real> left, In<Real> right, View<Real> out) {
    if (s > 0) gemm<Real>(1, left, Op::adjoint, right, Op::plain, 1, out);
  };

  const Columns<Real> left(tree_, k);   // X̃.ₒ D_C
  const Columns<Real> right(tree_, k);  // (D_A X̃ₒₛ)ᵀ, in its lower part
  times_shared({a.entries, a.entries}, u.below, 0, left.below);
  times_shared({c.entries, c.entries}, u_rows.below, 0, right.below);
  if (inner != nullptr) {
    const Columns<Real> v(tree_, k, inner->left.eliminated.transposed());
    const Columns<Real> w(tree_, k, inner->right.eliminated);
    times_shared(inner->left.value, w.below, 1, left.below);
    times_shared(inner->right.value.transposed(), v.below, 1, right.below);
    times_shared({inner->b.entries, inner->b.entries}, w.below, 0, u.below);
    add_inner_product(v.below, u.below, u.own);
  }
  multiply(a.factor.pivot_inverse(k), u.own, Op::plain, 0, left.own);

  const Columns<Real>& columns = u;  // these two are free again
  const Columns<Real>& rows = u_rows;
  multiply(left.all, c.factor.pivot_inverse(k), Op::plain, 0, columns.all);
  multiply(right.below, a.factor.pivot_inverse(k), Op::plain, 0, rows.below);
  add_inner_product(rows.below, c.factor.elimination(k), columns.own);
  while (tree_.parent(k) != no_row && !finished[tree_.parent(k)].load(std::memory_order_acquire)) {
    std::this_thread::yield();
  }
  times_shared(x, c.factor.elimination(k), 1, columns.below);
  times_shared(x.transposed(), a.factor.elimination(k), 1, rows.below);
  add_inner_product(a.factor.elimination(k), columns.below, columns.own);
  transpose_square<Real>(columns.own, rows.own);
  store_columns<Real>(tree_, k, columns.all, x.lower);
  store_columns<Real>(tree_, k, rows.all, x.upper);
}

template <class Real>
void InverseProduct<Real>::sweep(const Inverse<Real>& a, const Inner* inner,
                                 const Inverse<Real>& c) {
  for (Row k = 0; k < tree_.cliques(); ++k) eliminate(k, a, inner, c);
  // Most of a clique's work on the way down needs nothing of its parent, so even a path is shared.
  Flags finished(tree_.cliques());
  parallel_for(tree_.cliques(), work_, [&](Index task, int /*worker*/) {
    const auto k = static_cast<Row>(tree_.cliques() - 1 - task);
    try {
      substitute(k, a, inner, c, finished);
    } catch (...) {
      finished[k] = true;  // no thread may be left waiting
      throw;
    }
    finished[k].store(true, std::memory_order_release);
  });
}

template <class Real>
ProductParts<Real> InverseProduct<Real>::of_two(const Inverse<Real>& a, const Real* v,
                                                const Inverse<Real>& b) {
  std::copy_n(v, tree_.entries(), halves(0).lower);
  std::copy_n(v, tree_.entries(), halves(0).upper);
  sweep(a, nullptr, b);
  return {halves(0), halves(1)};
}

template <class Real>
Halves<const Real> InverseProduct<Real>::of_three(const Inverse<Real>& a,
                                                  const ProductParts<Real>& left,
                                                  const Inverse<Real>& b,
                                                  const ProductParts<Real>& right,
                                                  const Inverse<Real>& c) {
  std::fill_n(numbers_.begin(), 2 * tree_.entries(), Real(0));
  const Inner inner{left, b, right};
  sweep(a, &inner, c);
  return halves(1);
}

#define INSTANTIATE(Real) template class InverseProduct<Real>;
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
