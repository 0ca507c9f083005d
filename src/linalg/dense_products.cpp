#include "base/parallel.hpp"
#include "linalg/blas.hpp"
#include "linalg/dense.hpp"
#include "linalg/vector_ops.hpp"

namespace symcone {
namespace {

/// Up to this many multiply-adds, a product is over before BLAS has packed it or woken a thread.
constexpr Index largest_small_product = 96 * 96 * 96;
/// So few rows of a stay in cache while b streams past, and packing would not be repaid.
constexpr Index tallest_strip = 32;
/// Nor is it at so small a depth, where writing c is most of the work.
constexpr Index shallowest_packed = 64;

int narrow(Index value) { return static_cast<int>(std::max<Index>(value, 1)); }

constexpr int unit_stride = 1;

}  // namespace

void blas_axpy(Index n, const Complex<double>& alpha, const Complex<double>* x,
               Complex<double>* y) {
  const int length = static_cast<int>(n);
  zaxpy_(&length, &alpha, x, &unit_stride, y, &unit_stride);
}

void blas_product(double alpha, In<Complex<double>> a, bool adjoint, const Complex<double>* x,
                  Complex<double>* y) {
  if (a.rows == 0 || a.cols == 0) return;
  const Complex<double> scale(alpha);
  const Complex<double> keep(1);
  const int sizes[] = {narrow(a.rows), narrow(a.cols), narrow(a.stride)};
  zgemv_(adjoint ? "C" : "N", &sizes[0], &sizes[1], &scale, a.data, &sizes[2], x, &unit_stride,
         &keep, y, &unit_stride, 1);
}

template <class T>
void gemm(double alpha, In<T> a, Op op_a, In<T> b, Op op_b, double beta, View<T> c) {
  if (c.rows == 0 || c.cols == 0) return;
  const Index depth = op_a == Op::plain ? a.cols : a.rows;
  if constexpr (is_machine<T>) {
    const bool small =
        c.rows * c.cols * depth <= largest_small_product ||
        ((c.rows <= tallest_strip || depth <= shallowest_packed) && available_threads() == 1);
    if (op_a == Op::plain && small) {
      return simd::small_gemm(T(alpha), a, b, op_b == Op::adjoint, T(beta), c);
    }
  }
  if constexpr (Blas<T>::available) {
    const T scale(alpha);
    const T keep(beta);
    const int sizes[] = {narrow(c.rows), narrow(c.cols), static_cast<int>(depth)};
    const int strides[] = {narrow(a.stride), narrow(b.stride), narrow(c.stride)};
    Blas<T>::gemm(op_a == Op::plain ? "N" : "C", op_b == Op::plain ? "N" : "C", &sizes[0],
                  &sizes[1], &sizes[2], &scale, a.data, &strides[0], b.data, &strides[1], &keep,
                  c.data, &strides[2], 1, 1);
  } else {
    wide::gemm<T>(alpha, a, op_a, b, op_b, beta, c, wide::Part::all);
  }
}

template <class T>
void rank_update(double alpha, In<T> a, View<T> c) {
  const Index n = c.rows;
  if (n == 0 || a.cols == 0) return;
  if constexpr (Blas<T>::available) {
    if (n * n * a.cols > 2 * largest_small_product) {
      const RealOf<T> scale(alpha);
      const RealOf<T> keep(1);
      const int sizes[] = {narrow(n), narrow(a.cols), narrow(a.stride), narrow(c.stride)};
      return Blas<T>::syrk("L", "N", &sizes[0], &sizes[1], &scale, a.data, &sizes[2], &keep, c.data,
                           &sizes[3], 1, 1);
    }
  } else {
    return wide::gemm<T>(alpha, a, Op::plain, a, Op::adjoint, 1, c, wide::Part::lower);
  }
  constexpr Index panel = 24;
  for (Index first = 0; first < n; first += panel) {
    const Index width = std::min(panel, n - first);
    const Index last = first + width;
    const auto top = a.block(first, 0, width, a.cols);
    const Scratch<T> corner(width, width);
    gemm<T>(alpha, top, Op::plain, top, Op::adjoint, 0, corner.view());
    for (Index j = 0; j < width; ++j) {
      for (Index i = j; i < width; ++i) c(first + i, first + j) += corner(i, j);
    }
    gemm<T>(alpha, a.block(last, 0, n - last, a.cols), Op::plain, top, Op::adjoint, 1,
            c.block(last, first, n - last, width));
  }
}

template <class T>
void hermitian_times(In<T> a, const T* x, T* y) {
  const Index n = a.rows;
  const auto add_columns = [&](Index first, Index last, T* out) {
    if constexpr (std::is_same_v<T, double>) {
      simd::add_symmetric_product(a, first, last, x, out);
    } else if constexpr (prefers_sums<T>) {
      for (Index j = first; j < last; ++j) out[j] += dot(n - j, &a(j, j), x + j);
      for (Index i = first + 1; i < n; ++i) {
        add_product<T>(1, a.block(i, first, 1, std::min(i, last) - first), x + first, out + i);
      }
    } else {
      for (Index j = first; j < last; ++j) {
        out[j] += dot(n - j, &a(j, j), x + j);
        axpy(n - j - 1, x[j], &a(j, j) + 1, out + j + 1);
      }
    }
  };
  std::fill_n(y, n, T(0));
  if constexpr (is_machine_complex<T>) {
    const T one(1);
    const int sizes[] = {static_cast<int>(n), narrow(a.stride)};
    return zhemv_("L", &sizes[0], &one, a.data, &sizes[1], x, &unit_stride, &one, y, &unit_stride,
                  1);
  }
  const double work = flop_weight<T> * static_cast<double>(n * n) / 4;
  const Index parts = work < least_parallel_work ? 1 : available_threads();
  if (parts == 1) return add_columns(0, n, y);
  const Scratch<T> sums(n, parts);
  const auto boundary = [&](Index part) {  // parts of equal area
    return n - static_cast<Index>(n * std::sqrt(1 - static_cast<double>(part) / parts));
  };
  parallel_for(parts, work, [&](Index part, int /*worker*/) {
    std::fill_n(&sums(0, part), n, T(0));
    add_columns(boundary(part), boundary(part + 1), &sums(0, part));
  });
  for (Index part = 0; part < parts; ++part) axpy(n, T(1), &sums(0, part), y);
}

#define INSTANTIATE_ENTRY(T)                                            \
  template void gemm<T>(double, In<T>, Op, In<T>, Op, double, View<T>); \
  template void rank_update<T>(double, In<T>, View<T>);                 \
  template void hermitian_times<T>(In<T>, const T*, T*);
#define INSTANTIATE(Real) INSTANTIATE_ENTRY(Real) INSTANTIATE_ENTRY(Complex<Real>)
SYMCONE_FOR_EACH_REAL(INSTANTIATE)
INSTANTIATE_ENTRY(float)

}  // namespace symcone
