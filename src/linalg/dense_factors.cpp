// Cholesky factors, solves and inverses, recursive so that nearly all of the work is gemm.
#include "base/parallel.hpp"
#include "linalg/dense.hpp"
#include "linalg/vector_ops.hpp"

namespace symcone {
namespace {

template <class T>
constexpr Index solve_leaf_order = is_machine<T> ? simd::largest_leaf : 16;
template <class T>
constexpr Index cholesky_leaf_order = is_machine<T> ? 48 : 16;

/// Near the middle, on a cache line where the order allows.
Index split(Index n) { return n < 64 ? (n / 2 + 7) / 8 * 8 : (n / 2 + 15) / 16 * 16; }

/// y −= a rowᴴ
template <class T>
void subtract_combination(In<T> a, In<T> row, T* y) {
  if constexpr (prefers_sums<T>) {
    gemm<T>(-1, a, Op::plain, row, Op::adjoint, 1, {y, a.rows, 1, a.rows});
  } else {
    for (Index k = 0; k < a.cols; ++k) axpy<T>(a.rows, -conjugate(row(0, k)), a.column(k), y);
  }
}

template <class T>
void solve_rows(In<T> lower, View<T> b) {
  const Index n = b.cols;
  if (n > solve_leaf_order<T>) {
    const Index h = split(n);
    const auto left = b.block(0, 0, b.rows, h);
    const auto right = b.block(0, h, b.rows, n - h);
    solve_rows<T>(lower.block(0, 0, h, h), left);
    gemm<T>(-1, left, Op::plain, lower.block(h, 0, n - h, h), Op::adjoint, 1, right);
    solve_rows<T>(lower.block(h, h, n - h, n - h), right);
  } else if constexpr (is_machine<T>) {
    simd::solve_leaf(lower, b);
  } else {
    for (Index j = 0; j < n; ++j) {
      T* column = b.column(j);
      subtract_combination<T>(b.block(0, 0, b.rows, j), lower.block(j, 0, 1, j), column);
      const RealOf<T> reciprocal = RealOf<T>(1) / real_part(lower(j, j));
      for (Index i = 0; i < b.rows; ++i) column[i] = column[i] * reciprocal;
    }
  }
}

template <class T>
bool plain_cholesky(View<T> a) {
  for (Index j = 0; j < a.cols; ++j) {
    subtract_combination<T>(a.block(j, 0, a.rows - j, j), a.block(j, 0, 1, j), &a(j, j));
    if (!(real_part(a(j, j)) > 0) || !isfinite(real_part(a(j, j)))) return false;
    const RealOf<T> root = sqrt(real_part(a(j, j)));
    const RealOf<T> reciprocal = RealOf<T>(1) / root;
    a(j, j) = T(root);
    for (Index i = j + 1; i < a.rows; ++i) a(i, j) = a(i, j) * reciprocal;
  }
  return true;
}

/// y −= op(a) x, shared among the threads when a is too large for one core's cache.
template <class T>
void subtract_product(In<T> a, Op op, const T* x, T* y) {
  const double work = flop_weight<T> * static_cast<double>(a.rows * a.cols) * 2;
  const Index length = op == Op::plain ? a.rows : a.cols;
  const Index parts = work < least_parallel_work ? 1 : available_threads();
  parallel_ranges(length, (length / parts + 16) / 16 * 16, work, [&](Index first, Index last) {
    if (op == Op::plain) {
      add_product<T>(-1, a.block(first, 0, last - first, a.cols), x, y + first);
    } else {
      add_adjoint_product<T>(-1, a.block(0, first, a.rows, last - first), x, y + first);
    }
  });
}

/// Right-looking by panels. The first task of each update is the next corner, which it also
/// factors, so the one serial step hides behind the other tasks.
template <class T>
bool threaded_cholesky(View<T> a) {
  const Index n = a.rows;
  const Index panel = std::clamp<Index>(n / 160 * 16, 48, 256);
  bool definite = true;
  for (Index j = 0; j < n; j += panel) {
    const Index depth = j == 0 ? 0 : panel;
    const Index order = n - j;
    const Index width = std::min(panel, order);
    const auto left = a.block(j, j - depth, order, depth);
    const auto rest = a.block(j, j, order, order);
    const Index tiles = depth == 0 ? 1 : (order + panel - 1) / panel;
    parallel_for(tiles, static_cast<double>(order * order * panel), [&](Index t, int /*worker*/) {
      const Index first = t * panel;
      const Index last = std::min(first + panel, order);
      const auto top = left.block(first, 0, last - first, depth);
      const auto corner = rest.block(first, first, last - first, last - first);
      rank_update<T>(-1, top, corner);
      if (t == 0) definite = cholesky(corner);
      if (depth == 0) return;
      gemm<T>(-1, left.block(last, 0, order - last, depth), Op::plain, top, Op::adjoint, 1,
              rest.block(last, first, order - last, last - first));
    });
    if (!definite) return false;
    solve_right_adjoint<T>(rest.block(0, 0, width, width),
                           rest.block(width, 0, order - width, width));
  }
  return true;
}

}  // namespace

template <class T>
void solve_right_adjoint(In<T> lower, View<T> b) {
  if (b.rows == 0) return;
  const double work = flop_weight<T> * static_cast<double>(b.rows * b.cols * b.cols) / 16;
  const Index parts = work < least_parallel_work ? 1 : available_threads();
  const Index grain = ((b.rows + parts - 1) / parts + 15) / 16 * 16;
  parallel_ranges(b.rows, grain, work, [&](Index first, Index last) {
    solve_rows<T>(lower, b.block(first, 0, last - first, b.cols));
  });
}

template <class T>
bool cholesky(View<T> a) {
  const Index n = a.rows;
  if (n <= cholesky_leaf_order<T>) {
    if constexpr (is_machine<T>) {
      return simd::cholesky_leaf(a);
    } else {
      return plain_cholesky(a);
    }
  }
  constexpr Index least_threaded_order = 280;  // above any panel, whose factor is one task
  if (is_machine<RealOf<T>> && n >= least_threaded_order && available_threads() > 1) {
    return threaded_cholesky(a);
  }
  // A bounded first block keeps most of the work in rank_update, the fastest of the three steps.
  constexpr Index widest_panel = 384;
  const Index h = std::min(split(n), widest_panel);
  const auto corner = a.block(0, 0, h, h);
  const auto below = a.block(h, 0, n - h, h);
  const auto rest = a.block(h, h, n - h, n - h);
  if (!cholesky(corner)) return false;
  solve_right_adjoint<T>(corner, below);
  rank_update<T>(-1, below, rest);
  return cholesky(rest);
}

// From the last block back to the first, with Z the inverse and B = L₂₁ L₁₁⁻¹:
// Z₂₁ = −Z₂₂ B and Z₁₁ = (L₁₁ L₁₁ᴴ)⁻¹ − Z₂₁ᴴ B.
template <class T>
void cholesky_inverse(In<T> lower, View<T> inverse) {
  const Index n = lower.rows;
  const Index block = std::min(n, std::clamp<Index>(n / 80 * 8, 32, 160));
  const Scratch<T> corner_storage(block, block);
  const Scratch<T> panel_storage(n - block, block);
  for (Index end = n; end > 0;) {
    const Index j = (end - 1) / block * block;
    const Index width = end - j;
    const Index rest = n - end;
    const auto corner = corner_storage.view().block(0, 0, width, width);  // L₁₁⁻ᴴ
    const auto panel = panel_storage.view().block(0, 0, rest, width);
    fill_zero(corner);
    for (Index i = 0; i < width; ++i) corner(i, i) = T(1);
    solve_right_adjoint<T>(lower.block(j, j, width, width), corner);
    gemm<T>(1, lower.block(end, j, rest, width), Op::plain, corner, Op::adjoint, 0, panel);

    const auto z11 = inverse.block(j, j, width, width);
    const auto z21 = inverse.block(end, j, rest, width);
    const auto z12 = inverse.block(j, end, width, rest);
    gemm<T>(1, corner, Op::plain, corner, Op::adjoint, 0, z11);
    if (rest > 0) {
      gemm<T>(-1, inverse.block(end, end, rest, rest), Op::plain, panel, Op::plain, 0, z21);
      parallel_ranges(rest, 32, static_cast<double>(rest * width), [&](Index first, Index last) {
        adjoint<T>(z21.block(first, 0, last - first, width),
                   z12.block(0, first, width, last - first));
      });
      gemm<T>(-1, z12, Op::plain, panel, Op::plain, 1, z11);
    }
    for (Index c = 0; c < width; ++c) {
      z11(c, c) = T(real_part(z11(c, c)));
      for (Index r = c + 1; r < width; ++r) z11(c, r) = conjugate(z11(r, c));
    }
    end = j;
  }
}

template <class T>
void solve_triangular(In<T> lower, Op op, T* x) {
  const Index n = lower.rows;
  if (n > 8) {
    // Narrow first blocks make tall products, which stream whole columns.
    const Index h = n > 256 ? 128 : 8;
    const Index blocks = (n + h - 1) / h;
    for (Index b = 0; b < blocks; ++b) {
      const Index j = (op == Op::plain ? b : blocks - 1 - b) * h;
      const Index width = std::min(h, n - j);
      const auto below = lower.block(j + width, j, n - j - width, width);
      if (op == Op::adjoint) subtract_product<T>(below, op, x + j + width, x + j);
      solve_triangular<T>(lower.block(j, j, width, width), op, x + j);
      if (op == Op::plain) subtract_product<T>(below, op, x + j, x + j + width);
    }
  } else if (op == Op::plain) {
    for (Index j = 0; j < n; ++j) {
      x[j] = x[j] * (RealOf<T>(1) / real_part(lower(j, j)));
      for (Index i = j + 1; i < n; ++i) x[i] -= lower(i, j) * x[j];
    }
  } else {
    for (Index j = n - 1; j >= 0; --j) {
      for (Index i = n - 1; i > j; --i) x[j] -= conjugate(lower(i, j)) * x[i];
      x[j] = x[j] * (RealOf<T>(1) / real_part(lower(j, j)));
    }
  }
}

#define INSTANTIATE_ENTRY(T)                            \
  template void solve_right_adjoint<T>(In<T>, View<T>); \
  template bool cholesky<T>(View<T>);                   \
  template void cholesky_inverse<T>(In<T>, View<T>);    \
  template void solve_triangular<T>(In<T>, Op, T*);
#define INSTANTIATE(Real) INSTANTIATE_ENTRY(Real) INSTANTIATE_ENTRY(Complex<Real>)
SYMCONE_FOR_EACH_REAL(INSTANTIATE)
INSTANTIATE_ENTRY(float)

}  // namespace symcone
