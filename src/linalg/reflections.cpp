#include "linalg/reflections.hpp"

#include "base/stop.hpp"
#include "linalg/blas.hpp"
#include "linalg/scratch.hpp"

namespace symcone {
namespace {

/// LAPACK's own.
constexpr int panel_width = 32;

/// What LAPACK's blocked reflections can use: a panel of 64 columns and its triangular factor.
int panel_workspace(Index order) { return 64 * (static_cast<int>(order) + 65); }

}  // namespace

template <class T>
void reduce_to_tridiagonal(View<T> a, double* diagonal, double* beside, T* scales, Index whole) {
  const int stride = static_cast<int>(a.stride);
  const int size = panel_workspace(a.rows);
  const Scratch<T> w(size);
  const T minus_one(-1);
  const double one = 1;
  int order = static_cast<int>(a.rows);
  Index j = 0;
  for (; order > std::max<Index>(whole, panel_width); order -= panel_width, j += panel_width) {
    poll_stop();
    const int rest = order - panel_width;
    const Index next = j + panel_width;
    Blas<T>::latrd("L", &order, &panel_width, &a(j, j), &stride, beside + j, scales + j, w.data(),
                   &order, 1);
    Blas<T>::syr2k("L", "N", &rest, &panel_width, &minus_one, &a(next, j), &stride, &w[panel_width],
                   &order, &one, &a(next, next), &stride, 1, 1);
    for (Index k = j; k < next; ++k) {
      a(k + 1, k) = T(beside[k]);
      diagonal[k] = real_part(a(k, k));
    }
  }
  poll_stop(1.0 * order * order * order);
  int info = 0;
  Blas<T>::sytrd("L", &order, &a(j, j), &stride, diagonal + j, beside + j, scales + j, w.data(),
                 &size, &info, 1);
}

template <class T>
bool solve_tridiagonal(double* diagonal, double* beside, View<T> vectors) {
  const int n = static_cast<int>(vectors.rows);
  poll_stop(1.0 * n * n);
  int info = 0;
  if (vectors.cols == 0) {
    dsterf_(&n, diagonal, beside, &info);
  } else if constexpr (is_complex<T>) {
    const Scratch<double> z(n, n);
    if (!solve_tridiagonal(diagonal, beside, z.view())) return false;
    for (Index j = 0; j < n; ++j) {
      for (Index i = 0; i < n; ++i) vectors(i, j) = T(z(i, j));
    }
  } else {
    const int stride = static_cast<int>(vectors.stride);
    const int size = 1 + 4 * n + n * n;
    const int integer_size = 3 + 5 * n;
    const Scratch<double> work(size);
    const Scratch<int> integers(integer_size);
    dstedc_("I", &n, diagonal, beside, vectors.data, &stride, work.data(), &size, integers.data(),
            &integer_size, &info, 1);
  }
  return info == 0;
}

template <class T>
void apply_reflections(View<T> a, const T* scales, View<T> c, double work) {
  const Index reflections = a.rows - 1;
  if (reflections < 1 || c.cols == 0) return;
  const double each = 2 * static_cast<double>(a.rows * c.cols);
  // With a single panel LAPACK would take the reflections one by one.
  const Index group =
      panel_width * std::max<Index>(2, static_cast<Index>(work / each / panel_width));
  const int size = panel_workspace(std::max(a.rows, c.cols));
  const Scratch<T> buffer(size);
  for (Index j = (reflections - 1) / group * group; j >= 0; j -= group) {
    const int count = static_cast<int>(std::min(group, reflections - j));
    const int sizes[] = {static_cast<int>(reflections - j), static_cast<int>(c.cols),
                         static_cast<int>(a.stride), static_cast<int>(c.stride)};
    poll_stop(each * count);
    int info = 0;
    Blas<T>::ormqr("L", "N", &sizes[0], &sizes[1], &count, &a(j + 1, j), &sizes[2], scales + j,
                   &c(j + 1, 0), &sizes[3], buffer.data(), &size, &info, 1, 1);
  }
}

#define INSTANTIATE(T)                                                       \
  template void reduce_to_tridiagonal(View<T>, double*, double*, T*, Index); \
  template bool solve_tridiagonal(double*, double*, View<T>);                \
  template void apply_reflections(View<T>, const T*, View<T>, double);
INSTANTIATE(double)
INSTANTIATE(Complex<double>)

}  // namespace symcone
