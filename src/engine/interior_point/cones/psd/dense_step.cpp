#include "engine/interior_point/cones/psd/dense_step.hpp"

#include <optional>

#include "base/parallel.hpp"
#include "engine/interior_point/cones/psd/lanczos.hpp"
#include "linalg/vector_ops.hpp"

namespace symcone {
namespace {

/// Rounding may move the eigenvalue by this share of the least that could limit the step.
constexpr double tolerated_error = 2e-3;
/// With a row of L below this, entries of dV that matter could underflow.
constexpr double smallest_row_norm = 1e-100;

template <class T>
double step_in_own_scalar(In<T> lower, In<T> direction, double bound, double accuracy) {
  const auto apply = [&](T* x, T* y) {
    solve_triangular<T>(lower, Op::adjoint, x);
    hermitian_times<T>(direction, x, y);
    solve_triangular<T>(lower, Op::plain, y);
  };
  return lanczos_step<T>(lower.rows, apply, bound, accuracy);
}

template <class Narrow, class T>
Narrow narrowed(const T& a) {
  if constexpr (is_complex<T>) {
    return {static_cast<RealOf<Narrow>>(a.re), static_cast<RealOf<Narrow>>(a.im)};
  } else {
    return static_cast<Narrow>(a);
  }
}

template <class T, class Real>
using WithReal = std::conditional_t<is_complex<T>, Complex<Real>, Real>;

template <class T>
double squared_size(const T& a) {
  return squared_modulus(narrowed<WithReal<T, double>>(a));
}

/// With the rows of L scaled to unit length and dV to match, and κ = ‖L⁻¹‖, the solves err by about
/// ε κ and the product by ε κ² ‖dV‖. One solve with a vector of no special direction estimates κ.
template <class T>
bool resolves_step(In<T> lower, In<T> direction, double bound) {
  const Index n = lower.rows;
  std::vector<double> row_squares(n);
  std::vector<T> probe(n);
  double direction_squares = 0;
  for (Index j = 0; j < n; ++j) {
    for (Index i = j; i < n; ++i) row_squares[i] += squared_size(lower(i, j));
    if (!(row_squares[j] > smallest_row_norm * smallest_row_norm)) return false;
    probe[j] = T(std::cos(static_cast<double>(j * j)));
  }
  solve_triangular<T>(lower, Op::adjoint, probe.data());
  double condition_squared = 0;
  for (Index j = 0; j < n; ++j) {
    condition_squared += squared_size(probe[j]) * row_squares[j];
    for (Index i = j; i < n; ++i) {
      direction_squares += squared_size(direction(i, j)) / row_squares[i] / row_squares[j];
    }
  }
  // Rounding errors have no common direction, so their norm is that of a typical row.
  const double direction_norm = sqrt(direction_squares / static_cast<double>(n));
  const double growth = sqrt(condition_squared) + condition_squared * direction_norm * bound;
  return growth * static_cast<double>(epsilon<RealOf<T>>()) < tolerated_error;
}

template <class Real, class T>
std::optional<double> step_in(In<T> lower, In<T> direction, double bound, double accuracy) {
  using Narrow = WithReal<T, Real>;
  const Index n = lower.rows;
  const Scratch<Narrow> factor(n, n);
  const Scratch<Narrow> change(n, n);
  parallel_ranges(n, 32, static_cast<double>(4 * n * n), [&](Index first, Index last) {
    for (Index j = first; j < last; ++j) {
      for (Index i = j; i < n; ++i) {
        factor(i, j) = narrowed<Narrow>(lower(i, j));
        change(i, j) = narrowed<Narrow>(direction(i, j));
      }
    }
  });
  if (!resolves_step<Narrow>(factor.view(), change.view(), bound)) return std::nullopt;
  return step_in_own_scalar<Narrow>(factor.view(), change.view(), bound, accuracy);
}

}  // namespace

template <class T>
double dense_step(In<T> lower, In<T> direction, double bound, double accuracy) {
  if constexpr (is_wide<T>) {
    if (const auto step = step_in<double, T>(lower, direction, bound, accuracy)) return *step;
  }
#ifdef SYMCONE_HAS_MPFR
  if constexpr (std::is_same_v<RealOf<T>, BigFloat>) {
    if (const auto step = step_in<DoubleDouble, T>(lower, direction, bound, accuracy)) return *step;
  }
#endif
  return step_in_own_scalar<T>(lower, direction, bound, accuracy);
}

#define INSTANTIATE_ENTRY(T) template double dense_step<T>(In<T>, In<T>, double, double);
#define INSTANTIATE(Real) INSTANTIATE_ENTRY(Real) INSTANTIATE_ENTRY(Complex<Real>)
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
