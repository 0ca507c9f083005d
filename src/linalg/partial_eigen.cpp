#include "linalg/partial_eigen.hpp"

#include "base/parallel.hpp"
#include "linalg/blas.hpp"
#include "linalg/scratch.hpp"

namespace symcone {
namespace {

/// What LAPACK's blocked reflections can use: a panel of 64 columns and its triangular factor.
int panel_workspace(int order) { return 64 * (order + 65); }

/// OpenBLAS wakes its threads for every column of the reduction, which a small order does not
/// repay.
ThreadScope threads_for(Index order) {
  constexpr Index least_threaded_order = 256;
  return ThreadScope(order < least_threaded_order ? 1 : 0);
}

}  // namespace

template <class T>
PartialEigen<T>::PartialEigen(Index order)
    : reflectors_(order, order), vectors_(order, order), scales_(order), values_(order) {}

template <class T>
bool PartialEigen<T>::decompose() {
  first_done_ = last_done_ = 0;
  const View<T> a = reflectors_.view();
  const int n = static_cast<int>(a.rows);
  const int stride = static_cast<int>(a.stride);
  const ThreadScope threads = threads_for(n);
  const int panel_size = panel_workspace(n);
  const int size = 1 + 4 * n + n * n;
  const int integer_size = 3 + 5 * n;
  const Scratch<double> beside(n);
  const Scratch<T> panel(panel_size);
  const Scratch<double> work(size);
  const Scratch<int> integers(integer_size);
  int info = 0;
  const auto solve_tridiagonal = [&](double* z) {
    dstedc_("I", &n, values_.data(), beside.data(), z, &stride, work.data(), &size, integers.data(),
            &integer_size, &info, 1);
  };
  Blas<T>::sytrd("L", &n, a.data, &stride, values_.data(), beside.data(), scales_.data(),
                 panel.data(), &panel_size, &info, 1);
  if constexpr (is_complex<T>) {
    const Scratch<double> z(n, n, stride);
    solve_tridiagonal(z.data());
    for (Index j = 0; j < n; ++j) {
      for (Index i = 0; i < n; ++i) vectors_(i, j) = T(z(i, j));
    }
  } else {
    solve_tridiagonal(vectors_.view().data);
  }
  return info == 0;
}

template <class T>
void PartialEigen<T>::reflect(Index first, Index last) {
  if (first >= last) return;
  const View<T> a = reflectors_.view();
  const int n = static_cast<int>(a.rows);
  const int count = static_cast<int>(last - first);
  const int stride = static_cast<int>(a.stride);
  const ThreadScope threads = threads_for(n);
  const int size = panel_workspace(n);
  const Scratch<T> work(size);
  int info = 0;
  Blas<T>::ormtr("L", "L", "N", &n, &count, a.data, &stride, scales_.data(), &vectors_(0, first),
                 &stride, work.data(), &size, &info, 1, 1, 1);
}

template <class T>
View<const T> PartialEigen<T>::vectors(Index first, Index count) {
  if (first_done_ == last_done_) first_done_ = last_done_ = first;
  reflect(first, first_done_);
  reflect(last_done_, first + count);
  first_done_ = std::min(first_done_, first);
  last_done_ = std::max(last_done_, first + count);
  return vectors_.view().block(0, first, vectors_.rows(), count);
}

template class PartialEigen<double>;
template class PartialEigen<Complex<double>>;

}  // namespace symcone
