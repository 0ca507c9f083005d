// Every choice between methods compares costs built from these rates. The unit is the time of one
// flop inside a large gemm of the same scalar, so the choices do not depend on a machine's speed.
#pragma once

#include "linalg/vector_ops.hpp"

namespace symcone {

/// The cost of one multiply-add, by the kind of loop that it is in.
template <class T>
struct Rates {
  static constexpr bool machine = is_machine<RealOf<T>>;
  static constexpr bool vectorised = is_machine<T>;

  static constexpr double gemm = 2;
  /// Each entry of a product costs as much as this many more terms.
  static constexpr double gemm_overhead = machine ? 3 : (prefers_sums<RealOf<T>> ? 30 : 8);
  /// Scalar code with indirect addresses.
  static constexpr double plain = machine ? (is_complex<T> ? 16 : 36) : 28;
  /// Vector code with one operand from cache.
  static constexpr double cached =
      vectorised ? 7 : (machine || prefers_sums<T> ? 12 : (is_complex<T> ? plain : 7));
  /// A term of an entry of a low-rank product.
  static constexpr double sampled = is_wide_real<T> ? cached : plain;
  /// Vector code with one operand from memory, as in a matrix-vector product.
  static constexpr double streamed = vectorised ? 24 : cached;
  /// Setting up a call to a kernel.
  static constexpr double call = machine ? 1500 : 100;
};

/// The share of gemm's speed that a factorisation of order n reaches.
inline double factor_efficiency(double n) { return 0.9 * n / (n + 250); }

inline double cholesky_cost(double n) { return n > 0 ? n * n * n / 3 / factor_efficiency(n) : 0; }

/// Of a real symmetric eigendecomposition in double. Below order 1,000, its scalar code dominates.
inline double eigen_cost(double n) { return n * n * (4 * n + 5000); }

/// Data with more than this share of nonzeros is multiplied as a dense matrix.
template <class T>
constexpr double densest_sparse_product = 0.8 * Rates<T>::gemm / Rates<T>::cached;

/// A typical number of Lanczos steps for one step length.
constexpr double typical_lanczos_steps = 12;

/// What one core's cache holds; a kernel whose operands are larger runs at the streamed rate.
constexpr double cache_bytes = 8e5;

/// The memory of one number, with what it keeps on the heap.
template <class T>
double bytes_of() {
  constexpr int inline_bits = 256;
  const int bits = std::is_trivially_copyable_v<T> ? 0 : WorkingBits::current();
  const double heap = bits > inline_bits ? bits / 8.0 + 16 : 0;
  return sizeof(T) + heap * (is_complex<T> ? 2 : 1);
}

}  // namespace symcone
