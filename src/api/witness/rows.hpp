// A program's rows as the search sees them, in double.
#pragma once

#include <optional>

#include "problem/coordinates.hpp"
#include "verify/proof/feasible.hpp"

namespace symcone::proof {

using Doubles = std::vector<double>;

/// Down to this decimal exponent of a tolerance, rounding to doubles does no harm.
constexpr int tightest_for_doubles = -12;

inline double coefficient(const Term& term) {
  const mpz_srcptr top = term.value->get_num_mpz_t();
  const mpz_srcptr bottom = term.value->get_den_mpz_t();
  const auto factor = static_cast<double>(term.factor);
  if (mpz_size(top) != 1 || mpz_size(bottom) != 1) return factor * to_double(*term.value);
  return factor * mpz_sgn(top) * static_cast<double>(mpz_getlimbn(top, 0)) /
         static_cast<double>(mpz_getlimbn(bottom, 0));
}

/// a + factor × b.
Doubles plus(Doubles a, double factor, const Doubles& b);

Doubles rounded_slack(const Program& program, const Doubles& point);
double rounded_objective(const Program& program, const Doubles& point);

Doubles to_doubles(const Point& point);

/// The rows that lie in a zero cone.
std::vector<Index> equality_rows(const Program& program);
/// The values of those rows.
Point residuals(const Program& program, const std::vector<Index>& rows, const Point& point);

/// Whether the rows of the cone, from `first` on, are just unknowns, in ascending order.
bool holds_unknowns(const Program& program, const Cone& cone, Index first);

/// By row, e: the identity of each cone that has an interior, and 0 elsewhere.
Doubles identity(const Program& program);

/// The mean size of a slack's entries where e is 1; or 1, if they are all 0.
double typical_size(const Program& program, const Doubles& slack);

/// By row, about how far it can move before it leaves its cone; 0 in a free or zero cone.
Doubles depths(const Program& program, const Doubles& slack);

}  // namespace symcone::proof
