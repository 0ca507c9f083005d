// A rank test for variables and for equalities, made only where it is cheap. A vector that alone
// has an entry somewhere is independent of the rest. Peeling those off usually leaves nothing, and
// a small remainder is eliminated as a dense matrix. What a large one hides is left to the
// regularisation of the Newton system.
#include <functional>

#include "transform/restriction.hpp"
#include "transform/rules.hpp"

namespace symcone {
namespace {

/// The operations allowed, per nonzero and at the least. An iteration makes far more.
constexpr double work_per_nonzero = 10;
constexpr double least_work = 1e5;
/// A dropped vector's residual is its combination of the others', so large weights lose digits.
constexpr double largest_weight = 1e3;

/// Multiples of columns that sum to zero. The last has weight 1, and ends no other combination.
template <class Real>
using Dependence = std::vector<std::pair<Index, Real>>;

/// The `columns` that remain when those with a row of their own are taken away, again and again.
std::vector<Index> core_of(const SparsePattern& matrix, std::vector<Index> columns) {
  std::vector<Index> count(matrix.rows, 0);
  std::vector<Index> sum(matrix.rows, 0);  // of the columns; it names the last one left
  const auto rows_of = [&](Index j) {
    return std::span(matrix.index).subspan(matrix.start[j], matrix.start[j + 1] - matrix.start[j]);
  };
  for (const Index j : columns) {
    for (const Index i : rows_of(j)) {
      ++count[i];
      sum[i] += j;
    }
  }
  std::vector<bool> peeled(matrix.cols());
  std::vector<Index> pending;
  for (Index start = 0; start < matrix.rows; ++start) {
    for (pending.push_back(start); !pending.empty();) {
      const Index row = pending.back();
      pending.pop_back();
      if (count[row] != 1) continue;
      const Index j = sum[row];
      peeled[j] = true;
      for (const Index i : rows_of(j)) {
        sum[i] -= j;
        if (--count[i] == 1 && i < start) pending.push_back(i);
      }
    }
  }
  std::erase_if(columns, [&](Index j) { return peeled[j]; });
  return columns;
}

/// Puts clearly larger columns first, so that the weights do not depend on the columns' units.
template <class Real>
void sort_by_size(const SparseMatrix<Real>& matrix, std::vector<Index>& columns) {
  constexpr double like_bits = 4;
  std::vector<double> size(matrix.cols());
  for (const Index j : columns) {
    for (Index e = matrix.start[j]; e < matrix.start[j + 1]; ++e)
      size[j] = std::max(size[j], std::abs(static_cast<double>(matrix.value[e])));
    size[j] = std::round(std::log2(size[j]) / like_bits);
  }
  std::ranges::stable_sort(columns, [&](Index a, Index b) { return size[a] > size[b]; });
}

/// Gaussian elimination, column by column. Each vector has `rows` entries, then its weights.
template <class Real>
std::vector<Dependence<Real>> eliminate(std::vector<std::vector<Real>> vectors, Index rows,
                                        std::span<const Index> columns) {
  std::vector<Dependence<Real>> found;
  std::vector<std::pair<Index, Index>> pivots;  // vector and row
  for (Index q = 0; q < std::ssize(vectors); ++q) {
    std::vector<Real>& v = vectors[q];
    for (const auto& [p, row] : pivots) {
      if (v[row] == 0) continue;
      const Real factor = v[row] / vectors[p][row];
      for (Index i = 0; i <= rows + p; ++i) subtract_cleanly(v[i], Real(factor * vectors[p][i]));
    }
    const auto largest = std::max_element(
        v.begin(), v.begin() + rows, [](const Real& a, const Real& b) { return abs(a) < abs(b); });
    if (*largest != 0) {
      pivots.emplace_back(q, largest - v.begin());
    } else if (largest_magnitude(v) <= largest_weight) {
      Dependence<Real>& dependence = found.emplace_back();
      for (Index p = 0; p <= q; ++p) {
        if (v[rows + p] != 0) dependence.emplace_back(columns[p], v[rows + p]);
      }
    }
  }
  return found;
}

template <class Real>
std::vector<Dependence<Real>> find_dependences(const SparseMatrix<Real>& matrix,
                                               const std::function<bool(Index)>& takes_part) {
  const double budget = least_work + work_per_nonzero * static_cast<double>(matrix.nonzeros());
  // Peeling costs about as much per row as the budget allows per nonzero.
  if (work_per_nonzero * static_cast<double>(matrix.rows) > budget) return {};
  std::vector<Index> columns;
  for (Index j = 0; j < matrix.cols(); ++j) {
    if (matrix.start[j] < matrix.start[j + 1] && takes_part(j)) columns.push_back(j);
  }
  if (columns.size() < 2) return {};
  columns = core_of(matrix, std::move(columns));
  const Index count = std::ssize(columns);
  if (count == 0) return {};

  std::vector<Index> place(matrix.rows, -1);
  Index rows = 0;
  for (const Index j : columns) {
    for (Index e = matrix.start[j]; e < matrix.start[j + 1]; ++e) {
      if (place[matrix.index[e]] < 0) place[matrix.index[e]] = rows++;
    }
    if (static_cast<double>(count * count) * static_cast<double>(rows + count) > 2 * budget)
      return {};
  }
  sort_by_size(matrix, columns);
  std::vector<std::vector<Real>> vectors(count, std::vector<Real>(rows + count, Real(0)));
  for (Index q = 0; q < count; ++q) {
    for (Index e = matrix.start[columns[q]]; e < matrix.start[columns[q] + 1]; ++e) {
      vectors[q][place[matrix.index[e]]] = matrix.value[e];
    }
    vectors[q][rows + q] = Real(1);
  }
  return eliminate(std::move(vectors), rows, columns);
}

/// Σ weight · values[column].
template <class Real>
Real combine(const Dependence<Real>& dependence, const std::vector<Real>& values) {
  Real sum(0);
  for (const auto& [j, weight] : dependence) subtract_cleanly(sum, Real(-weight * values[j]));
  return sum;
}

template <class Real>
Dependence<Real> descending(Dependence<Real> dependence, const Real& slope) {
  for (auto& term : dependence) term.second /= -slope;
  return dependence;
}

template <class Real>
class Dependent : public Restriction<Real> {
 public:
  /// The dependences are among the entries of `vector`.
  Dependent(std::string_view noun, ConicForm<Real>& form, std::span<const Fate> fates,
            std::vector<bool> dropped, std::vector<Dependence<Real>> dependences,
            std::vector<Real> Point<Real>::*vector)
      : Restriction<Real>({"removed", std::ssize(dependences), noun}, form,
                          RowSelection<Real>::of(form.cones, fates), std::move(dropped)),
        dependences_(std::move(dependences)),
        vector_(vector) {}

  void forward(Point<Real>& point) const override {
    std::vector<Real>& v = point.*vector_;
    for (const Dependence<Real>& dependence : dependences_) {
      const Real multiple = v[dependence.back().first];
      for (const auto& [j, weight] : dependence) v[j] -= multiple * weight;
    }
    Restriction<Real>::forward(point);
  }

 private:
  std::vector<Dependence<Real>> dependences_;
  std::vector<Real> Point<Real>::*vector_;
};

}  // namespace

template <class Real>
StepPointer<Real> remove_dependent_variables(Reduction<Real>& reduction) {
  ConicForm<Real>& form = reduction.form;
  std::vector<Dependence<Real>> removable;
  for (Dependence<Real>& dependence :
       find_dependences(form.a, [&](Index k) { return !reduction.is_quadratic(k); })) {
    const Real slope = combine(dependence, form.c);
    if (reduction.is_negligible(Claim::dual_infeasible, abs(slope))) {
      removable.push_back(std::move(dependence));
    } else if (reduction.is_decisive(Claim::dual_infeasible, abs(slope))) {
      return reduction.conclude(Claim::dual_infeasible, descending(dependence, slope));
    }
  }
  if (removable.empty()) return nullptr;
  std::vector<bool> dropped(form.variables());
  for (const Dependence<Real>& dependence : removable) dropped[dependence.back().first] = true;
  return std::make_unique<Dependent<Real>>("dependent variable", form, std::span<const Fate>(),
                                           std::move(dropped), std::move(removable),
                                           &Point<Real>::x);
}

template <class Real>
StepPointer<Real> remove_dependent_equalities(Reduction<Real>& reduction) {
  const LinearRows<Real>& linear = reduction.linear_rows();
  std::vector<Fate> fates(linear.size(), Fate::keep);
  std::vector<Dependence<Real>> removable;
  for (Dependence<Real>& dependence :
       find_dependences(linear.entries, [&](Index r) { return linear.is_equality[r] != 0; })) {
    const Real slope = combine(dependence, linear.b);
    const Index last = dependence.back().first;
    for (auto& term : dependence) term.first = linear.row[term.first];
    if (reduction.is_negligible(Claim::primal_infeasible, abs(slope))) {
      fates[last] = Fate::drop;
      removable.push_back(std::move(dependence));
    } else if (reduction.is_decisive(Claim::primal_infeasible, abs(slope))) {
      return reduction.conclude(Claim::primal_infeasible, descending(dependence, slope));
    }
  }
  if (removable.empty()) return nullptr;
  return std::make_unique<Dependent<Real>>("dependent equation", reduction.form, fates,
                                           std::vector<bool>(), std::move(removable),
                                           &Point<Real>::y);
}

#define INSTANTIATE(Real)                                                  \
  template StepPointer<Real> remove_dependent_variables(Reduction<Real>&); \
  template StepPointer<Real> remove_dependent_equalities(Reduction<Real>&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
