// Vector and matrix-vector kernels.
// clang-format off
#include "linalg/simd/dispatch.hpp"
#include "linalg/simd/kernels.hpp"
#include <cmath>
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "linalg/simd/vectors.cpp"
#include <hwy/foreach_target.h>
#include "linalg/simd/rows-inl.hpp"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace symcone::simd::HWY_NAMESPACE {

template <class T>
T dot_any(Index n, const T* x, const T* y) {
  Vector<T> sum[4];
  SYMCONE_UNROLL for (auto& part : sum) part = hn::Zero(Tag<T>());
  for_rows<T, 4>(n, [&](Index i, auto rows) HWY_ATTR {
    SYMCONE_UNROLL for (int v = 0; v < rows.count; ++v) {
      sum[v] = hn::MulAdd(rows.load(x + i, v), rows.load(y + i, v), sum[v]);
    }
  });
  return total<T>(hn::Add(hn::Add(sum[0], sum[1]), hn::Add(sum[2], sum[3])));
}

/// One pass over `Columns` columns of a: y += a · factor if `Scatter`, dots = aᵀx if `Gather`.
template <int Columns, bool Scatter, bool Gather, class T>
HWY_INLINE void sweep(Index n, const T* a, Index stride, const T* factor, T* y, const T* x,
                      T* dots) {
  Vector<T> sum[Columns];
  Vector<T> weight[Columns];
  SYMCONE_UNROLL for (int c = 0; c < Columns; ++c) {
    sum[c] = hn::Zero(Tag<T>());
    weight[c] = Scatter ? broadcast(factor[c]) : sum[c];
  }
  for_rows<T, 1>(n, [&](Index i, auto rows) HWY_ATTR {
    auto out = Scatter ? rows.load(y + i, 0) : hn::Zero(Tag<T>());
    const auto in = Gather ? rows.load(x + i, 0) : hn::Zero(Tag<T>());
    SYMCONE_UNROLL for (int c = 0; c < Columns; ++c) {
      const auto entry = rows.load(a + c * stride + i, 0);
      if (Scatter) out = hn::MulAdd(entry, weight[c], out);
      if (Gather) sum[c] = hn::MulAdd(entry, in, sum[c]);
    }
    if (Scatter) rows.store(out, y + i, 0);
  });
  if (Gather) {
    SYMCONE_UNROLL for (int c = 0; c < Columns; ++c) dots[c] = total<T>(sum[c]);
  }
}

constexpr int sweep_columns = many_registers ? 8 : 4;

template <class T>
void axpy_any(Index n, T alpha, const T* x, T* y) {
  sweep<1, true, false, T>(n, x, 0, &alpha, y, nullptr, nullptr);
}

template <class T>
void product_any(T alpha, View<const T> a, const T* x, T* y) {
  Index j = 0;
  for (; j + sweep_columns <= a.cols; j += sweep_columns) {
    T factor[sweep_columns];
    for (int c = 0; c < sweep_columns; ++c) factor[c] = alpha * x[j + c];
    sweep<sweep_columns, true, false, T>(a.rows, a.column(j), a.stride, factor, y, nullptr,
                                         nullptr);
  }
  for (; j < a.cols; ++j) axpy_any(a.rows, alpha * x[j], a.column(j), y);
}

template <class T>
void adjoint_any(T alpha, View<const T> a, const T* x, T* y) {
  Index j = 0;
  for (; j + sweep_columns <= a.cols; j += sweep_columns) {
    T dots[sweep_columns];
    sweep<sweep_columns, false, true, T>(a.rows, a.column(j), a.stride, nullptr, nullptr, x, dots);
    for (int c = 0; c < sweep_columns; ++c) y[j + c] += alpha * dots[c];
  }
  for (; j < a.cols; ++j) y[j] += alpha * dot_any(a.rows, a.column(j), x);
}

void symmetric_f64(In<double> a, Index first, Index last, const double* x, double* y) {
  for (Index j = first; j < last;) {
    const Index end = j + sweep_columns <= last ? j + sweep_columns : j + 1;
    const Index below = a.rows - end;
    double dots[sweep_columns];
    if (end - j > 1) {
      sweep<sweep_columns, true, true>(below, &a(end, j), a.stride, x + j, y + end, x + end, dots);
    } else {
      sweep<1, true, true>(below, &a(end, j), a.stride, x + j, y + end, x + end, dots);
    }
    for (Index c = j; c < end; ++c) {
      double sum = dots[c - j] + a(c, c) * x[c];
      for (Index i = c + 1; i < end; ++i) {
        sum += a(i, c) * x[i];
        y[i] += a(i, c) * x[c];
      }
      y[c] += sum;
    }
    j = end;
  }
}

double dot_f64(Index n, const double* x, const double* y) { return dot_any(n, x, y); }
float dot_f32(Index n, const float* x, const float* y) { return dot_any(n, x, y); }
void axpy_f64(Index n, double alpha, const double* x, double* y) { axpy_any(n, alpha, x, y); }
void axpy_f32(Index n, float alpha, const float* x, float* y) { axpy_any(n, alpha, x, y); }
void product_f64(double s, In<double> a, const double* x, double* y) { product_any(s, a, x, y); }
void product_f32(float s, In<float> a, const float* x, float* y) { product_any(s, a, x, y); }
double cross_f64(Index n, const double* x, const double* y) {
  // Lane k of the first sum has x[k] y[k + 1], and of the second x[k + 1] y[k]. Even lanes count.
  constexpr Index lanes = width<double>;
  const Tag<double> d;
  auto plus = hn::Zero(d);
  auto minus = plus;
  Index k = 0;
  for (; lanes > 1 && k + lanes < 2 * n; k += lanes) {
    plus = hn::MulAdd(hn::LoadU(d, x + k), hn::LoadU(d, y + k + 1), plus);
    minus = hn::MulAdd(hn::LoadU(d, x + k + 1), hn::LoadU(d, y + k), minus);
  }
  double parts[lanes];
  hn::StoreU(hn::Sub(plus, minus), d, parts);
  double sum = 0;
  for (Index lane = 0; lane < lanes; lane += 2) sum += parts[lane];
  for (; k < 2 * n; k += 2) sum += x[k] * y[k + 1] - x[k + 1] * y[k];
  return sum;
}
void products_f64(Index n, double alpha, const double* x, const double* y, double* sum) {
  const auto weight = broadcast(alpha);
  for_rows<double, 1>(n, [&](Index i, auto rows) HWY_ATTR {
    const auto scaled = hn::Mul(weight, rows.load(x + i, 0));
    rows.store(hn::MulAdd(scaled, rows.load(y + i, 0), rows.load(sum + i, 0)), sum + i, 0);
  });
}
void adjoint_f64(double s, In<double> a, const double* x, double* y) { adjoint_any(s, a, x, y); }
void adjoint_f32(float s, In<float> a, const float* x, float* y) { adjoint_any(s, a, x, y); }

}  // namespace symcone::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace symcone::simd {

double dot(Index n, const double* x, const double* y) { return SYMCONE_DISPATCH(dot_f64)(n, x, y); }
float dot(Index n, const float* x, const float* y) { return SYMCONE_DISPATCH(dot_f32)(n, x, y); }
void axpy(Index n, double alpha, const double* x, double* y) {
  SYMCONE_DISPATCH(axpy_f64)(n, alpha, x, y);
}
void axpy(Index n, float alpha, const float* x, float* y) {
  SYMCONE_DISPATCH(axpy_f32)(n, alpha, x, y);
}
double cross_dot(Index n, const double* x, const double* y) {
  return SYMCONE_DISPATCH(cross_f64)(n, x, y);
}
void add_products(Index n, double alpha, const double* x, const double* y, double* sum) {
  SYMCONE_DISPATCH(products_f64)(n, alpha, x, y, sum);
}
void add_product(double alpha, In<double> a, const double* x, double* y) {
  SYMCONE_DISPATCH(product_f64)(alpha, a, x, y);
}
void add_product(float alpha, In<float> a, const float* x, float* y) {
  SYMCONE_DISPATCH(product_f32)(alpha, a, x, y);
}
void add_adjoint_product(double alpha, In<double> a, const double* x, double* y) {
  SYMCONE_DISPATCH(adjoint_f64)(alpha, a, x, y);
}
void add_adjoint_product(float alpha, In<float> a, const float* x, float* y) {
  SYMCONE_DISPATCH(adjoint_f32)(alpha, a, x, y);
}
void add_symmetric_product(In<double> a, Index first, Index last, const double* x, double* y) {
  SYMCONE_DISPATCH(symmetric_f64)(a, first, last, x, y);
}

}  // namespace symcone::simd
#endif
