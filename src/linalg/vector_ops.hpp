// The inner loops of the solver, on one thread. Each is a plain loop, or a kernel for its scalar.
#pragma once

#include "base/complex.hpp"
#include "linalg/scratch.hpp"
#include "linalg/simd/kernels.hpp"
#include "linalg/wide/kernels.hpp"

namespace symcone {

template <class T>
constexpr bool is_machine = std::is_floating_point_v<T>;

/// The rough time of a multiply-add in T, with a double's in a plain loop as 1.
template <class T>
constexpr double flop_weight = (is_machine<RealOf<T>>
                                    ? 1
                                    : (std::is_trivially_copyable_v<T> ? 10 : 100)) *
                               (is_complex<T> ? 4 : 1);

/// For these a term of a sum, which is rounded once, costs a fraction of a term of an axpy.
template <class T>
constexpr bool prefers_sums = is_wide_real<T> && !std::is_trivially_copyable_v<T>;

template <class T>
constexpr bool is_machine_complex = std::is_same_v<T, Complex<double>>;

/// BLAS's y += alpha x, and y += alpha · a x or alpha · aᴴ x. Sizes are those of a matrix block.
void blas_axpy(Index n, const Complex<double>& alpha, const Complex<double>* x, Complex<double>* y);
void blas_product(double alpha, In<Complex<double>> a, bool adjoint, const Complex<double>* x,
                  Complex<double>* y);

/// xᴴy
template <class T>
T dot(Index n, const T* x, const T* y) {
  if constexpr (is_machine<T>) {
    return simd::dot(n, x, y);
  } else if constexpr (is_wide_real<T>) {
    return wide::dot(n, x, y);
  } else if constexpr (is_machine_complex<T>) {
    return {simd::dot(2 * n, &x->re, &y->re), simd::cross_dot(n, &x->re, &y->re)};
  } else {
    T sum(0);
    for (Index i = 0; i < n; ++i) sum += conjugate(x[i]) * y[i];
    return sum;
  }
}

/// y += alpha x
template <class T>
void axpy(Index n, const T& alpha, const T* x, T* y) {
  if constexpr (is_machine<T>) {
    simd::axpy(n, alpha, x, y);
  } else if constexpr (is_wide_real<T>) {
    wide::axpy(n, alpha, x, y);
  } else if constexpr (is_machine_complex<T>) {
    blas_axpy(n, alpha, x, y);
  } else {
    for (Index i = 0; i < n; ++i) y[i] += alpha * x[i];
  }
}

/// sum += alpha · x ∘ y
template <class T>
void add_products(Index n, const T& alpha, const T* x, const T* y, T* sum) {
  if constexpr (std::is_same_v<T, double>) {
    simd::add_products(n, alpha, x, y, sum);
  } else {
    for (Index i = 0; i < n; ++i) sum[i] += alpha * x[i] * y[i];
  }
}

/// Σ value[e] · x[index[e]]. Most have so few terms that a call would cost more than they do.
template <class T, class Integer>
[[gnu::always_inline]] inline T sparse_dot(Index n, const Integer* index, const T* value,
                                           const T* x) {
  if constexpr (is_wide_real<T>) return wide::sparse_dot(n, index, value, x);
  T even(0);
  T odd(0);
  Index e = 0;
  for (; e + 1 < n; e += 2) {
    even += value[e] * x[index[e]];
    odd += value[e + 1] * x[index[e + 1]];
  }
  if (e < n) even += value[e] * x[index[e]];
  return even + odd;
}

/// y += alpha · a x
template <class T>
void add_product(double alpha, In<T> a, const T* x, T* y) {
  if constexpr (is_machine<T>) {
    simd::add_product(static_cast<T>(alpha), a, x, y);
  } else if constexpr (is_machine_complex<T>) {
    blas_product(alpha, a, false, x, y);
  } else if constexpr (prefers_sums<T>) {
    gemm<T>(alpha, a, Op::plain, {x, a.cols, 1, a.cols}, Op::plain, 1, {y, a.rows, 1, a.rows});
  } else {
    for (Index j = 0; j < a.cols; ++j) axpy<T>(a.rows, x[j] * RealOf<T>(alpha), a.column(j), y);
  }
}

/// y += alpha · aᴴ x
template <class T>
void add_adjoint_product(double alpha, In<T> a, const T* x, T* y) {
  if constexpr (is_machine<T>) {
    simd::add_adjoint_product(static_cast<T>(alpha), a, x, y);
  } else if constexpr (is_machine_complex<T>) {
    blas_product(alpha, a, true, x, y);
  } else {
    for (Index j = 0; j < a.cols; ++j) y[j] += dot(a.rows, a.column(j), x) * RealOf<T>(alpha);
  }
}

/// to = fromᴴ
template <class T>
void adjoint(In<T> from, View<T> to) {
  if constexpr (std::is_same_v<T, double>) {
    simd::transpose(from, to);
  } else {
    for (Index j = 0; j < from.cols; ++j) {
      for (Index i = 0; i < from.rows; ++i) to(j, i) = conjugate(from(i, j));
    }
  }
}

/// For each column j in turn: target(·, j) = scale[j] · (target(·, j) if `accumulate`, plus
/// Σ value · source(·, index)). With source = target it is a sparse triangular solve from the
/// right. `scale` may be null.
template <class T>
void combine_columns(In<T> source, const SparseColumns<T>& columns, bool accumulate,
                     const RealOf<T>* scale, View<T> target) {
  if constexpr (std::is_same_v<T, double>) {
    simd::combine_columns(source, columns, accumulate, scale, target);
  } else {
    const bool descending = columns.first > columns.last;
    for (Index k = columns.first; k != columns.last; k += descending ? -1 : 1) {
      const Index j = descending ? k - 1 : k;
      T* out = target.column(j);
      if (!accumulate) std::fill_n(out, target.rows, T(0));
      const Index start = columns.start[j];
      const Index count = columns.start[j + 1] - start;
      if constexpr (prefers_sums<T>) {
        for (Index i = 0; count > 0 && i < target.rows; ++i) {
          out[i] += wide::sparse_dot(count, columns.index + start, columns.value + start,
                                     &source(i, 0), source.stride);
        }
      } else {
        for (Index e = start; e < start + count; ++e) {
          axpy(target.rows, columns.value[e], source.column(columns.index[e]), out);
        }
      }
      for (Index i = 0; scale != nullptr && i < target.rows; ++i) out[i] = out[i] * scale[j];
    }
  }
}

}  // namespace symcone
