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

/// BLAS cannot be stopped, so a call gets at most this many multiply-adds for each thread: about a
/// fifth of a second.
constexpr double longest_call = 4e9;
/// BLAS itself goes through a product's depth in parts that divide this, so a cut costs nothing.
constexpr Index depth_unit = 768;
/// A multiply-add in BLAS, with one in a plain loop as 1.
constexpr double blas_weight = 0.1;

template <class T>
double product_work(Index rows, Index cols, Index depth) {
  return flop_weight<T> * static_cast<double>(rows * cols) * static_cast<double>(depth);
}

bool is_too_long(double work) {
  return work > longest_call && work > longest_call * available_threads();
}

/// Near the middle, on a multiple of `unit`.
Index cut(Index length, Index unit) { return (length / 2 + unit - 1) / unit * unit; }

/// op(a).block(i, j, height, width), before the op.
template <class T>
View<const T> block_of(View<const T> a, Op op, Index i, Index j, Index height, Index width) {
  return op == Op::plain ? a.block(i, j, height, width) : a.block(j, i, width, height);
}

template <class T>
void gemm_in_halves(double alpha, In<T> a, Op op_a, In<T> b, Op op_b, double beta, View<T> c) {
  const Index depth = op_a == Op::plain ? a.cols : a.rows;
  const auto part = [&](Index i, Index height, Index j, Index width, Index l, Index length) {
    gemm<T>(alpha, block_of(a, op_a, i, l, height, length), op_a,
            block_of(b, op_b, l, j, length, width), op_b, l == 0 ? beta : 1,
            c.block(i, j, height, width));
  };
  if (depth >= 2 * depth_unit) {
    const Index h = cut(depth, depth_unit);
    part(0, c.rows, 0, c.cols, 0, h);
    part(0, c.rows, 0, c.cols, h, depth - h);
  } else if (c.rows > c.cols) {
    const Index h = cut(c.rows, cache_line);
    part(0, h, 0, c.cols, 0, depth);
    part(h, c.rows - h, 0, c.cols, 0, depth);
  } else {
    const Index h = cut(c.cols, cache_line);
    part(0, c.rows, 0, h, 0, depth);
    part(0, c.rows, h, c.cols - h, 0, depth);
  }
}

template <class T>
void rank_update_in_halves(double alpha, In<T> a, View<T> c) {
  const Index n = c.rows;
  if (a.cols >= 2 * depth_unit) {
    const Index h = cut(a.cols, depth_unit);
    rank_update<T>(alpha, a.block(0, 0, n, h), c);
    return rank_update<T>(alpha, a.block(0, h, n, a.cols - h), c);
  }
  const Index h = cut(n, cache_line);
  const auto top = a.block(0, 0, h, a.cols);
  const auto bottom = a.block(h, 0, n - h, a.cols);
  rank_update<T>(alpha, top, c.block(0, 0, h, h));
  gemm<T>(alpha, bottom, Op::plain, top, Op::adjoint, 1, c.block(h, 0, n - h, h));
  rank_update<T>(alpha, bottom, c.block(h, h, n - h, n - h));
}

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
  const double work = product_work<T>(c.rows, c.cols, depth);
  poll_stop(Blas<T>::available ? blas_weight * work : work);
  if constexpr (Blas<T>::available) {
    if (is_too_long(work)) return gemm_in_halves<T>(alpha, a, op_a, b, op_b, beta, c);
  }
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
  const double work = product_work<T>(n, n, a.cols) / 2;
  poll_stop(Blas<T>::available ? blas_weight * work : work);
  if constexpr (Blas<T>::available) {
    if (is_too_long(work)) return rank_update_in_halves<T>(alpha, a, c);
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
  poll_stop(product_work<T>(n, n, 1) / 4);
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
