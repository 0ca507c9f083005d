// Whether a side is infeasible does not depend on its objective. Without that, the question is
// better conditioned, and presolve can remove what only the objective needed.
//
//     primal   is there an x with Ax + b ∈ K?
//     dual     is cᵀx − Σ trace sⱼ unbounded on s = Ax ∈ K, Px = 0, cᵀx ≤ 0?
//
// The sum is over the cones with a log-det weight. Without any, the last row is left out.
#include "linalg/compress.hpp"
#include "problem/rounded_data.hpp"
#include "transform/rules.hpp"

namespace symcone {
namespace {

template <class Real>
class RayProblem final : public Step<Real> {
 public:
  explicit RayProblem(Index rows) : Step<Real>({"asked only for a ray", 0, ""}), rows_(rows) {}

  Claim undo(Claim claim, Point<Real>& point) const override {
    point.s.resize(rows_);
    point.y.resize(rows_);
    return claim;
  }
  void forward(Point<Real>& /*point*/) const override {
    throw std::logic_error("the search for a ray starts from the data alone");
  }

 private:
  Index rows_;
};

template <class Real>
void ask_for_direction_of_descent(ConicForm<Real>& form) {
  const Index rows = form.rows();
  const Index m = form.variables();
  std::vector<bool> in_trace(rows);
  for_each_cone(form.cones, [&](const ConeBlock<Real>& cone, Index first) {
    for (Index i = 0; cone.weight > 0 && i < cone.size; ++i) {
      in_trace[first + (is_matrix(cone.kind) ? packed_index(i, i) : i)] = true;
    }
  });
  const bool weighted =
      std::ranges::any_of(form.cones, [](const auto& cone) { return cone.weight > 0; });
  const Index curvature_rows = form.p.nonzeros() > 0 ? m : 0;
  const Index cost_row = rows + curvature_rows;
  SparseMatrix<Real> a =
      gather_columns<Real>(cost_row + (weighted ? 1 : 0), m, [&](const auto& emit) {
        for_each_entry(form.a, emit);
        for_each_entry(form.p, [&](Index i, Index j, const Real& p) {
          emit(rows + i, j, p);
          if (i != j) emit(rows + j, i, p);
        });
        for (Index j = 0; weighted && j < m; ++j) emit(cost_row, j, Real(-form.c[j]));
      });
  tidy_columns(a);
  for_each_entry(form.a, [&](Index i, Index j, const Real& value) {
    if (in_trace[i]) form.c[j] -= value;
  });
  form.a = std::move(a);
  form.b = {};
  if (curvature_rows > 0) form.cones.push_back({ConeKind::zero, curvature_rows});
  if (weighted) form.cones.push_back({ConeKind::nonnegative, 1});
}

}  // namespace

template <class Real>
StepPointer<Real> ask_for_ray(ConicForm<Real>& form, Side infeasible) {
  auto step = std::make_unique<RayProblem<Real>>(form.rows());
  std::vector<Real>& costs = infeasible == dual ? form.c : form.b.value;
  const auto largest = static_cast<double>(largest_magnitude(costs));
  for (Real& cost : costs) {  // no ray should have to outweigh these
    if (looks_like_cancellation(static_cast<double>(cost), largest)) cost = Real(0);
  }
  sort_entries(form.b, form.rows());
  if (infeasible == dual) {
    ask_for_direction_of_descent(form);
  } else {
    std::ranges::fill(form.c, Real(0));
  }
  for (ConeBlock<Real>& cone : form.cones) cone.weight = Real(0);
  form.c0 = Real(0);
  std::ranges::fill(form.p.start, 0);
  form.p.index.clear();
  form.p.value.clear();
  return step;
}

#define INSTANTIATE(Real) template StepPointer<Real> ask_for_ray(ConicForm<Real>&, Side);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
