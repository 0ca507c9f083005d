// Modelling tools write ‖Fx − g‖² with a variable r and the equalities r = Fx − g. Eliminating
// those from the Newton system forms FᵀF in every iteration, and substituting r forms it once.
#include "linalg/compress.hpp"
#include "linalg/dense.hpp"
#include "transform/native_forms.hpp"
#include "transform/restriction.hpp"

namespace symcone {
namespace {

/// F is held dense, so this share of it must be nonzero.
constexpr double least_density = 0.25;
/// A smaller F costs an iteration too little to give up its better condition.
constexpr double least_entries = 2000;
/// FᵀF has the square of F's condition. No Cholesky pivot may lose more than this of its diagonal.
constexpr double least_relative_pivot = 1e-6;

/// The equality  entry · xₖ + (its other terms) + b = 0  for a variable with the cost
/// ½ root² xₖ² + cost · xₖ.
template <class Real>
struct Residual {
  Index variable;
  Index row;
  Real entry;
  Real root;
  Real cost;
  Real constant{0};  // root · xₖ where the other variables are zero
};

template <class Real>
struct Squares {
  std::vector<Residual<Real>> residuals;
  std::vector<Index> variables;  // the others in those rows, ascending
  Matrix<Real> terms;  // a row for each of those; column r gives root · xₖ of residual r
};

template <class Real>
class CondensedSquares : public Restriction<Real> {
 public:
  CondensedSquares(ConicForm<Real>& form, RowSelection<Real> selection, std::vector<bool> dropped,
                   Squares<Real> squares)
      : Restriction<Real>({"condensed", std::ssize(squares.residuals), "squared residual"}, form,
                          std::move(selection), std::move(dropped)),
        squares_(std::move(squares)) {}

  Claim undo(Claim claim, Point<Real>& point) const override {
    Restriction<Real>::undo(claim, point);
    const auto& [residuals, variables, terms] = squares_;
    for (Index r = 0; r < std::ssize(residuals); ++r) {
      const Residual<Real>& residual = residuals[r];
      Real scaled = claim == Claim::solution ? residual.constant : Real(0);
      for (Index j = 0; j < terms.rows(); ++j) scaled += terms(j, r) * point.x[variables[j]];
      point.x[residual.variable] = scaled / residual.root;
      if (claim != Claim::solution) continue;
      point.y[residual.row] = (residual.root * scaled + residual.cost) / residual.entry;
    }
    return claim;
  }

 private:
  Squares<Real> squares_;
};

/// The variables that are in one equality alone, and whose square is their only part of P. Of
/// those, the ones with long rows. `residual_of` receives their number for each row, or −1.
template <class Real>
std::vector<Residual<Real>> find_residuals(const ConicForm<Real>& form,
                                           std::vector<Index>& residual_of) {
  const SparseMatrix<Real>& a = form.a;
  std::vector<Real> square(form.variables(), Real(0));
  std::vector<bool> coupled(form.variables());
  for_each_entry(form.p, [&](Index i, Index j, const Real& value) {
    if (i == j) square[i] = value;
    if (i != j) coupled[i] = coupled[j] = true;
  });
  std::vector<bool> is_equality;
  for (const auto& cone : form.cones) {
    is_equality.insert(is_equality.end(), cone.dimension(), cone.kind == ConeKind::zero);
  }
  std::vector<Residual<Real>> found;
  for (Index k = 0; k < form.variables(); ++k) {
    const Index e = a.start[k];
    if (a.start[k + 1] != e + 1 || coupled[k] || !(square[k] > 0)) continue;
    if (!is_equality[a.index[e]]) continue;
    is_equality[a.index[e]] = false;
    found.push_back({k, a.index[e], a.value[e], sqrt(square[k]), form.c[k]});
  }
  if (found.empty()) return found;

  std::vector<Index> length(form.rows(), 0);
  for (const Index row : a.index) ++length[row];
  Index longest = 0;
  for (const auto& residual : found) longest = std::max(longest, length[residual.row]);
  std::erase_if(found, [&](const auto& residual) {
    return static_cast<double>(length[residual.row]) < least_density * static_cast<double>(longest);
  });
  residual_of.assign(form.rows(), -1);
  for (Index r = 0; r < std::ssize(found); ++r) residual_of[found[r].row] = r;
  return found;
}

/// Fills in F, unless it is small, sparse or wide.
template <class Real>
bool gather_terms(const ConicForm<Real>& form, const std::vector<Index>& residual_of,
                  const std::vector<bool>& dropped, Squares<Real>& squares) {
  const SparseMatrix<Real>& a = form.a;
  auto& [residuals, variables, terms] = squares;
  double entries = 0;
  for_each_entry(a, [&](Index row, Index k, const Real& /*value*/) {
    if (residual_of[row] < 0 || dropped[k]) return;
    if (squares.variables.empty() || squares.variables.back() != k) squares.variables.push_back(k);
    ++entries;
  });
  const Index n = std::ssize(variables);
  const Index count = std::ssize(residuals);
  if (count < n ||
      entries < std::max(least_entries, least_density * static_cast<double>(n * count)))
    return false;

  std::vector<Real> factor;
  for (const auto& residual : residuals) factor.push_back(-residual.root / residual.entry);
  terms = Matrix<Real>(n, count);
  for (Index j = 0; j < n; ++j) {
    for (Index e = a.start[variables[j]]; e < a.start[variables[j] + 1]; ++e) {
      if (const Index r = residual_of[a.index[e]]; r >= 0) terms(j, r) = factor[r] * a.value[e];
    }
  }
  for (std::size_t e = 0; e < form.b.index.size(); ++e) {
    const Index r = residual_of[form.b.index[e]];
    if (r >= 0) residuals[r].constant = factor[r] * form.b.value[e];
  }
  return true;
}

template <class Real>
bool is_well_conditioned(const Matrix<Real>& gram) {
  Matrix<Real> lower = gram;
  if (!cholesky(lower.view())) return false;
  for (Index j = 0; j < gram.rows(); ++j) {
    if (!(lower(j, j) * lower(j, j) >= least_relative_pivot * gram(j, j))) return false;
  }
  return true;
}

template <class Real>
void add_to_objective(const Squares<Real>& squares, const Matrix<Real>& gram,
                      ConicForm<Real>& form) {
  const std::vector<Index>& variables = squares.variables;
  for (Index r = 0; r < std::ssize(squares.residuals); ++r) {
    const Residual<Real>& residual = squares.residuals[r];
    const Real linear = residual.cost / residual.root;
    form.c0 += (residual.constant / 2 + linear) * residual.constant;
    const Real slope = residual.constant + linear;
    for (Index j = 0; j < gram.rows(); ++j) form.c[variables[j]] += slope * squares.terms(j, r);
  }
  form.p = gather_columns<Real>(form.variables(), form.variables(), [&](const auto& emit) {
    for_each_entry(form.p, emit);
    for (Index j = 0; j < gram.rows(); ++j) {
      for (Index i = j; i < gram.rows(); ++i) emit(variables[j], variables[i], gram(i, j));
    }
  });
  tidy_columns(form.p);
}

}  // namespace

template <class Real>
StepPointer<Real> condense_squares(Reduction<Real>& reduction) {
  ConicForm<Real>& form = reduction.form;
  if (form.p.nonzeros() == 0 || static_cast<double>(form.a.nonzeros()) < least_entries) {
    return nullptr;
  }
  std::vector<Index> residual_of;
  Squares<Real> squares{find_residuals(form, residual_of), {}, {}};
  if (squares.residuals.empty()) return nullptr;
  std::vector<bool> dropped(form.variables());
  for (const auto& residual : squares.residuals) dropped[residual.variable] = true;
  if (!gather_terms(form, residual_of, dropped, squares)) return nullptr;
  Matrix<Real> gram(squares.terms.rows(), squares.terms.rows());
  rank_update<Real>(1, squares.terms, gram.view());
  if (!is_well_conditioned(gram)) return nullptr;

  add_to_objective(squares, gram, form);
  std::vector<Fate> fates;
  for_each_cone(form.cones, [&](const ConeBlock<Real>& cone, Index first) {
    for (Index i = 0; is_linear(cone) && i < cone.size; ++i) {
      fates.push_back(residual_of[first + i] < 0 ? Fate::keep : Fate::drop);
    }
  });
  return std::make_unique<CondensedSquares<Real>>(form, RowSelection<Real>::of(form.cones, fates),
                                                  std::move(dropped), std::move(squares));
}

#define INSTANTIATE(Real) template StepPointer<Real> condense_squares(Reduction<Real>&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
