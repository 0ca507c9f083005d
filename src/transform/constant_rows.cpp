// A linear row without variables holds always or never.
#include "transform/restriction.hpp"
#include "transform/rules.hpp"

namespace symcone {

template <class Real>
StepPointer<Real> remove_constant_rows(Reduction<Real>& reduction) {
  const LinearRows<Real>& linear = reduction.linear_rows();
  std::vector<Fate> fates(linear.size(), Fate::keep);
  Index count = 0;
  for (Index r = 0; r < linear.size(); ++r) {
    if (linear.length(r) > 0) continue;
    if (!linear.is_equality[r] && reduction.seeks_interior(dual)) continue;
    const Real& b = linear.b[r];
    const Real violation = linear.is_equality[r] ? Real(abs(b)) : Real(-b);
    if (reduction.is_negligible(Claim::primal_infeasible, violation)) {
      fates[r] = Fate::drop;
      ++count;
    } else if (reduction.is_decisive(Claim::primal_infeasible, violation)) {
      return reduction.conclude(Claim::primal_infeasible, {{linear.row[r], -1 / b}});
    }
  }
  if (count == 0) return nullptr;
  ConicForm<Real>& form = reduction.form;
  return std::make_unique<Restriction<Real>>(Change{"removed", count, "constant row"}, form,
                                             RowSelection<Real>::of(form.cones, fates));
}

#define INSTANTIATE(Real) template StepPointer<Real> remove_constant_rows(Reduction<Real>&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
