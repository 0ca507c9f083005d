// If sᵢᵢ has no data, s ⪰ 0 makes row i of s zero. The multipliers of those equalities are row i
// of y, and yᵢᵢ, which appears in no equation, is as large as y ⪰ 0 needs.
#include "transform/face.hpp"
#include "transform/restriction.hpp"
#include "transform/rules.hpp"

namespace symcone {
namespace {

/// The share of the tolerance that is added to the diagonal of a singular y.
constexpr double perturbation_share = 1e-3;
/// The share that the rounding of a moderate lift may take.
constexpr double rounding_share = 0.7;

template <class Real>
struct ZeroRows {
  std::vector<Face> faces;
  std::vector<Index> equalities;
  SparseVector<Real> counted_b;  // times the multiplicities
  Real tolerance;
};

template <class Real>
class ZeroDiagonals : public Restriction<Real> {
 public:
  ZeroDiagonals(Index count, ConicForm<Real>& form, RowSelection<Real> selection,
                ZeroRows<Real> rows)
      : Restriction<Real>({"reduced a face of the slack by", count, "row", Effect::face}, form,
                          std::move(selection)),
        rows_(std::move(rows)) {}

  Claim undo(Claim claim, Point<Real>& point) const override {
    Restriction<Real>::undo(claim, point);
    if (claim == Claim::dual_infeasible) return claim;
    for (const Index row : rows_.equalities) point.y[row] /= 2;
    const Real unit = claim == Claim::solution ? Real(1) : gain(point.y);
    for (const Face& face : rows_.faces) complete(face, claim, unit, point);
    return claim;
  }

  void forward(Point<Real>& point) const override {
    for (const Index row : rows_.equalities) point.y[row] *= 2;
    Restriction<Real>::forward(point);
  }

 private:
  [[nodiscard]] Real gain(const std::vector<Real>& y) const {
    Real product(0);
    const SparseVector<Real>& b = rows_.counted_b;
    for (std::size_t e = 0; e < b.index.size(); ++e) product += b.value[e] * y[b.index[e]];
    return abs(product);
  }

  // The choices, in order: a definite y with a moderate lift; a y slightly outside the cone, if
  // that makes the lift moderate; a definite y with any lift, which Cholesky can still confirm.
  void complete(const Face& face, Claim claim, const Real& unit, Point<Real>& point) const {
    std::optional<std::vector<Real>> lift = diagonal_lift<Real>(face, point.y, Real(0));
    const auto is_moderate = [&](const std::optional<std::vector<Real>>& candidate) {
      return candidate &&
             epsilon<Real>() * largest_magnitude(*candidate) <= rounding_share * rows_.tolerance;
    };
    if (claim == Claim::solution && !is_moderate(lift)) {
      auto smaller = diagonal_lift<Real>(face, point.y, violation_share * rows_.tolerance);
      if (is_moderate(smaller)) lift = std::move(smaller);
    }
    if (!lift) {
      Real shift = claim == Claim::solution ? Real(perturbation_share * rows_.tolerance)
                                            : Real(ray_violation * unit);
      lift = search_diagonal_lift<Real>(face, point.y, shift);
      for (const Index i : face.kept) point.y[face.block.row(i, i)] += shift;
      for (Real& entry : *lift) entry += shift;
    }
    for (std::size_t q = 0; q < face.dropped.size(); ++q) {
      point.y[face.block.row(face.dropped[q], face.dropped[q])] = (*lift)[q] + unit;
    }
  }

  ZeroRows<Real> rows_;
};

/// Whether each node of a plain block has no diagonal entry in A. Empty if all have one.
std::vector<bool> constant_diagonals(const SparsePattern& a, const MatrixRows& matrices) {
  std::vector<bool> constant(matrices.nodes());
  Index count = 0;
  for (const MatrixBlock& block : matrices.blocks()) {
    if (!block.plain) continue;
    std::fill_n(constant.begin() + block.first_node, block.order, true);
    count += block.order;
  }
  for (auto row = a.index.begin(); count > 0 && row != a.index.end(); ++row) {
    const BlockEntry entry = matrices.locate(*row);
    if (entry.block == nullptr || entry.i != entry.j || !constant[entry.node_i()]) continue;
    constant[entry.node_i()] = false;
    --count;
  }
  if (count == 0) constant.clear();
  return constant;
}

/// The rows with data in the row of a `zero` node, ascending.
template <class Real>
std::vector<Index> forced_rows(const ConicForm<Real>& form, const MatrixRows& matrices,
                               const std::vector<bool>& zero) {
  std::vector<Index> forced;
  for (const std::vector<Index>* rows : {&form.a.index, &form.b.index}) {
    for (const Index row : *rows) {
      const BlockEntry entry = matrices.locate(row);
      if (entry.block == nullptr) continue;
      if (zero[entry.node_i()] || zero[entry.node_j()]) forced.push_back(row);
    }
  }
  std::ranges::sort(forced);
  forced.erase(std::unique(forced.begin(), forced.end()), forced.end());
  return forced;
}

}  // namespace

template <class Real>
StepPointer<Real> reduce_zero_diagonals(Reduction<Real>& reduction) {
  if (!reduction.facial_reduction) return nullptr;
  ConicForm<Real>& form = reduction.form;
  const MatrixRows& matrices = reduction.matrix_rows();
  std::vector<bool> zero = constant_diagonals(form.a, matrices);
  if (zero.empty()) return nullptr;
  for (std::size_t e = 0; e < form.b.index.size(); ++e) {
    const BlockEntry entry = matrices.locate(form.b.index[e]);
    if (entry.block == nullptr || entry.i != entry.j || !zero[entry.node_i()]) continue;
    if (reduction.is_decisive(Claim::primal_infeasible, -form.b.value[e])) {
      return reduction.conclude(Claim::primal_infeasible, {{form.b.index[e], Real(1)}});
    }
    zero[entry.node_i()] = false;
  }
  const Index count = std::ranges::count(zero, true);
  if (count == 0) return nullptr;

  RowSelection<Real> selection;
  ZeroRows<Real> rows{select_faces(form.cones, matrices, zero, {}, selection),
                      forced_rows(form, matrices, zero), form.b, reduction.tolerance};
  for (const Index row : rows.equalities) selection.add({ConeKind::zero, 1, Real(0)}, row);
  for (std::size_t e = 0; e < form.b.index.size(); ++e) {
    rows.counted_b.value[e] *= matrices.multiplicity(form.b.index[e]);
  }
  return std::make_unique<ZeroDiagonals<Real>>(count, form, std::move(selection), std::move(rows));
}

#define INSTANTIATE(Real) template StepPointer<Real> reduce_zero_diagonals(Reduction<Real>&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
