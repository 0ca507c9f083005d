#include "engine/interior_point/cones/psd/nt_scaling.hpp"

#include "linalg/dense.hpp"

namespace symcone {

// With Y = LLᴴ and LᴴSL = QΛ²Qᴴ, G = LQΛ^(−1/2) and G⁻¹ = Λ⁻¹GᴴS.
template <class T>
bool NtScaling<T>::update(const DataMatrix<T>& s, In<T> y_factor) {
  const Index n = w_.rows();
  const Scratch<T> upper(n, n);  // Lᴴ
  const Scratch<T> work(n, n);
  const Scratch<T> q(n, n);
  adjoint<T>(y_factor, upper.view());
  for (Index j = 0; j < n; ++j) std::fill_n(&upper(j, j) + 1, n - j - 1, T(0));
  s.multiply_rows(upper.view(), false, work.view());
  gemm<T>(1, work.view(), Op::plain, upper.view(), Op::adjoint, 0, q.view());
  if (!hermitian_eigen<T>(q.view(), root_, true) || !(root_.front() > 0)) return false;

  gemm<T>(1, upper.view(), Op::adjoint, q.view(), Op::plain, 0, g_.view());
  for (Index j = 0; j < n; ++j) {
    root_[j] = sqrt(root_[j]);
    const RealOf<T> shrink = 1 / sqrt(root_[j]);
    for (Index i = 0; i < n; ++i) {
      g_(i, j) = g_(i, j) * shrink;
      work(j, i) = conjugate(g_(i, j)) * (shrink * shrink);
    }
  }
  s.multiply_rows(work.view(), false, g_inverse_.view());
  gemm<T>(1, g_, Op::plain, g_, Op::adjoint, 0, w_.view());
  return true;
}

// The product of the two scaled directions is (GᴴdS) dY G⁻ᴴ.
template <class T>
void NtScaling<T>::set_correction(const DataMatrix<T>& ds, In<T> dy) {
  const Index n = w_.rows();
  const Scratch<T> a(n, n);
  const Scratch<T> b(n, n);
  adjoint<T>(g_, a.view());
  ds.multiply_rows(a.view(), false, b.view());
  gemm<T>(1, b.view(), Op::plain, dy, Op::plain, 0, a.view());
  gemm<T>(1, a.view(), Op::plain, g_inverse_, Op::adjoint, 0, b.view());
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i < n; ++i) a(i, j) = (b(i, j) + conjugate(b(j, i))) / (root_[i] + root_[j]);
  }
  gemm<T>(1, g_, Op::plain, a.view(), Op::plain, 0, b.view());
  gemm<T>(1, b.view(), Op::plain, g_, Op::adjoint, 0, correction_.view());
}

#define INSTANTIATE(Real)         \
  template class NtScaling<Real>; \
  template class NtScaling<Complex<Real>>;
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
