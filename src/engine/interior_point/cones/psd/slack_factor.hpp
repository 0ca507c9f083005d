// The Cholesky factor S = L Lᴴ of a block's slack: sparse columns, if any, then a dense triangle.
#pragma once

#include "engine/interior_point/cones/psd/block.hpp"
#include "linalg/dense.hpp"

namespace symcone {

/// Rows are worked on in strips of this height, which stay in cache and fill the vector registers.
constexpr Index strip_height = 32;

template <class T>
class SlackFactor {
 public:
  using Real = RealOf<T>;

  explicit SlackFactor(const Block<Real>& block);

  /// False if the matrix with these coordinates is not positive definite.
  [[nodiscard]] bool factor(const Real* coordinates);

  /// Writes S⁻¹, and gets ready for solve_rows.
  void invert(View<T> inverse);

  /// rows = rows · S⁻¹, for a sparse factor.
  void solve_rows(View<T> rows) const;

  /// x = L⁻¹ x, or L⁻ᴴ x.
  void solve(Op op, T* x) const;

  [[nodiscard]] Real log_det() const;
  [[nodiscard]] In<T> dense_part() const { return tail_; }

 private:
  bool eliminate_head(const Real* coordinates);

  const Block<Real>& block_;
  Index head_ = 0;
  std::vector<T> by_columns_;  // −L, so that a solve only adds
  std::vector<T> by_rows_;
  std::vector<Real> reciprocal_;  // of the diagonal
  Matrix<T> tail_;
  Matrix<T> tail_inverse_;
};

}  // namespace symcone
