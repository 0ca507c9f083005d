// LAPACK's Hermitian eigenproblem in its three steps, of which the first and the last go by panels
// with a poll between them. T is double or Complex<double>.
#pragma once

#include "linalg/matrix.hpp"

namespace symcone {

/// Up to this order, one call to LAPACK is over in a few tenths of a second.
constexpr Index largest_whole_eigenproblem = 1024;

/// Qᴴ a Q is tridiagonal. The lower triangle of a becomes the reflections whose product is Q, as
/// from dsytrd. The last `whole` rows take one call.
template <class T>
void reduce_to_tridiagonal(View<T> a, double* diagonal, double* beside, T* scales,
                           Index whole = largest_whole_eigenproblem);

/// The eigenvalues replace the diagonal, ascending. `vectors` may have no columns.
template <class T>
[[nodiscard]] bool solve_tridiagonal(double* diagonal, double* beside, View<T> vectors);

/// c = Q c, with at most about `work` multiply-adds in one call.
template <class T>
void apply_reflections(View<T> a, const T* scales, View<T> c, double work = 4e9);

}  // namespace symcone
