// Matrix products, triangular solves and Cholesky factors that fit in cache.
// clang-format off
#include "linalg/simd/dispatch.hpp"
#include "linalg/simd/gathered.hpp"
#include "linalg/simd/kernels.hpp"
#include <cmath>
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "linalg/simd/products.cpp"
#include <hwy/foreach_target.h>
#include "linalg/simd/rows-inl.hpp"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace symcone::simd::HWY_NAMESPACE {

/// The columns of a tile. One of few vectors is wider, so that its sums still hide an FMA's
/// latency.
constexpr int columns_beside(int vectors) {
  return vectors == 1 ? 8 : (vectors == 2 ? 6 : tile_columns);
}

/// sum[c] += a · b[c · across], for one column a.
template <int Columns, class T, class R>
HWY_INLINE void add_term(R rows, const T* a, const T* b, Index across,
                         Vector<T> (&sum)[Columns][R::count]) {
  Vector<T> column[R::count];
  SYMCONE_UNROLL for (int v = 0; v < R::count; ++v) column[v] = rows.load(a, v);
  SYMCONE_UNROLL for (int c = 0; c < Columns; ++c) {
    const auto factor = broadcast(b[c * across]);
    SYMCONE_UNROLL for (int v = 0; v < R::count; ++v) {
      sum[c][v] = hn::MulAdd(column[v], factor, sum[c][v]);
    }
  }
}

/// sum[c] = a · b(·, c), where b(k, c) is b[k · down + c · across].
template <int Columns, class T, class R>
HWY_INLINE void accumulate(R rows, Index depth, const T* a, Index a_stride, const T* b, Index down,
                           Index across, Vector<T> (&sum)[Columns][R::count]) {
  SYMCONE_UNROLL for (int c = 0; c < Columns; ++c) {
    SYMCONE_UNROLL for (int v = 0; v < R::count; ++v) sum[c][v] = hn::Zero(Tag<T>());
  }
  for (Index k = 0; k < depth; ++k, a += a_stride, b += down) {
    add_term<Columns>(rows, a, b, across, sum);
  }
}

template <int Columns, class T, class R>
HWY_INLINE Index gemm_columns(R rows, Index j, T alpha, View<const T> a, const T* b, Index down,
                              Index across, T beta, View<T> out) {
  for (; j + Columns <= out.cols; j += Columns) {
    Vector<T> sum[Columns][R::count];
    accumulate<Columns>(rows, a.cols, a.data, a.stride, b + j * across, down, across, sum);
    SYMCONE_UNROLL for (int c = 0; c < Columns; ++c) {
      T* column = out.column(j + c);
      SYMCONE_UNROLL for (int v = 0; v < R::count; ++v) {
        auto value = hn::Mul(sum[c][v], broadcast(alpha));
        if (beta != 0) value = hn::MulAdd(rows.load(column, v), broadcast(beta), value);
        rows.store(value, column, v);
      }
    }
  }
  return j;
}

template <class T>
void gemm_any(T alpha, View<const T> a, View<const T> b, bool transpose_b, T beta, View<T> c) {
  const Index down = transpose_b ? b.stride : 1;
  const Index across = transpose_b ? 1 : b.stride;
  for_rows<T, tile_vectors>(c.rows, [&](Index i, auto rows) HWY_ATTR {
    const auto strip = a.block(i, 0, 0, a.cols);
    const auto out = c.block(i, 0, 0, c.cols);
    constexpr int widest = columns_beside(decltype(rows)::count);
    Index j = gemm_columns<widest>(rows, 0, alpha, strip, b.data, down, across, beta, out);
    if constexpr (widest > 4)
      j = gemm_columns<4>(rows, j, alpha, strip, b.data, down, across, beta, out);
    j = gemm_columns<2>(rows, j, alpha, strip, b.data, down, across, beta, out);
    gemm_columns<1>(rows, j, alpha, strip, b.data, down, across, beta, out);
  });
}

/// out(·, j) += Σₖ a(·, index[k]) b(k, j), from column j on.
template <int Columns, class R>
HWY_INLINE Index gather_columns(R rows, Index j, In<double> a, const std::int32_t* index,
                                In<double> b, View<double> out) {
  for (; j + Columns <= out.cols; j += Columns) {
    Vector<double> sum[Columns][R::count];
    accumulate<Columns>(rows, 0, a.data, 0, b.data, 0, 0, sum);
    for (Index k = 0; k < b.rows; ++k) {
      add_term<Columns>(rows, a.column(index[k]), &b(k, j), b.stride, sum);
    }
    SYMCONE_UNROLL for (int c = 0; c < Columns; ++c) {
      double* column = out.column(j + c);
      SYMCONE_UNROLL for (int v = 0; v < R::count; ++v) {
        rows.store(hn::Add(rows.load(column, v), sum[c][v]), column, v);
      }
    }
  }
  return j;
}

void gathered_f64(In<double> a, const std::int32_t* index, In<double> b, View<double> c) {
  for_rows<double, tile_vectors>(c.rows, [&](Index i, auto rows) HWY_ATTR {
    const auto strip = a.block(i, 0, 0, a.cols);
    const auto out = c.block(i, 0, 0, c.cols);
    constexpr int widest = columns_beside(decltype(rows)::count);
    Index j = gather_columns<widest>(rows, 0, strip, index, b, out);
    if constexpr (widest > 4) j = gather_columns<4>(rows, j, strip, index, b, out);
    j = gather_columns<2>(rows, j, strip, index, b, out);
    gather_columns<1>(rows, j, strip, index, b, out);
  });
}

template <int Columns, class T, class R>
HWY_INLINE Index solve_columns(R rows, Index j, View<const T> lower, const T* reciprocal,
                               View<T> b) {
  for (; j + Columns <= b.cols; j += Columns) {
    Vector<T> sum[Columns][R::count];
    accumulate<Columns>(rows, j, static_cast<const T*>(b.data), b.stride, &lower(j, 0),
                        lower.stride, 1, sum);
    SYMCONE_UNROLL for (int c = 0; c < Columns; ++c) {
      T* column = b.column(j + c);
      SYMCONE_UNROLL for (int v = 0; v < R::count; ++v) {
        const auto x =
            hn::Mul(hn::Sub(rows.load(column, v), sum[c][v]), broadcast(reciprocal[j + c]));
        rows.store(x, column, v);
        SYMCONE_UNROLL for (int later = c + 1; later < Columns; ++later) {
          sum[later][v] = hn::MulAdd(x, broadcast(lower(j + later, j + c)), sum[later][v]);
        }
      }
    }
  }
  return j;
}

template <class T>
void solve_any(View<const T> lower, View<T> b) {
  T reciprocal[largest_leaf];
  for (Index j = 0; j < b.cols; ++j) reciprocal[j] = 1 / lower(j, j);
  for_rows<T, tile_vectors>(b.rows, [&](Index i, auto rows) HWY_ATTR {
    const auto strip = b.block(i, 0, 0, b.cols);
    solve_columns<1>(rows, solve_columns<4>(rows, 0, lower, reciprocal, strip), lower, reciprocal,
                     strip);
  });
}

template <class T>
bool cholesky_any(View<T> a) {
  for (Index j = 0; j < a.cols; ++j) {
    T reciprocal = 0;
    for_rows<T, 4>(a.rows - j, [&](Index i, auto rows) HWY_ATTR {
      constexpr int count = decltype(rows)::count;
      Vector<T> sum[1][count];
      const T* left = &a(j, 0);
      accumulate<1>(rows, j, left + i, a.stride, left, a.stride, 0, sum);
      if (i == 0) {
        const T pivot = a(j, j) - hn::GetLane(sum[0][0]);
        reciprocal = pivot > 0 ? 1 / std::sqrt(pivot) : 0;
      }
      T* column = &a(j + i, j);
      SYMCONE_UNROLL for (int v = 0; v < count; ++v) {
        const auto value = hn::Sub(rows.load(column, v), sum[0][v]);
        rows.store(hn::Mul(value, broadcast(reciprocal)), column, v);
      }
    });
    if (!(reciprocal > 0)) return false;
  }
  return true;
}

void gemm_f64(double alpha, In<double> a, In<double> b, bool flip, double beta, View<double> c) {
  gemm_any(alpha, a, b, flip, beta, c);
}
void gemm_f32(float alpha, In<float> a, In<float> b, bool flip, float beta, View<float> c) {
  gemm_any(alpha, a, b, flip, beta, c);
}
void solve_f64(In<double> lower, View<double> b) { solve_any(lower, b); }
void solve_f32(In<float> lower, View<float> b) { solve_any(lower, b); }
bool cholesky_f64(View<double> a) { return cholesky_any(a); }
bool cholesky_f32(View<float> a) { return cholesky_any(a); }

}  // namespace symcone::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace symcone::simd {

void small_gemm(double alpha, In<double> a, In<double> b, bool transpose_b, double beta,
                View<double> c) {
  SYMCONE_DISPATCH(gemm_f64)(alpha, a, b, transpose_b, beta, c);
}
void small_gemm(float alpha, In<float> a, In<float> b, bool transpose_b, float beta,
                View<float> c) {
  SYMCONE_DISPATCH(gemm_f32)(alpha, a, b, transpose_b, beta, c);
}
void add_gathered_product(In<double> a, const std::int32_t* index, In<double> b, View<double> c) {
  SYMCONE_DISPATCH(gathered_f64)(a, index, b, c);
}
void solve_leaf(In<double> lower, View<double> b) { SYMCONE_DISPATCH(solve_f64)(lower, b); }
void solve_leaf(In<float> lower, View<float> b) { SYMCONE_DISPATCH(solve_f32)(lower, b); }
bool cholesky_leaf(View<double> a) { return SYMCONE_DISPATCH(cholesky_f64)(a); }
bool cholesky_leaf(View<float> a) { return SYMCONE_DISPATCH(cholesky_f32)(a); }

}  // namespace symcone::simd
#endif
