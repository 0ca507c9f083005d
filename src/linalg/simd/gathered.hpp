// A product with some of a matrix's columns, taken where they lie.
#pragma once

#include <cstdint>

#include "linalg/dense.hpp"
#include "linalg/scratch.hpp"

namespace symcone {
namespace simd {
void add_gathered_product(In<double> a, const std::int32_t* index, In<double> b, View<double> c);
}

/// c += a(·, index) b, on one thread. The columns of c must not be among those.
template <class T>
void add_gathered_product(In<T> a, const std::int32_t* index, In<T> b, View<T> c) {
  if constexpr (std::is_same_v<T, double>) {
    simd::add_gathered_product(a, index, b, c);
  } else if (b.rows > 0) {
    const Scratch<T> chosen(a.rows, b.rows);
    for (Index k = 0; k < b.rows; ++k) std::copy_n(a.column(index[k]), a.rows, &chosen(0, k));
    gemm<T>(1, chosen.view(), Op::plain, b, Op::plain, 1, c);
  }
}

}  // namespace symcone
