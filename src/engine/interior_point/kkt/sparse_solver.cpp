// A sparse LDLᵀ of the whole system. In a wider scalar than the iterate's, it keeps the small terms
// that folding loses beside the huge ones.
#include "engine/interior_point/kkt/sparse_system.hpp"

namespace symcone {
namespace {

template <class Real, class Stored>
class SparseSolver final : public LinearSolver<Real> {
 public:
  SparseSolver(const SystemParts<Real>& parts,
               std::function<void(SparseSystem<Real, Stored>&)> form)
      : parts_(parts),
        form_(std::move(form)),
        system_(parts),
        ldl_(parts.plan.pattern, parts.plan.analysis) {}

  bool factor() override {
    const Index n = system_.order();
    // A pivot of the wrong sign shows that rounding errors have outgrown the regularisation.
    return system_.stiffen_until([&](bool final) {
      form_ ? form_(system_) : system_.form(0, n);
      const Timed timed(parts_.watch, Phase::factor, parts_.plan.analysis.flops);
      system_.regularise(0, n);
      return ldl_.factor(system_.values(0, n), system_.pivot_rule()) == 0 || final;
    });
  }

  void solve(std::vector<Real>& v) override {
    if constexpr (std::is_same_v<Real, Stored>) {
      ldl_.solve(v);
    } else {
      work_.assign(v.begin(), v.end());
      ldl_.solve(work_);
      for (std::size_t i = 0; i < v.size(); ++i) v[i] = static_cast<Real>(work_[i]);
    }
  }

 private:
  SystemParts<Real> parts_;
  std::function<void(SparseSystem<Real, Stored>&)> form_;
  SparseSystem<Real, Stored> system_;
  SparseLdl<Stored> ldl_;
  std::vector<Stored> work_;
};

}  // namespace

template <class Real>
std::unique_ptr<LinearSolver<Real>> make_sparse_solver(const SystemParts<Real>& parts,
                                                       FormSparse<Real> form) {
  return std::make_unique<SparseSolver<Real, Real>>(parts, std::move(form));
}

template <class Real>
std::unique_ptr<LinearSolver<Real>> make_wide_sparse_solver(
    [[maybe_unused]] const SystemParts<Real>& parts) {
#ifdef SYMCONE_HAS_MPFR
  if constexpr (std::is_same_v<Real, double>) {
    return std::make_unique<SparseSolver<double, DoubleDouble>>(parts, nullptr);
  }
#endif
  return nullptr;
}

#define INSTANTIATE(Real)                                                                   \
  template std::unique_ptr<LinearSolver<Real>> make_sparse_solver(const SystemParts<Real>&, \
                                                                  FormSparse<Real>);        \
  template std::unique_ptr<LinearSolver<Real>> make_wide_sparse_solver(const SystemParts<Real>&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
