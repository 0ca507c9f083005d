// An equality is solved for one of its variables, and both go. No nonzeros are added if the row has
// one or two entries, or the variable appears nowhere else or in one entry of a matrix. No chosen
// row holds the variable of another, so all are substituted at once, as x = Tx + t. Equation k of
// Px + c = A*y then gives the row's multiplier.
#include "transform/substitution.hpp"

#include "linalg/compress.hpp"
#include "transform/restriction.hpp"
#include "transform/rules.hpp"

namespace symcone {
namespace {

/// A pivot is at least this share of its row's largest entry, which bounds the growth of errors.
constexpr double least_pivot_share = 0.01;
/// The row of a slack moves into its matrix and is added to no other, so its pivot may be smaller.
constexpr double least_slack_share = 1e-6;
/// Slacks are substituted if they are this share of the variables. A few would only put long rows
/// into a matrix.
constexpr double worthwhile_slacks = 0.1;

/// The largest entry of equality r whose variable is otherwise one entry of a matrix; −1 if none.
template <class Real>
Index slack_entry(Reduction<Real>& reduction, Index r) {
  const LinearRows<Real>& linear = reduction.linear_rows();
  if (!linear.is_equality[r] || linear.length(r) <= 2) return -1;
  const SparseMatrix<Real>& a = reduction.form.a;
  const SparseMatrix<Real>& row = linear.entries;
  Index best = -1;
  Real largest(0);
  for (Index e = row.start[r]; e < row.start[r + 1]; ++e) {
    largest = std::max<Real>(largest, abs(row.value[e]));
    const Index k = row.index[e];
    if (a.start[k + 1] - a.start[k] != 2 || reduction.is_quadratic(k)) continue;
    if (best >= 0 && abs(row.value[e]) <= abs(row.value[best])) continue;
    const Index other = a.index[a.start[k] + (a.index[a.start[k]] == linear.row[r] ? 1 : 0)];
    if (reduction.matrix_rows().locate(other).block != nullptr) best = e;
  }
  return best >= 0 && abs(row.value[best]) >= least_slack_share * largest ? best : -1;
}

template <class Real>
struct Pivot {
  Index variable;
  Index row;
  Real value;
  Real constant;  // its entry of t
  Real cost;
};

/// Each matrix has a column for each pivot.
template <class Real>
struct Eliminations {
  std::vector<Pivot<Real>> pivots;
  SparseMatrix<Real> terms;      // its row of T
  SparseMatrix<Real> adjoint;    // its column of A, times the multiplicities
  SparseMatrix<Real> curvature;  // its column of P
  std::vector<Index> pivot_of;   // per variable; −1 for none. Only while the form is changed.
};

template <class Real>
Real column_product(const SparseMatrix<Real>& matrix, Index j, const std::vector<Real>& v) {
  Real sum(0);
  for (Index e = matrix.start[j]; e < matrix.start[j + 1]; ++e) {
    sum += matrix.value[e] * v[matrix.index[e]];
  }
  return sum;
}

template <class Real>
class Substitution : public Restriction<Real> {
 public:
  Substitution(ConicForm<Real>& form, std::span<const Fate> fates, std::vector<bool> dropped,
               Eliminations<Real> eliminations)
      : Restriction<Real>({"substituted", std::ssize(eliminations.pivots), "variable"}, form,
                          RowSelection<Real>::of(form.cones, fates), std::move(dropped)),
        done_(std::move(eliminations)) {
    done_.pivot_of = std::vector<Index>();
  }

  Claim undo(Claim claim, Point<Real>& point) const override {
    Restriction<Real>::undo(claim, point);
    const bool solution = claim == Claim::solution;
    const Index count = std::ssize(done_.pivots);
    for (Index p = 0; p < count; ++p) {
      Real& x = point.x[done_.pivots[p].variable];
      x = column_product(done_.terms, p, point.x);
      if (solution) x += done_.pivots[p].constant;
    }
    for (Index p = 0; p < count; ++p) {
      const Pivot<Real>& pivot = done_.pivots[p];
      Real rest = -column_product(done_.adjoint, p, point.y);
      if (solution) rest += pivot.cost + column_product(done_.curvature, p, point.x);
      point.y[pivot.row] = rest / pivot.value;
    }
    return claim;
  }

 private:
  Eliminations<Real> done_;
};

template <class Real>
class PivotChooser {
 public:
  explicit PivotChooser(Reduction<Real>& reduction)
      : reduction_(reduction), a_(reduction.form.a), linear_(reduction.linear_rows()) {
    for_each_cone(reduction.form.cones, [&](const ConeBlock<Real>& cone, Index first) {
      if (!is_nonsymmetric(cone.kind)) return;
      in_nonsymmetric_.resize(a_.rows);
      std::fill_n(in_nonsymmetric_.begin() + first, cone.size, true);
    });
  }

  /// Fixed variables come first, since no other pivot should stand in their way.
  Eliminations<Real> choose() {
    takes_slacks_ =
        reduction_.form_is_chosen && !reduction_.is_dual && count_slack_equalities(reduction_) > 0;
    for (const bool fixed : {true, false}) {
      for (Index r = 0; r < linear_.size(); ++r) {
        if (!linear_.is_equality[r] || (linear_.length(r) == 1) != fixed) continue;
        if (const Index e = best_entry(r); e >= 0) take(r, e);
      }
    }
    return std::move(chosen_);
  }

 private:
  [[nodiscard]] Index column_length(Index k) const { return a_.start[k + 1] - a_.start[k]; }

  /// Whether equality r only says that two variables are the same.
  [[nodiscard]] bool is_copy(Index r) const {
    const Real* const value = &linear_.entries.value[linear_.entries.start[r]];
    return linear_.length(r) == 2 && linear_.b[r] == 0 && value[0] == -value[1];
  }

  bool is_candidate(Index k, Index r) {
    if (!in_use_.empty() && in_use_[k]) return false;
    if (is_nonsymmetric_slack(k)) return true;
    if (linear_.length(r) > 2) return column_length(k) == 1 && !reduction_.is_quadratic(k);
    return reduction_.form_is_chosen || is_copy(r) ||
           std::none_of(a_.index.begin() + a_.start[k], a_.index.begin() + a_.start[k + 1],
                        [&](Index row) { return linear_.number(row) < 0 && has_one_entry(row); });
  }

  /// Then the row's cone holds that variable, which the dual form can make use of.
  bool has_one_entry(Index row) {
    if (entries_.empty()) entries_ = row_lengths_up_to_two(a_);
    return entries_[row] == 1;
  }

  /// Whether a variable of an equality is otherwise one entry of an exponential or power cone.
  bool is_nonsymmetric_slack(Index k) {
    if (in_nonsymmetric_.empty() || column_length(k) != 2 || reduction_.is_quadratic(k))
      return false;
    return in_nonsymmetric_[a_.index[a_.start[k]]] || in_nonsymmetric_[a_.index[a_.start[k] + 1]];
  }

  /// The entry of row r with the shortest column among the stable candidates; −1 if none.
  Index best_entry(Index r) {
    const SparseMatrix<Real>& row = linear_.entries;
    Real largest(0);
    for (Index e = row.start[r]; e < row.start[r + 1]; ++e) {
      if (!chosen_.pivot_of.empty() && chosen_.pivot_of[row.index[e]] >= 0) return -1;
      largest = std::max<Real>(largest, abs(row.value[e]));
    }
    Index best = -1;
    for (Index e = row.start[r]; e < row.start[r + 1]; ++e) {
      const Index k = row.index[e];
      if (abs(row.value[e]) < least_pivot_share * largest) continue;
      if (best >= 0 && column_length(k) >= column_length(row.index[best])) continue;
      if (is_candidate(k, r)) best = e;
    }
    return best < 0 && takes_slacks_ ? slack_entry(reduction_, r) : best;
  }

  void take(Index r, Index pivot_entry) {
    const SparseMatrix<Real>& row = linear_.entries;
    const Index k = row.index[pivot_entry];
    const Real& value = row.value[pivot_entry];
    in_use_.resize(a_.cols());
    chosen_.pivot_of.resize(a_.cols(), -1);
    chosen_.pivot_of[k] = std::ssize(chosen_.pivots);
    chosen_.pivots.push_back(
        {k, linear_.row[r], value, -linear_.b[r] / value, reduction_.form.c[k]});
    for (Index e = row.start[r]; e < row.start[r + 1]; ++e) {
      in_use_[row.index[e]] = true;
      if (e == pivot_entry) continue;
      chosen_.terms.index.push_back(row.index[e]);
      chosen_.terms.value.push_back(-row.value[e] / value);
    }
    chosen_.terms.start.push_back(std::ssize(chosen_.terms.index));
    for (Index e = a_.start[k]; e < a_.start[k + 1]; ++e) {
      if (a_.index[e] == linear_.row[r]) continue;
      chosen_.adjoint.index.push_back(a_.index[e]);
      chosen_.adjoint.value.push_back(reduction_.matrix_rows().multiplicity(a_.index[e]) *
                                      a_.value[e]);
    }
    chosen_.adjoint.start.push_back(std::ssize(chosen_.adjoint.index));
  }

  Reduction<Real>& reduction_;
  const SparseMatrix<Real>& a_;
  const LinearRows<Real>& linear_;
  std::vector<bool> in_use_;           // appears in a chosen row
  std::vector<std::uint8_t> entries_;  // of each row, counted up to 2; on demand
  bool takes_slacks_ = false;
  Eliminations<Real> chosen_;
  std::vector<bool> in_nonsymmetric_;  // per row; empty without such cones
};

/// Calls visit(j, factor) for each term of xₖ in the variables that stay.
template <class Real, class Visit>
void for_each_term(const Eliminations<Real>& chosen, Index k, const Visit& visit) {
  const Index p = chosen.pivot_of[k];
  if (p < 0) return visit(k, Real(1));
  const SparseMatrix<Real>& terms = chosen.terms;
  for (Index e = terms.start[p]; e < terms.start[p + 1]; ++e) visit(terms.index[e], terms.value[e]);
}

/// A becomes AT and b becomes b + At, but for the chosen rows, which are about to go.
template <class Real>
void substitute_in_constraints(const Eliminations<Real>& chosen, ConicForm<Real>& form) {
  SparseMatrix<Real> b = gather_columns<Real>(form.rows(), 1, [&](const auto& emit) {
    for (std::size_t e = 0; e < form.b.index.size(); ++e) emit(form.b.index[e], 0, form.b.value[e]);
    for (const Pivot<Real>& pivot : chosen.pivots) {
      if (pivot.constant == 0) continue;
      for (Index e = form.a.start[pivot.variable]; e < form.a.start[pivot.variable + 1]; ++e) {
        emit(form.a.index[e], 0, Real(form.a.value[e] * pivot.constant));
      }
    }
  });
  tidy_columns(b, rounding_noise<Real>());
  form.b = only_column(std::move(b));

  if (chosen.terms.nonzeros() == 0) return;
  form.a = gather_columns<Real>(form.rows(), form.variables(), [&](const auto& emit) {
    for_each_entry(form.a, [&](Index i, Index k, const Real& a) {
      if (const Index p = chosen.pivot_of[k]; p >= 0 && chosen.pivots[p].row == i) return;
      for_each_term(chosen, k, [&](Index j, const Real& factor) { emit(i, j, Real(a * factor)); });
    });
  });
  tidy_columns(form.a, rounding_noise<Real>());
}

/// P becomes TᵀPT, c becomes Tᵀ(c + Pt), and c₀ gains cᵀt + ½ tᵀPt.
template <class Real>
void substitute_in_objective(Eliminations<Real>& chosen, ConicForm<Real>& form) {
  const auto for_both_triangles = [&](const auto& visit) {
    for_each_entry(form.p, [&](Index i, Index j, const Real& value) {
      visit(i, j, value);
      if (i != j) visit(j, i, value);
    });
  };
  const Index variables = form.variables();
  const Index count = std::ssize(chosen.pivots);
  chosen.curvature = gather_columns<Real>(variables, count, [&](const auto& emit) {
    for_both_triangles([&](Index i, Index j, const Real& value) {
      if (chosen.pivot_of[j] >= 0) emit(i, chosen.pivot_of[j], value);
    });
  });
  for_each_entry(chosen.curvature, [&](Index i, Index p, const Real& value) {
    subtract_cleanly(form.c[i], Real(-value * chosen.pivots[p].constant));
  });
  for (const Pivot<Real>& pivot : chosen.pivots) {
    const Real cost = form.c[pivot.variable];
    form.c0 += (pivot.cost + cost) / 2 * pivot.constant;
    for_each_term(chosen, pivot.variable, [&](Index j, const Real& factor) {
      subtract_cleanly(form.c[j], Real(-cost * factor));
    });
  }

  if (chosen.curvature.nonzeros() == 0) return;
  form.p = gather_columns<Real>(variables, variables, [&](const auto& emit) {
    for_both_triangles([&](Index i, Index j, const Real& value) {
      for_each_term(chosen, i, [&](Index row, const Real& left) {
        for_each_term(chosen, j, [&](Index column, const Real& right) {
          if (row <= column) emit(row, column, Real(left * value * right));
        });
      });
    });
  });
  tidy_columns(form.p, rounding_noise<Real>());
}

}  // namespace

template <class Real>
Index count_slack_equalities(Reduction<Real>& reduction) {
  if (reduction.matrix_rows().blocks().empty()) return 0;
  Index count = 0;
  for (Index r = 0; r < reduction.linear_rows().size(); ++r) {
    if (slack_entry(reduction, r) >= 0) ++count;
  }
  const auto variables = static_cast<double>(reduction.form.variables());
  return static_cast<double>(count) >= worthwhile_slacks * variables ? count : 0;
}

template <class Real>
StepPointer<Real> substitute_variables(Reduction<Real>& reduction) {
  Eliminations<Real> chosen = PivotChooser<Real>(reduction).choose();
  if (chosen.pivots.empty()) return nullptr;
  ConicForm<Real>& form = reduction.form;
  const LinearRows<Real>& linear = reduction.linear_rows();
  std::vector<Fate> fates(linear.size(), Fate::keep);
  std::vector<bool> dropped(form.variables());
  for (const Pivot<Real>& pivot : chosen.pivots) {
    fates[linear.number(pivot.row)] = Fate::drop;
    dropped[pivot.variable] = true;
  }
  substitute_in_constraints(chosen, form);
  substitute_in_objective(chosen, form);
  return std::make_unique<Substitution<Real>>(form, fates, std::move(dropped), std::move(chosen));
}

#define INSTANTIATE(Real)                                  \
  template Index count_slack_equalities(Reduction<Real>&); \
  template StepPointer<Real> substitute_variables(Reduction<Real>&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
