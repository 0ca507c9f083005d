// Whether P is positive semidefinite, up to the digits in which such matrices are written.
#include <fmt/format.h>

#include <cmath>

#include "linalg/compress.hpp"
#include "linalg/sparse_ldl.hpp"
#include "problem/user_point.hpp"
#include "verify/verify.hpp"

namespace symcone {
namespace {

/// Files often hold six digits. A relative change of this size in each entry of a unit-diagonal
/// matrix is outweighed by adding it, times the row's absolute sum, to the diagonal.
constexpr double entry_precision = 5e-6;
/// Entries this far below the largest are what rounding leaves of a zero.
constexpr double rounded_zero = 1e-14;

[[noreturn]] void refuse(const Problem& problem, const std::string& evidence) {
  const bool maximize = problem.sense == Sense::maximize;
  throw Error(fmt::format(
      "the quadratic objective is nonconvex: {}; expected a {} semidefinite matrix for a {}",
      evidence, maximize ? "negative" : "positive", maximize ? "maximisation" : "minimisation"));
}

std::string variable_name(const Problem& problem, Index k) {
  return problem.variable_names.empty() ? std::to_string(k) : problem.variable_names[k];
}

/// The lower triangle of ±P on the variables that it involves, with every diagonal entry raised by
/// a rounded zero. `variables` receives them.
SparseMatrix<double> lower_triangle(const Problem& problem, std::vector<Index>& variables) {
  std::vector<Index> place(problem.variable_count(), -1);
  double largest = 0;
  for_each_listed<double>(problem.p, [&](Index i, Index j, double p) {
    if (p != 0) place[i] = place[j] = 0;
    largest = std::max(largest, std::abs(p));
  });
  for (Index k = 0; k < std::ssize(place); ++k) {
    if (place[k] < 0) continue;
    place[k] = std::ssize(variables);
    variables.push_back(k);
  }
  const Index n = std::ssize(variables);
  SparseMatrix<double> lower = gather_columns<double>(n, n, [&](const auto& emit) {
    for (Index k = 0; k < n; ++k) emit(k, k, rounded_zero);
    for_each_listed<double>(problem.p, [&](Index i, Index j, double p) {
      if (p != 0) emit(place[j], place[i], (problem.sense == Sense::maximize ? -p : p) / largest);
    });
  });
  tidy_columns(lower);
  return lower;
}

bool is_definite(const SparseMatrix<double>& lower) {
  const std::vector<std::int8_t> sign(lower.rows, 1);
  const std::vector<double> least(lower.rows, 0);
  const std::vector<double> replacement(lower.rows, 1);
  SparseLdl<double> ldl(lower, analyze_ldl(lower));
  return ldl.factor(lower.value, {sign, least, replacement}) == 0;
}

}  // namespace

void require_convex(const Problem& problem) {
  if (problem.p.rows.empty()) return;
  std::vector<Index> variables;
  SparseMatrix<double> lower = lower_triangle(problem, variables);
  const Index n = lower.rows;

  std::vector<double> root(n);
  for (Index j = 0; j < n; ++j) {
    const Index e = lower.start[j];
    if (e == lower.start[j + 1] || lower.index[e] != j || lower.value[e] < 0) {
      refuse(problem, fmt::format("the square of variable {} has the wrong sign",
                                  variable_name(problem, variables[j])));
    }
    root[j] = std::sqrt(lower.value[e]);
  }

  std::vector<double> row_sum(n, 1);
  for (Index j = 0; j < n; ++j) {
    for (Index e = lower.start[j] + 1; e < lower.start[j + 1]; ++e) {
      const Index i = lower.index[e];
      lower.value[e] /= root[i] * root[j];
      const double size = std::abs(lower.value[e]);
      if (size > 1 + 2 * entry_precision) {
        refuse(problem, fmt::format("the product of variables {} and {} outweighs their squares",
                                    variable_name(problem, variables[j]),
                                    variable_name(problem, variables[i])));
      }
      row_sum[i] += size;
      row_sum[j] += size;
    }
  }
  const auto dominant = [](double sum) { return sum <= 2 + entry_precision; };
  if (std::ranges::all_of(row_sum, dominant)) return;

  for (Index j = 0; j < n; ++j) lower.value[lower.start[j]] = 1 + entry_precision * row_sum[j];
  if (!is_definite(lower)) refuse(problem, "its matrix has eigenvalues of both signs");
}

}  // namespace symcone
