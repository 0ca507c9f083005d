// If column k is α times column j, the constraints see only xⱼ + αxₖ. With cₖ = αcⱼ, xₖ can go;
// with any other cost, trading one for the other is a ray.
#include "transform/parallel_columns.hpp"
#include "transform/restriction.hpp"
#include "transform/rules.hpp"

namespace symcone {
namespace {

template <class Real>
struct Merger {
  Index kept;
  Index dropped;
  Real ratio;
};

template <class Real>
class ParallelVariables : public Restriction<Real> {
 public:
  ParallelVariables(ConicForm<Real>& form, std::vector<bool> dropped,
                    std::vector<Merger<Real>> mergers)
      : Restriction<Real>({"removed", std::ssize(mergers), "duplicate variable"}, form,
                          RowSelection<Real>::of(form.cones, {}), std::move(dropped)),
        mergers_(std::move(mergers)) {}

  Claim undo(Claim claim, Point<Real>& point) const override {
    Restriction<Real>::undo(claim, point);
    share_among_twins(mergers_, point.x);
    return claim;
  }

  void forward(Point<Real>& point) const override {
    for (const Merger<Real>& m : mergers_) point.x[m.kept] += m.ratio * point.x[m.dropped];
    Restriction<Real>::forward(point);
  }

 private:
  std::vector<Merger<Real>> mergers_;
};

}  // namespace

template <class Real>
StepPointer<Real> remove_parallel_variables(Reduction<Real>& reduction) {
  ConicForm<Real>& form = reduction.form;
  // Before the choice of form, it only matters that the two triangles of a matrix become one.
  if (!reduction.form_is_chosen && reduction.matrix_rows().blocks().empty()) return nullptr;
  std::vector<Merger<Real>> mergers;
  std::vector<std::pair<Index, Real>> ray;
  for_each_parallel_group<Real>(form.a, [&](std::span<const Multiple<Real>> group) {
    // Keeping the longest column means that no dual residual grows.
    const Multiple<Real>* kept = nullptr;
    for (const Multiple<Real>& member : group) {
      if (reduction.is_quadratic(member.column)) continue;
      if (kept == nullptr || abs(member.ratio) > abs(kept->ratio)) kept = &member;
    }
    for (const Multiple<Real>& member : group) {
      if (&member == kept || reduction.is_quadratic(member.column)) continue;
      const Real ratio = member.ratio / kept->ratio;
      Real excess = form.c[member.column];
      subtract_cleanly(excess, Real(ratio * form.c[kept->column]));
      if (reduction.is_negligible(Claim::dual_infeasible, abs(excess))) {
        mergers.push_back({kept->column, member.column, ratio});
      } else if (reduction.is_decisive(Claim::dual_infeasible, abs(excess))) {
        const Real step(excess > 0 ? -1 : 1);
        ray = {{member.column, step}, {kept->column, -step * ratio}};
      }
    }
  });
  if (!ray.empty()) return reduction.conclude(Claim::dual_infeasible, ray);
  if (mergers.empty()) return nullptr;
  std::vector<bool> dropped(form.variables());
  for (const Merger<Real>& merger : mergers) dropped[merger.dropped] = true;
  return std::make_unique<ParallelVariables<Real>>(form, std::move(dropped), std::move(mergers));
}

#define INSTANTIATE(Real) template StepPointer<Real> remove_parallel_variables(Reduction<Real>&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
