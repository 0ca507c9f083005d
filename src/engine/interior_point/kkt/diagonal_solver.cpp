// The diagonal of M, as the preconditioner of matrix-free conjugate gradients.
#include "engine/interior_point/kkt/linear_solver.hpp"

namespace symcone {
namespace {

template <class Real>
class DiagonalSolver final : public LinearSolver<Real> {
 public:
  explicit DiagonalSolver(const SystemParts<Real>& parts) : parts_(parts) {}

  bool factor() override {
    const Timed timed(parts_.watch, Phase::schur);
    reciprocal_ = parts_.schur.diagonal();
    for (Real& value : reciprocal_) value = value > 0 ? 1 / value : Real(1);
    return true;
  }

  void solve(std::vector<Real>& v) override {
    for (std::size_t j = 0; j < v.size(); ++j) v[j] *= reciprocal_[j];
  }

 private:
  SystemParts<Real> parts_;
  std::vector<Real> reciprocal_;
};

}  // namespace

template <class Real>
std::unique_ptr<LinearSolver<Real>> make_diagonal_solver(const SystemParts<Real>& parts) {
  return std::make_unique<DiagonalSolver<Real>>(parts);
}

#define INSTANTIATE(Real) \
  template std::unique_ptr<LinearSolver<Real>> make_diagonal_solver(const SystemParts<Real>&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
