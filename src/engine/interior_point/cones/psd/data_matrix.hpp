// A Hermitian matrix in the span of a block's basis: a slack, a residual or a slack's direction.
#pragma once

#include "engine/interior_point/cones/psd/block.hpp"

namespace symcone {

/// Writes the matrix with these coordinates: both triangles, or at least the lower one.
template <class T>
void expand(const Block<RealOf<T>>& block, const RealOf<T>* coordinates, bool both, View<T> out);

/// The inner products of the Hermitian part of g with the first `count` basis elements.
template <class T>
void project(const Block<RealOf<T>>& block, In<T> g, Index count, RealOf<T>* coordinates);

/// Stored for products: dense, or as its nonzeros plus a multiple of the spike.
template <class T>
class DataMatrix {
 public:
  using Real = RealOf<T>;

  explicit DataMatrix(const Block<Real>& block);

  void assign(const Real* coordinates);
  [[nodiscard]] bool is_zero() const { return zero_; }

  /// out = rows · this, or out += that.
  void multiply_rows(In<T> rows, bool accumulate, View<T> out) const;
  /// y = this · x
  void times(const T* x, T* y) const;

 private:
  const Block<Real>& block_;
  bool zero_ = true;
  Matrix<T> dense_;
  std::vector<Index> start_;
  std::vector<std::int32_t> index_;
  std::vector<T> value_;
  Real spike_{0};
};

}  // namespace symcone
