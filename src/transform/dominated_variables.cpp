// If xₖ can improve the objective until one inequality stops it, and loosens all others on the way,
// that inequality is active. Equation k of A*y = c gives its multiplier the right sign.
#include "transform/restriction.hpp"
#include "transform/rules.hpp"

namespace symcone {
namespace {

/// The linear row that alone stops xₖ in `direction`, if substitution could then use it; else −1.
template <class Real>
Index only_obstacle(const SparseMatrix<Real>& a, const LinearRows<Real>& linear, Index k,
                    double direction) {
  Index obstacle = -1;
  for (Index e = a.start[k]; e < a.start[k + 1]; ++e) {
    const Index r = linear.number(a.index[e]);
    if (r < 0 || linear.is_equality[r]) return -1;
    if (direction * a.value[e] > 0) continue;
    if (obstacle >= 0) return -1;
    obstacle = r;
  }
  const bool only_row = a.start[k + 1] - a.start[k] == 1;
  return obstacle >= 0 && (only_row || linear.length(obstacle) == 1) ? obstacle : -1;
}

}  // namespace

template <class Real>
StepPointer<Real> tighten_dominated_variables(Reduction<Real>& reduction) {
  ConicForm<Real>& form = reduction.form;
  const LinearRows<Real>& linear = reduction.linear_rows();
  if (linear.size() == 0 || reduction.seeks_interior(primal)) return nullptr;
  std::vector<Fate> fates(linear.size(), Fate::keep);
  Index count = 0;
  for (Index k = 0; k < form.variables(); ++k) {
    if (reduction.is_quadratic(k)) continue;
    Index obstacle = form.c[k] >= 0 ? only_obstacle(form.a, linear, k, -1) : -1;
    if (obstacle < 0 && form.c[k] <= 0) obstacle = only_obstacle(form.a, linear, k, 1);
    if (obstacle < 0 || fates[obstacle] == Fate::equality) continue;
    fates[obstacle] = Fate::equality;
    ++count;
  }
  if (count == 0) return nullptr;
  return std::make_unique<Restriction<Real>>(Change{"found", count, "dominated variable"}, form,
                                             RowSelection<Real>::of(form.cones, fates));
}

#define INSTANTIATE(Real) template StepPointer<Real> tighten_dominated_variables(Reduction<Real>&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
