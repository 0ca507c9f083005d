// A variable is one-sided if its entries have one sign and lie in inequalities or on the diagonals
// of matrices. With no cost, equation k of A*y = c makes y zero on those rows (Zhu, Pataki and
// Tran-Dinh's Sieve-SDP), and a large enough xₖ satisfies them. With a cost that falls, it is a
// ray.
#include "transform/face.hpp"
#include "transform/restriction.hpp"
#include "transform/rules.hpp"

namespace symcone {
namespace {

template <class Real>
struct Loosened {
  std::vector<Index> variables;
  SparseMatrix<Real> columns;  // theirs; an index is a place in `rows`
  std::vector<Index> rows;     // ascending
  std::vector<Face> faces;
  Real room{0};  // that a solution leaves in the linear rows
  // The rest serves only faces.
  std::vector<Real> c;
  Real b_scale{1};
  Real tolerance{0};

  [[nodiscard]] Index place(Index row) const {
    return std::ranges::lower_bound(rows, row) - rows.begin();
  }
};

template <class Real>
class OneSidedVariables : public Restriction<Real> {
 public:
  OneSidedVariables(const Change& change, ConicForm<Real>& form, RowSelection<Real> selection,
                    std::vector<bool> dropped, Loosened<Real> loosened)
      : Restriction<Real>(change, form, std::move(selection), std::move(dropped)),
        loosened_(std::move(loosened)) {}

  Claim undo(Claim claim, Point<Real>& point) const override {
    Restriction<Real>::undo(claim, point);
    if (claim == Claim::primal_infeasible) return claim;
    std::vector<Real> missing = shortfalls(claim, point);
    const SparseMatrix<Real>& columns = loosened_.columns;
    for (Index j = 0; j < columns.cols(); ++j) {
      Real& x = point.x[loosened_.variables[j]];
      for (Index e = columns.start[j]; e < columns.start[j + 1]; ++e) {
        const Real& need = missing[columns.index[e]];
        if (need > x * columns.value[e]) x = need / columns.value[e];
      }
      for (Index e = columns.start[j]; e < columns.start[j + 1]; ++e) {
        point.s[loosened_.rows[columns.index[e]]] += x * columns.value[e];
        missing[columns.index[e]] -= x * columns.value[e];
      }
    }
    return claim;
  }

 private:
  /// By how much s must grow in each of the rows.
  [[nodiscard]] std::vector<Real> shortfalls(Claim claim, const Point<Real>& point) const {
    std::vector<Real> missing;
    const Real margin = claim == Claim::solution ? loosened_.room : Real(0);
    for (const Index row : loosened_.rows) missing.push_back(margin - point.s[row]);
    Real unit = loosened_.b_scale;
    if (claim == Claim::dual_infeasible) {
      unit = Real(0);
      for (std::size_t k = 0; k < loosened_.c.size(); ++k) unit -= loosened_.c[k] * point.x[k];
    }
    // It spares the undo of an earlier face a singular matrix. That undo squares it, so a solution
    // gets no more than its tolerance.
    const Real room =
        abs(unit) *
        (claim == Claim::solution ? Real(violation_share * loosened_.tolerance) : Real(1));
    for (const Face& face : loosened_.faces) {
      Real shift =
          abs(unit) * (claim == Claim::solution ? Real(violation_share * loosened_.tolerance)
                                                : Real(ray_violation));
      const std::vector<Real> lift = search_diagonal_lift<Real>(face, point.s, shift);
      for (std::size_t q = 0; q < lift.size(); ++q) {
        missing[loosened_.place(face.block.row(face.dropped[q], face.dropped[q]))] = lift[q] + room;
      }
    }
    return missing;
  }

  Loosened<Real> loosened_;
};

/// Whether moving xₖ in `direction` keeps every feasible point feasible, by the signs alone.
template <class Real>
bool only_loosens(Reduction<Real>& reduction, Index k, double direction) {
  const SparseMatrix<Real>& a = reduction.form.a;
  const bool on_matrices = reduction.facial_reduction && reduction.form_is_chosen;
  for (Index e = a.start[k]; e < a.start[k + 1]; ++e) {
    if (direction * a.value[e] < 0) return false;
    const BlockEntry entry = reduction.matrix_rows().locate(a.index[e]);
    if (entry.block != nullptr) {
      if (!on_matrices || !entry.block->plain || entry.i != entry.j) return false;
    } else {
      const LinearRows<Real>& linear = reduction.linear_rows();
      const Index r = linear.number(a.index[e]);
      if (r < 0 || linear.is_equality[r]) return false;
    }
  }
  return !reduction.is_quadratic(k);
}

template <class Real>
Loosened<Real> collect_columns(const SparseMatrix<Real>& a, std::vector<Index> variables) {
  Loosened<Real> loosened;
  SparseMatrix<Real>& columns = loosened.columns;
  for (const Index k : variables) {
    for (Index e = a.start[k]; e < a.start[k + 1]; ++e) {
      columns.index.push_back(a.index[e]);
      columns.value.push_back(a.value[e]);
    }
    columns.start.push_back(std::ssize(columns.index));
  }
  std::vector<Index>& rows = loosened.rows;
  rows = columns.index;
  std::ranges::sort(rows);
  rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
  for (Index& row : columns.index) row = loosened.place(row);
  loosened.variables = std::move(variables);
  return loosened;
}

template <class Real>
StepPointer<Real> remove(Reduction<Real>& reduction, std::vector<Index> variables) {
  ConicForm<Real>& form = reduction.form;
  const MatrixRows& matrices = reduction.matrix_rows();
  const LinearRows<Real>& linear = reduction.linear_rows();
  Change change{"removed", std::ssize(variables), "one-sided variable"};
  std::vector<bool> dropped(form.variables());
  for (const Index k : variables) dropped[k] = true;

  Loosened<Real> loosened = collect_columns(form.a, std::move(variables));
  if (reduction.seeks_interior(primal)) loosened.room = Real(1);
  std::vector<bool> dropped_nodes(matrices.nodes());
  std::vector<Fate> fates(linear.size(), Fate::keep);
  for (const Index row : loosened.rows) {
    if (const Index r = linear.number(row); r >= 0) {
      fates[r] = Fate::drop;
    } else {
      dropped_nodes[matrices.locate(row).node_i()] = true;
    }
  }
  RowSelection<Real> selection;
  loosened.faces = select_faces(form.cones, matrices, dropped_nodes, fates, selection);
  if (!loosened.faces.empty()) {
    change = {"reduced a face of the multiplier by", std::ranges::count(dropped_nodes, true), "row",
              Effect::face};
    loosened.c = form.c;
    loosened.b_scale = 1 + largest_magnitude(form.b.value);
    loosened.tolerance = reduction.tolerance;
  }
  return std::make_unique<OneSidedVariables<Real>>(change, form, std::move(selection),
                                                   std::move(dropped), std::move(loosened));
}

}  // namespace

template <class Real>
StepPointer<Real> remove_one_sided_variables(Reduction<Real>& reduction) {
  const ConicForm<Real>& form = reduction.form;
  const SparseMatrix<Real>& a = form.a;
  std::vector<Index> variables;
  for (Index k = 0; k < form.variables(); ++k) {
    const bool empty = a.start[k] == a.start[k + 1];
    const double direction = (empty ? form.c[k] < 0 : a.value[a.start[k]] > 0) ? 1 : -1;
    const Real gain = -direction * form.c[k];
    if (gain < 0 || !only_loosens(reduction, k, direction)) continue;
    if (gain == 0 || (empty && reduction.is_negligible(Claim::dual_infeasible, gain))) {
      variables.push_back(k);
    } else if (reduction.is_decisive(Claim::dual_infeasible, gain)) {
      return reduction.conclude(Claim::dual_infeasible, {{k, Real(direction)}});
    }
  }
  return variables.empty() ? nullptr : remove(reduction, std::move(variables));
}

#define INSTANTIATE(Real) template StepPointer<Real> remove_one_sided_variables(Reduction<Real>&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
