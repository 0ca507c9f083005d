// The dual of a ConicForm, as a ConicForm:
//
//     minimise    ½ uᵀPu + ⟨b, y⟩ − c₀ − Σ w (log det y + ν − ν log w)
//     subject to  A*y = c + Pu,  y ∈ K*,
//
// where u has the variables that P involves. A row whose only entry is d·xₖ can be the pivot of xₖ:
// equation k is solved for that row's y. The y of the other rows and u are the dual's variables,
// and the equations of the variables without a pivot are its equalities. A cone of pivots is a
// variable cone, and costs the dual's Newton system nothing.
#include "linalg/compress.hpp"
#include "transform/row_selection.hpp"
#include "transform/rules.hpp"
#include "transform/schur_cliques.hpp"
#include "transform/substitution.hpp"

namespace symcone {
namespace {

/// An equality borders the Newton system and makes it indefinite, so it counts as two variables.
constexpr double equality_cost = 2;
/// Sparsity can outweigh a small difference in order, so the dual must be clearly smaller.
constexpr double required_ratio = 0.8;
/// Where the dual is known to be far sparser, it may be this much larger.
constexpr double sparser_ratio = 3;
/// x = (s − b)/d loses as many digits as |b/d| has. A bound further off than this is no pivot.
constexpr double largest_shift = 1e6;

/// In ascending order of what it saves to have the row as a pivot.
enum class RowKind : std::uint8_t { equality, orthant, second_order, matrix };

RowKind row_kind(ConeKind kind) {
  switch (traits(kind).shape) {
    case ConeShape::separable:
      break;
    case ConeShape::lorentz:
    case ConeShape::nonsymmetric:
      return RowKind::second_order;
    case ConeShape::matrix:
      return RowKind::matrix;
  }
  return kind == ConeKind::zero ? RowKind::equality : RowKind::orthant;
}

template <class Real>
struct Pivot {
  Index row = -1;  // none
  Real d{1};
  Real b{0};
};

template <class Real>
struct Choice {
  std::vector<Pivot<Real>> pivots;  // per variable
  std::vector<Real> b;              // per row
  Index pivot_count = 0;
  Index bounds = 0;  // further bounds, whose dual variables a sparse factorisation takes for free
  bool has_matrix_pivots = false;
  std::vector<Index> quadratic;  // the variables that P involves
};

template <class Real>
std::vector<RowKind> row_kinds(const ConicForm<Real>& form) {
  std::vector<RowKind> kinds;
  kinds.reserve(form.rows());
  for (const ConeBlock<Real>& cone : form.cones) {
    kinds.insert(kinds.end(), cone.dimension(), row_kind(cone.kind));
  }
  return kinds;
}

template <class Real>
Choice<Real> choose_pivots(const ConicForm<Real>& form) {
  const SparseMatrix<Real>& a = form.a;
  const std::vector<RowKind> kind = row_kinds(form);
  const std::vector<std::uint8_t> length = row_lengths_up_to_two(a);

  Choice<Real> choice;
  choice.pivots.resize(form.variables());
  choice.b.assign(form.rows(), Real(0));
  for (std::size_t e = 0; e < form.b.index.size(); ++e) choice.b[form.b.index[e]] = form.b.value[e];

  for (Index k = 0; k < form.variables(); ++k) {
    Pivot<Real>& pivot = choice.pivots[k];
    RowKind best = RowKind::equality;
    Real best_shift(0);
    Index bounds = 0;
    for (Index e = a.start[k]; e < a.start[k + 1]; ++e) {
      const Index i = a.index[e];
      if (length[i] != 1 || kind[i] == RowKind::equality) continue;
      if (kind[i] == RowKind::orthant) ++bounds;
      const Real shift = abs(choice.b[i] / a.value[e]);
      if (shift > largest_shift || kind[i] < best) continue;
      if (kind[i] == best && shift >= best_shift) continue;
      pivot = {i, a.value[e], choice.b[i]};
      best = kind[i];
      best_shift = shift;
    }
    if (pivot.row >= 0) ++choice.pivot_count;
    if (best == RowKind::matrix) choice.has_matrix_pivots = true;
    if (best != RowKind::matrix) choice.bounds += best == RowKind::orthant ? bounds - 1 : bounds;
  }
  return choice;
}

/// Substitution will remove each of these and a variable with it, but only from the primal form.
template <class Real>
double substitutable_equalities(Reduction<Real>& reduction) {
  if (!reduction.reduces) return 0;
  const LinearRows<Real>& linear = reduction.linear_rows();
  Index count = count_slack_equalities(reduction);
  for (Index r = 0; r < linear.size(); ++r) {
    if (linear.is_equality[r] && (linear.length(r) == 1 || linear.length(r) == 2)) ++count;
  }
  return static_cast<double>(count);
}

template <class Real>
class Dualization : public Step<Real> {
 public:
  Dualization(ConicForm<Real>& form, Choice<Real> choice)
      : Step<Real>({"took the dual form", 0, "", Effect::dual}),
        old_rows_(form.rows()),
        pivots_(std::move(choice.pivots)),
        quadratic_(std::move(choice.quadratic)) {
    for_each_cone(form.cones, [&](const ConeBlock<Real>& cone, Index first) {
      if (cone.kind != ConeKind::zero) conic_rows_.add(cone, first);
    });
    const std::vector<Index> variable_of = number_variables(form);
    form = dual_of(form, choice.b, variable_of);
  }

  Claim undo(Claim claim, Point<Real>& point) const override {
    Point<Real> primal;
    primal.s = conic_rows_.scatter(point.y, old_rows_);
    primal.y = conic_rows_.scatter(point.s, old_rows_);
    for (std::size_t v = 0; v < variables_.size(); ++v) {
      if (variables_[v].is_linear) primal.y[variables_[v].row] = point.x[v];
    }
    primal.x.reserve(pivots_.size());
    Index equality = conic_rows_.rows();
    for (const Pivot<Real>& pivot : pivots_) {
      if (pivot.row < 0) {
        primal.x.push_back(point.y[equality++]);
      } else {
        const Real& s = primal.s[pivot.row];
        primal.x.push_back((claim == Claim::solution ? Real(s - pivot.b) : s) / pivot.d);
      }
    }
    point = std::move(primal);
    if (claim == Claim::solution) return claim;
    return claim == Claim::primal_infeasible ? Claim::dual_infeasible : Claim::primal_infeasible;
  }

  void forward(Point<Real>& point) const override {
    Point<Real> dual{{}, conic_rows_.gather(point.y), conic_rows_.gather(point.s)};
    for (const Variable& variable : variables_) dual.x.push_back(point.y[variable.row]);
    for (const Index k : quadratic_) dual.x.push_back(point.x[k]);
    for (std::size_t k = 0; k < pivots_.size(); ++k) {
      if (pivots_[k].row >= 0) continue;
      dual.s.push_back(Real(0));
      dual.y.push_back(point.x[k]);
    }
    point = std::move(dual);
  }

 private:
  struct Variable {
    Index row;
    bool is_linear;  // any other's y is read from the dual's slack, which is inside the cone
  };

  /// Returns the dual variable of each row; −1 for a pivot.
  std::vector<Index> number_variables(const ConicForm<Real>& form) {
    std::vector<Index> variable_of(old_rows_, 0);
    for (const Pivot<Real>& pivot : pivots_) {
      if (pivot.row >= 0) variable_of[pivot.row] = -1;
    }
    for_each_cone(form.cones, [&](const ConeBlock<Real>& cone, Index first) {
      for (Index i = first, end = first + cone.dimension(); i < end; ++i) {
        if (variable_of[i] < 0) continue;
        variable_of[i] = std::ssize(variables_);
        variables_.push_back({i, is_linear(cone)});
      }
    });
    return variable_of;
  }

  ConicForm<Real> dual_of(const ConicForm<Real>& form, const std::vector<Real>& b,
                          const std::vector<Index>& variable_of) {
    const std::vector<std::uint8_t> multiplicity = multiplicities(form.cones);
    const auto counted = [&](Index i) { return static_cast<double>(multiplicity[i]); };
    const std::vector<Index> new_row = conic_rows_.new_rows(old_rows_);
    const Index variables = std::ssize(variables_);
    const Index equalities = form.variables() - (old_rows_ - variables);
    const Index rows = conic_rows_.rows() + equalities;
    const Index columns = variables + std::ssize(quadratic_);
    const SparseMatrix<Real> curvature = curvature_of(form.p, columns);

    // Calls visit(k, row, divisor): that row of the dual is (cₖ + (Pu)ₖ − Σᵢ aᵢₖ yᵢ) / divisor.
    const auto for_each_equation = [&](const auto& visit) {
      Index equality = conic_rows_.rows();
      for (Index k = 0; k < form.variables(); ++k) {
        const Pivot<Real>& pivot = pivots_[k];
        const bool solved = pivot.row >= 0;
        visit(k, solved ? new_row[pivot.row] : equality++,
              solved ? Real(counted(pivot.row) * pivot.d) : Real(1));
      }
    };

    ConicForm<Real> dual;
    dual.cones = conic_rows_.take_cones();
    for (ConeBlock<Real>& cone : dual.cones) cone.kind = traits(cone.kind).dual;
    if (equalities > 0) dual.cones.push_back({ConeKind::zero, equalities, Real(0)});
    dual.a = gather_columns<Real>(rows, columns, [&](const auto& emit) {
      for (Index v = 0; v < variables; ++v) {
        if (const Index row = new_row[variables_[v].row]; row >= 0) emit(row, v, Real(1));
      }
      for_each_equation([&](Index k, Index row, const Real& divisor) {
        for (Index e = form.a.start[k]; e < form.a.start[k + 1]; ++e) {
          const Index i = form.a.index[e];
          if (variable_of[i] < 0) continue;
          emit(row, variable_of[i], Real(-counted(i) * form.a.value[e] / divisor));
        }
        for (Index e = curvature.start[k]; e < curvature.start[k + 1]; ++e) {
          emit(row, curvature.index[e], Real(curvature.value[e] / divisor));
        }
      });
    });
    tidy_columns(dual.a);
    SparseMatrix<Real> constant = gather_columns<Real>(rows, 1, [&](const auto& emit) {
      for_each_equation([&](Index k, Index row, const Real& divisor) {
        if (form.c[k] != 0) emit(row, 0, Real(form.c[k] / divisor));
      });
    });
    tidy_columns(constant);
    dual.b = only_column(std::move(constant));
    set_objective(form, b, variable_of, dual);
    for (Index v = 0; v < variables; ++v) dual.c[v] *= counted(variables_[v].row);
    dual.c.resize(columns, Real(0));
    for_each_entry(curvature, [&](Index u, Index k, const Real& value) {
      subtract_cleanly(dual.c[u], Real(-pivots_[k].b / pivots_[k].d * value));
    });
    dual.p = gather_columns<Real>(columns, columns, [&](const auto& emit) {
      for_each_entry(form.p,
                     [&](Index i, Index j, const Real& value) { emit(u_of(i), u_of(j), value); });
    });
    return dual;
  }

  [[nodiscard]] Index u_of(Index k) const {
    return std::ssize(variables_) + (std::ranges::lower_bound(quadratic_, k) - quadratic_.begin());
  }

  /// Both triangles of P, with the dual's variables as its rows.
  [[nodiscard]] SparseMatrix<Real> curvature_of(const SparseMatrix<Real>& p, Index rows) const {
    return gather_columns<Real>(rows, p.cols(), [&](const auto& emit) {
      for_each_entry(p, [&](Index i, Index j, const Real& value) {
        emit(u_of(i), j, value);
        if (i != j) emit(u_of(j), i, value);
      });
    });
  }

  /// Leaves out the multiplicities of the dual's variables.
  void set_objective(const ConicForm<Real>& form, const std::vector<Real>& b,
                     const std::vector<Index>& variable_of, ConicForm<Real>& dual) const {
    for (const Variable& variable : variables_) dual.c.push_back(b[variable.row]);
    dual.c0 = -form.c0;
    for (Index k = 0; k < form.variables(); ++k) {
      if (pivots_[k].b == 0) continue;
      const Real shift = pivots_[k].b / pivots_[k].d;
      dual.c0 += shift * form.c[k];
      for (Index e = form.a.start[k]; e < form.a.start[k + 1]; ++e) {
        const Index v = variable_of[form.a.index[e]];
        if (v >= 0) subtract_cleanly(dual.c[v], Real(shift * form.a.value[e]));
      }
    }
    for (const ConeBlock<Real>& cone : form.cones) {
      if (cone.weight == 0) continue;
      dual.c0 -= static_cast<double>(cone.size) * cone.weight * (1 - log(cone.weight));
    }
  }

  Index old_rows_;
  std::vector<Pivot<Real>> pivots_;
  std::vector<Index> quadratic_;
  std::vector<Variable> variables_;
  RowSelection<Real> conic_rows_;
};

}  // namespace

template <class Real>
StepPointer<Real> choose_form(Reduction<Real>& reduction) {
  ConicForm<Real>& form = reduction.form;
  // The dual of a cone on a pattern is no cone of ours.
  if (has_patterns(form)) return nullptr;
  const auto variables = static_cast<double>(form.variables());
  double equalities = 0;
  double orthant_rows = 0;
  for (const ConeBlock<Real>& cone : form.cones) {
    if (cone.kind == ConeKind::zero) equalities += static_cast<double>(cone.size);
    if (cone.kind == ConeKind::nonnegative) orthant_rows += static_cast<double>(cone.size);
  }
  const double primal_order = variables + equality_cost * equalities;
  const auto dual_order = [&](double pivots, double bounds) {
    return static_cast<double>(form.rows()) - pivots - bounds +
           equality_cost * (variables - pivots);
  };
  const double least_order = dual_order(variables, orthant_rows);
  if (least_order >= sparser_ratio * primal_order) return nullptr;
  const bool sparser = dual_has_smaller_cliques(form.a, reduction.matrix_rows());
  const double largest_order = (sparser ? sparser_ratio : required_ratio) * primal_order;
  if (least_order >= largest_order) return nullptr;

  // Without a matrix variable, a sparse factorisation of the primal finds the same eliminations.
  const bool is_quadratic = form.p.nonzeros() > 0;
  if (is_quadratic && reduction.matrix_rows().blocks().empty()) return nullptr;

  Choice<Real> choice = choose_pivots(form);
  if (is_quadratic && !choice.has_matrix_pivots) return nullptr;
  for (Index k = 0; is_quadratic && k < form.variables(); ++k) {
    if (reduction.is_quadratic(k)) choice.quadratic.push_back(k);
  }
  const double order =
      dual_order(static_cast<double>(choice.pivot_count), static_cast<double>(choice.bounds)) +
      static_cast<double>(choice.quadratic.size());
  if (choice.pivot_count == 0 || order >= largest_order) return nullptr;
  const double substituted_order =
      primal_order - (1 + equality_cost) * substitutable_equalities(reduction);
  if (!sparser && substituted_order < required_ratio * order) return nullptr;
  return std::make_unique<Dualization<Real>>(form, std::move(choice));
}

#define INSTANTIATE(Real) template StepPointer<Real> choose_form(Reduction<Real>&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
