// Hermitian eigenproblems: LAPACK in double, and in the wider types cyclic Jacobi rotations, or a
// tridiagonal form if no vectors are wanted.
#include <numeric>

#include "base/stop.hpp"
#include "linalg/blas.hpp"
#include "linalg/dense.hpp"
#include "linalg/reflections.hpp"
#include "linalg/scratch.hpp"
#include "linalg/tridiagonal.hpp"

namespace symcone {
namespace {

template <class T>
bool eigen_in_steps(View<T> a, std::span<double> values, bool vectors) {
  const Index n = a.rows;
  const Scratch<double> beside(n);
  const Scratch<T> scales(n);
  const Scratch<T> basis(n, vectors ? n : 0);
  reduce_to_tridiagonal(a, values.data(), beside.data(), scales.data());
  if (!solve_tridiagonal(values.data(), beside.data(), basis.view())) return false;
  apply_reflections(a, scales.data(), basis.view());
  copy_matrix<T>(basis.view(), a);
  return true;
}

template <class T>
bool lapack_eigen(View<T> a, std::span<double> values, bool vectors) {
  constexpr Index largest_order_with_vectors = 32000;  // its workspace is counted in 32 bits
  if (vectors && a.rows > largest_order_with_vectors) return false;
  if (a.rows > largest_whole_eigenproblem) return eigen_in_steps(a, values, vectors);
  poll_stop(static_cast<double>(a.rows * a.rows * a.rows));
  const int n = static_cast<int>(a.rows);
  const int stride = static_cast<int>(a.stride);
  const int size = 1 + 70 * n + (vectors ? 2 * n * n : 0);
  const int integer_size = 3 + 5 * n;
  const Scratch<T> work(size);
  const Scratch<int> integers(integer_size);
  const char* job = vectors ? "V" : "N";
  int info = 0;
  if constexpr (is_complex<T>) {
    const Scratch<double> reals(size);
    zheevd_(job, "L", &n, a.data, &stride, values.data(), work.data(), &size, reals.data(), &size,
            integers.data(), &integer_size, &info, 1, 1);
  } else {
    dsyevd_(job, "L", &n, a.data, &stride, values.data(), work.data(), &size, integers.data(),
            &integer_size, &info, 1, 1);
  }
  return info == 0;
}

/// (column p, column q) = (c·p − s̄·q, s·p + c·q)
template <class T>
void rotate_columns(View<T> a, Index p, Index q, const RealOf<T>& c, const T& s) {
  const T s_bar = conjugate(s);
  for (Index i = 0; i < a.rows; ++i) {
    const T first = a(i, p);
    a(i, p) = first * c - s_bar * a(i, q);
    a(i, q) = s * first + a(i, q) * c;
  }
}

/// Zeroes every off-diagonal entry in turn. Returns whether any was worth a rotation.
template <class T>
bool jacobi_sweep(View<T> a, View<T> basis, const RealOf<T>& negligible) {
  using Real = RealOf<T>;
  bool rotated = false;
  for (Index q = 1; q < a.rows; ++q) {
    for (Index p = 0; p < q; ++p) {
      const Real size = sqrt(squared_modulus(a(p, q)));
      if (size <= negligible) continue;
      rotated = true;
      poll_stop(8 * flop_weight<T> * static_cast<double>(a.rows));
      const Real first = real_part(a(p, p));
      const Real second = real_part(a(q, q));
      const Real theta = (second - first) / (2 * size);
      const Real t = Real(theta < 0 ? -1 : 1) / (abs(theta) + sqrt(1 + theta * theta));
      const Real c = 1 / sqrt(1 + t * t);
      const T s = a(p, q) * (t * c / size);
      rotate_columns(a, p, q, c, s);
      rotate_columns(basis, p, q, c, s);
      a(p, p) = T(first - t * size);
      a(q, q) = T(second + t * size);
      a(p, q) = a(q, p) = T(0);
      for (Index i = 0; i < a.rows; ++i) {
        a(p, i) = conjugate(a(i, p));
        a(q, i) = conjugate(a(i, q));
      }
    }
  }
  return rotated;
}

template <class T>
bool jacobi_eigen(View<T> a, std::span<RealOf<T>> values) {
  using Real = RealOf<T>;
  constexpr int most_sweeps = 200;  // convergence is quadratic, so a few dozen always suffice
  const Index n = a.rows;
  Matrix<T> basis(n, n);
  Real squares(0);
  for (Index j = 0; j < n; ++j) {
    basis(j, j) = T(1);
    for (Index i = j; i < n; ++i) {
      a(j, i) = conjugate(a(i, j));
      squares += squared_modulus(a(i, j));
    }
  }
  const Real negligible = epsilon<Real>() * sqrt(squares) / static_cast<double>(n);
  for (int sweep = 0; jacobi_sweep(a, basis.view(), negligible); ++sweep) {
    if (sweep == most_sweeps) return false;
  }
  std::vector<Index> order(n);
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(),
            [&](Index i, Index j) { return real_part(a(i, i)) < real_part(a(j, j)); });
  for (Index j = 0; j < n; ++j) values[j] = real_part(a(order[j], order[j]));
  for (Index j = 0; j < n; ++j) std::copy_n(&basis(0, order[j]), n, a.column(j));
  return true;
}

}  // namespace

template <class T>
bool hermitian_eigen(View<T> a, std::span<RealOf<T>> values, bool vectors) {
  if (a.rows == 0) return true;
  for (Index j = 0; j < a.cols; ++j) {
    for (Index i = j; i < a.rows; ++i) {
      if (!isfinite(squared_modulus(a(i, j)))) return false;
    }
  }
  if constexpr (Blas<T>::available) {
    return lapack_eigen(a, values, vectors);
  } else {
    if (vectors) return jacobi_eigen(a, values);
    std::vector<RealOf<T>> beside(a.rows - 1);
    tridiagonalize(a, values, std::span(beside));
    return tridiagonal_eigenvalues(values.first(a.rows), std::span(beside));
  }
}

#define INSTANTIATE(Real)                                           \
  template bool hermitian_eigen(View<Real>, std::span<Real>, bool); \
  template bool hermitian_eigen(View<Complex<Real>>, std::span<Real>, bool);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
