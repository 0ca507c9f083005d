// Eigenvalues without eigenvectors, in any precision: Householder's reduction, then the implicit QR
// iteration (Golub and Van Loan, Matrix Computations, 8.3).
#pragma once

#include <algorithm>

#include "linalg/dense.hpp"
#include "linalg/scratch.hpp"
#include "linalg/vector_ops.hpp"

namespace symcone {

/// From the lower triangle of a, which it overwrites. Only the moduli beside the diagonal matter.
template <class T>
void tridiagonalize(View<T> a, std::span<RealOf<T>> diagonal, std::span<RealOf<T>> beside) {
  using Real = RealOf<T>;
  const Scratch<T> w(a.rows);
  for (Index k = 0; k < a.rows; ++k) {
    diagonal[k] = real_part(a(k, k));
    const Index m = a.rows - k - 1;
    if (m == 0) break;
    T* v = &a(k + 1, k);
    const Real norm = beside[k] = sqrt(real_part(dot(m, v, v)));
    const Real head = sqrt(squared_modulus(v[0]));
    const Real beta = 1 / (norm * (norm + head));
    if (!isfinite(beta)) continue;
    v[0] += head == 0 ? T(norm) : T(v[0] * (norm / head));
    // With H = I − β v vᴴ, H B H = B − v wᴴ − w vᴴ.
    const View<T> rest = a.block(k + 1, k + 1, m, m);
    hermitian_times<T>(rest, v, w.data());
    for (Index i = 0; i < m; ++i) w[i] = w[i] * beta;
    axpy<T>(m, T(-beta * real_part(dot<T>(m, v, w.data())) / 2), v, w.data());
    for (Index j = 0; j < m; ++j) {
      axpy<T>(m - j, -conjugate(w[j]), v + j, &rest(j, j));
      axpy<T>(m - j, -conjugate(v[j]), w.data() + j, &rest(j, j));
    }
  }
}

/// One sweep with Wilkinson's shift over the rows [first, last].
template <class Real>
void chase_bulge(Index first, Index last, std::span<Real> d, std::span<Real> e) {
  const Real half = (d[last - 1] - d[last]) / 2;
  const Real square = e[last - 1] * e[last - 1];
  const Real root = sqrt(half * half + square);
  Real x = d[first] - d[last] + square / (half < 0 ? half - root : half + root);
  Real bulge = e[first];
  for (Index k = first; k < last; ++k) {
    const Real r = sqrt(x * x + bulge * bulge);
    const Real c = r == 0 ? Real(1) : x / r;
    const Real s = r == 0 ? r : bulge / r;
    if (k > first) e[k - 1] = r;
    const Real rise = s * (d[k + 1] - d[k]) + 2 * c * e[k];
    d[k] += s * rise;
    d[k + 1] -= s * rise;
    x = e[k] = c * rise - e[k];
    if (k + 1 == last) break;
    bulge = s * e[k + 1];
    e[k + 1] *= c;
  }
}

/// Leaves the eigenvalues in d, ascending. False if the iteration does not converge.
template <class Real>
[[nodiscard]] bool tridiagonal_eigenvalues(std::span<Real> d, std::span<Real> e) {
  Real largest(0);
  for (const std::span<Real> part : {d, e}) {
    for (const Real& entry : part) largest = std::max<Real>(largest, abs(entry));
  }
  const auto couples = [negligible = Real(epsilon<Real>() * largest), e](Index k) {
    return k > 0 && abs(e[k - 1]) > negligible;
  };
  Index sweeps_left = 100 * std::ssize(d);  // convergence is cubic, so a few each suffice
  for (Index last = std::ssize(d) - 1; last > 0; --last) {
    while (couples(last)) {
      if (--sweeps_left < 0) return false;
      Index first = last;
      while (couples(first)) --first;
      chase_bulge(first, last, d, e);
    }
  }
  if (!std::ranges::all_of(d, [](const Real& value) { return isfinite(value); })) return false;
  std::sort(d.begin(), d.end());
  return true;
}

}  // namespace symcone
