#include "verify/data_rounding.hpp"

#include "problem/user_point.hpp"

namespace symcone {
namespace {

/// Rounding decides an equation once it can move it by this share of the constants and its slack.
constexpr double deciding_share = 1e-3;

/// Of the equations in which entry e of A multiplies point[factor[e]] and adds to equation[e].
bool decides(const Numbers& a, const std::vector<Index>& equation, const std::vector<Index>& factor,
             const Numbers& point, const VectorEntries& constants, const Numbers& slack,
             Index equations) {
  std::vector<double> terms(equations);
  for (std::size_t e = 0; e < equation.size(); ++e) {
    const double value = a.values()[e];
    if (looks_rounded(value)) terms[equation[e]] += std::abs(value * point.values()[factor[e]]);
  }
  double largest = 0;
  for (const double value : constants.values.values()) largest = std::max(largest, std::abs(value));
  if (largest == 0) largest = 1;
  for (Index i = 0; i < equations; ++i) {
    const double scale = largest + (slack.empty() ? 0 : std::abs(slack.values()[i]));
    if (epsilon<double>() * terms[i] > deciding_share * scale) return true;
  }
  return false;
}

}  // namespace

template <class Real>
bool rests_on_rounding(const Problem& problem, const Solution& solution, const Real& tolerance) {
  // A double's own rounding is as large as the data's, and verify() has allowed for it.
  if (std::is_same_v<Real, double> || data_is_exact(tolerance)) return false;
  const MatrixEntries& a = problem.a;
  return decides(a.values, a.rows, a.columns, solution.x, problem.b, solution.s,
                 problem.row_count()) ||
         decides(a.values, a.columns, a.rows, solution.y, problem.c, solution.z,
                 problem.variable_count());
}

#define INSTANTIATE(Real) \
  template bool rests_on_rounding(const Problem&, const Solution&, const Real&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
