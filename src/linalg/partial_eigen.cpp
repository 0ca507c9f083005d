#include "linalg/partial_eigen.hpp"

#include "base/complex.hpp"
#include "base/parallel.hpp"
#include "linalg/reflections.hpp"
#include "linalg/scratch.hpp"

namespace symcone {
namespace {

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
  const Index n = reflectors_.rows();
  const ThreadScope threads = threads_for(n);
  const Scratch<double> beside(n);
  reduce_to_tridiagonal(reflectors_.view(), values_.data(), beside.data(), scales_.data());
  return solve_tridiagonal(values_.data(), beside.data(), vectors_.view());
}

template <class T>
void PartialEigen<T>::reflect(Index first, Index last) {
  if (first >= last) return;
  const Index n = reflectors_.rows();
  const ThreadScope threads = threads_for(n);
  apply_reflections(reflectors_.view(), scales_.data(),
                    vectors_.view().block(0, first, n, last - first));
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
