#include "linalg/sparse_ldl.hpp"

#include <algorithm>

#include "base/parallel.hpp"
#include "base/real.hpp"
#include "linalg/sparse/factor.hpp"
#include "linalg/sparse/substitute.hpp"

namespace symcone {

template <class Real>
struct SparseLdl<Real>::State {
  State(const SparsePattern& lower, const LdlAnalysis& analysis)
      : layout(lower, analysis.supernodes),
        numbers(layout.numbers),
        factorizer(lower, layout, numbers.data(), threads),
        substituter(layout, numbers.data(), threads) {}

  /// There is scratch space only for the threads that there were at the start.
  [[nodiscard]] ThreadScope limit_threads() const {
    return ThreadScope(std::min(threads, available_threads()));
  }

  int threads = available_threads();
  Layout layout;
  AlignedVector<Real> numbers;
  Factorizer<Real> factorizer;
  Substituter<Real> substituter;
};

template <class Real>
SparseLdl<Real>::SparseLdl(const SparsePattern& lower, const LdlAnalysis& analysis)
    : state_(std::make_unique<State>(lower, analysis)) {}

template <class Real>
SparseLdl<Real>::~SparseLdl() = default;

template <class Real>
Index SparseLdl<Real>::factor(std::span<const Real> values, const PivotRule<Real>& rule) {
  const ThreadScope scope = state_->limit_threads();
  return state_->factorizer.run(values, rule);
}

template <class Real>
void SparseLdl<Real>::solve(std::span<Real> x) {
  const ThreadScope scope = state_->limit_threads();
  state_->substituter.solve(x);
}

#define INSTANTIATE(Real) template class SparseLdl<Real>;
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
