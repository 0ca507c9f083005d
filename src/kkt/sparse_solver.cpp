// A sparse LDLᵀ of the whole system.
#include "kkt/sparse_system.hpp"

namespace symcone {
namespace {

template <class Real>
class SparseSolver final : public LinearSolver<Real> {
 public:
  SparseSolver(const SystemParts<Real>& parts, FormSparse<Real> form)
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

  void solve(std::vector<Real>& v) override { ldl_.solve(v); }

 private:
  SystemParts<Real> parts_;
  FormSparse<Real> form_;
  SparseSystem<Real> system_;
  SparseLdl<Real> ldl_;
};

}  // namespace

template <class Real>
std::unique_ptr<LinearSolver<Real>> make_sparse_solver(const SystemParts<Real>& parts,
                                                       FormSparse<Real> form) {
  return std::make_unique<SparseSolver<Real>>(parts, std::move(form));
}

#define INSTANTIATE(Real)                                                                   \
  template std::unique_ptr<LinearSolver<Real>> make_sparse_solver(const SystemParts<Real>&, \
                                                                  FormSparse<Real>);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
