// A Hermitian eigenproblem in double whose vectors are finished only as they are asked for.
#pragma once

#include <span>
#include <vector>

#include "linalg/matrix.hpp"

namespace symcone {

/// A = H T Hᴴ with T tridiagonal, and T = Z Λ Zᵀ. An eigenvector H z costs 2n² more flops.
/// T is double or Complex<double>.
template <class T>
class PartialEigen {
 public:
  /// LAPACK counts its workspace in 32 bits.
  static constexpr Index largest_order = 32000;

  explicit PartialEigen(Index order);

  /// Its lower triangle is the input of decompose(), which overwrites it.
  [[nodiscard]] View<T> matrix() { return reflectors_.view(); }
  /// False if the iteration fails. The entries must be finite.
  [[nodiscard]] bool decompose();

  /// Ascending.
  [[nodiscard]] std::span<const double> values() const { return values_; }
  /// The vectors of values [first, first + count). The range must overlap or touch those that were
  /// asked for since decompose().
  [[nodiscard]] View<const T> vectors(Index first, Index count);

 private:
  void reflect(Index first, Index last);

  Matrix<T> reflectors_;
  Matrix<T> vectors_;
  std::vector<T> scales_;  // of the reflectors
  std::vector<double> values_;
  Index first_done_ = 0;
  Index last_done_ = 0;
};

}  // namespace symcone
