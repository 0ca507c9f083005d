#include "transform/reduction.hpp"

#include "linalg/compress.hpp"

namespace symcone {
namespace {

/// Both relative to the tolerance. Many negligible violations together must still pass.
constexpr double negligible_share = 1e-3;
constexpr double decisive_multiple = 100;
/// The tolerance, in epsilons, where a double cannot hold the real one.
constexpr double assumed_tolerance = 1e6;

/// Nothing is left to solve, and the undo of the empty point is the certificate.
template <class Real>
class Infeasible : public Step<Real> {
 public:
  Infeasible(ConicForm<Real>& form, Claim claim, Point<Real> certificate)
      : Step<Real>({"found a certificate of infeasibility", 0, "", Effect::infeasible}),
        claim_(claim),
        certificate_(std::move(certificate)) {
    form = {};
  }

  Claim undo(Claim /*claim*/, Point<Real>& point) const override {
    point = certificate_;
    return claim_;
  }

  void forward(Point<Real>& point) const override { point = {}; }

 private:
  Claim claim_;
  Point<Real> certificate_;
};

/// The problem is unbounded unless it is infeasible, which is the better answer. So the user's
/// objective goes, and the solver looks for a feasible point or a certificate that there is none.
template <class Real>
class Unbounded : public Step<Real> {
 public:
  Unbounded(ConicForm<Real>& form, Claim claim, Point<Real> ray)
      : Step<Real>({"found an unbounded direction", 0, "", Effect::unbounded}),
        claim_(claim),
        ray_(std::move(ray)) {
    for (ConeBlock<Real>& cone : form.cones) cone.weight = Real(0);
    if (claim == Claim::primal_infeasible) {
      form.b = {};
      return;
    }
    std::ranges::fill(form.c, Real(0));
    std::ranges::fill(form.p.start, 0);
    form.p.index.clear();
    form.p.value.clear();
  }

  Claim undo(Claim claim, Point<Real>& point) const override {
    if (claim != Claim::solution && claim != claim_) return claim;
    point = ray_;
    return claim_;
  }

  void forward(Point<Real>& /*point*/) const override {}

 private:
  Claim claim_;
  Point<Real> ray_;
};

}  // namespace

template <class Real>
Reduction<Real>::Reduction(ConicForm<Real>& reduced, const PresolveSettings& settings)
    : form(reduced),
      tolerance(settings.tolerance > 0 ? Real(settings.tolerance)
                                       : Real(assumed_tolerance * epsilon<Real>())),
      facial_reduction(settings.facial_reduction),
      reduces(settings.reduce),
      b_unit_(std::min(Real(1), largest_magnitude(reduced.b.value))),
      c_unit_(std::min(Real(1), largest_magnitude(reduced.c))),
      without_objective_{!settings.ray_for && lacks_objective(reduced, primal),
                         !settings.ray_for && lacks_objective(reduced, dual)} {}

template <class Real>
const LinearRows<Real>& Reduction<Real>::linear_rows() {
  if (!linear_rows_) linear_rows_.emplace(form);
  return *linear_rows_;
}

template <class Real>
const MatrixRows& Reduction<Real>::matrix_rows() {
  if (!matrix_rows_) matrix_rows_.emplace(form.cones);
  return *matrix_rows_;
}

template <class Real>
bool Reduction<Real>::is_quadratic(Index variable) {
  if (form.p.nonzeros() == 0) return false;
  if (quadratic_.empty()) {
    quadratic_.resize(form.variables());
    for_each_entry(form.p, [&](Index i, Index j, const Real& /*value*/) {
      quadratic_[i] = true;
      quadratic_[j] = true;
    });
  }
  return quadratic_[variable];
}

template <class Real>
void Reduction<Real>::forget() {
  linear_rows_.reset();
  matrix_rows_.reset();
  quadratic_.clear();
  largest_b_.reset();
  largest_c_.reset();
}

template <class Real>
bool Reduction<Real>::is_negligible(Claim claim, const Real& violation) const {
  const bool of_b = (claim == Claim::primal_infeasible) != is_dual;
  return violation <= negligible_share * tolerance * (of_b ? b_unit_ : c_unit_);
}

template <class Real>
bool Reduction<Real>::is_decisive(Claim claim, const Real& gain) {
  const bool primal = claim == Claim::primal_infeasible;
  std::optional<Real>& largest = primal ? largest_b_ : largest_c_;
  if (!largest) largest = largest_magnitude(primal ? form.b.value : form.c);
  return gain > decisive_multiple * tolerance * (1 + *largest);
}

template <class Real>
StepPointer<Real> Reduction<Real>::conclude(Claim claim,
                                            const std::vector<std::pair<Index, Real>>& ray) {
  Point<Real> certificate;
  certificate.x.assign(form.variables(), Real(0));
  certificate.s.assign(form.rows(), Real(0));
  certificate.y.assign(form.rows(), Real(0));
  std::vector<Real>& listed = claim == Claim::primal_infeasible ? certificate.y : certificate.x;
  for (const auto& [i, value] : ray) listed[i] += value;
  for_each_entry(
      form.a, [&](Index i, Index k, const Real& a) { certificate.s[i] += a * certificate.x[k]; });
  if (claim == (is_dual ? Claim::primal_infeasible : Claim::dual_infeasible)) {
    return std::make_unique<Unbounded<Real>>(form, claim, std::move(certificate));
  }
  return std::make_unique<Infeasible<Real>>(form, claim, std::move(certificate));
}

#define INSTANTIATE(Real) template class Reduction<Real>;
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
