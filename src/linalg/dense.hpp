// Dense products and factorisations. T is float, a Real or a Complex<Real>. All are threaded,
// unless called inside a parallel_for.
#pragma once

#include <span>

#include "base/complex.hpp"
#include "linalg/matrix.hpp"

namespace symcone {

enum class Op { plain, adjoint };

/// c = alpha · op(a) op(b) + beta · c. With beta = 0, c is not read.
template <class T>
void gemm(double alpha, In<T> a, Op op_a, In<T> b, Op op_b, double beta, View<T> c);

/// The lower triangle of c += alpha · a aᴴ. The strict upper triangle is not touched.
template <class T>
void rank_update(double alpha, In<T> a, View<T> c);

/// b = b L⁻ᴴ, with L in the lower triangle of `lower`.
template <class T>
void solve_right_adjoint(In<T> lower, View<T> b);

/// a = L Lᴴ, in place in the lower triangle. False if a is not positive definite.
template <class T>
[[nodiscard]] bool cholesky(View<T> a);

/// inverse = (L Lᴴ)⁻¹, both triangles. It may be the storage of `lower`.
template <class T>
void cholesky_inverse(In<T> lower, View<T> inverse);

/// x = L⁻¹ x, or L⁻ᴴ x.
template <class T>
void solve_triangular(In<T> lower, Op op, T* x);

/// y = a x, from the lower triangle of the Hermitian a.
template <class T>
void hermitian_times(In<T> a, const T* x, T* y);

/// The eigenvalues, ascending, of the Hermitian matrix in the lower triangle of a. Overwrites a,
/// with the eigenvectors if `vectors`. False if the iteration fails, as it does on a NaN.
template <class T>
[[nodiscard]] bool hermitian_eigen(View<T> a, std::span<RealOf<T>> values, bool vectors);

}  // namespace symcone
