// Dense column-major matrices and views of them.
#pragma once

#include <algorithm>
#include <type_traits>
#include <vector>

#include "base/aligned.hpp"
#include "symcone/number.hpp"

namespace symcone {

template <class T>
struct View {
  T* data = nullptr;
  Index rows = 0;
  Index cols = 0;
  Index stride = 0;

  T& operator()(Index i, Index j) const { return data[i + j * stride]; }
  [[nodiscard]] T* column(Index j) const { return data + j * stride; }
  [[nodiscard]] View block(Index i, Index j, Index height, Index width) const {
    return {data + i + j * stride, height, width, stride};
  }
  operator View<const T>() const {  // NOLINT(google-explicit-constructor)
    return {data, rows, cols, stride};
  }
};

/// A read-only argument that takes no part in deducing T.
template <class T>
using In = std::type_identity_t<View<const T>>;

/// Starts as zeros. Pages of a large matrix of machine numbers cost no memory until they are used.
template <class T>
class Matrix {
 public:
  Matrix() = default;
  Matrix(Index rows, Index cols)
      : rows_(rows), cols_(cols), stride_(padded_stride<T>(rows)), data_(stride_ * cols) {}

  [[nodiscard]] Index rows() const { return rows_; }
  [[nodiscard]] Index cols() const { return cols_; }
  T& operator()(Index i, Index j) { return data_[i + j * stride_]; }
  const T& operator()(Index i, Index j) const { return data_[i + j * stride_]; }
  [[nodiscard]] View<T> view() { return {data_.data(), rows_, cols_, stride_}; }
  [[nodiscard]] View<const T> view() const { return {data_.data(), rows_, cols_, stride_}; }
  operator View<const T>() const { return view(); }  // NOLINT(google-explicit-constructor)

 private:
  Index rows_ = 0;
  Index cols_ = 0;
  Index stride_ = 0;
  AlignedVector<T> data_;
};

}  // namespace symcone
