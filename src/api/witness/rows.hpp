// A program's rows as the search sees them, in double.
#pragma once

#include <optional>

#include "problem/coordinates.hpp"
#include "verify/proof/feasible.hpp"

namespace symcone::proof {

using Doubles = std::vector<double>;

inline double coefficient(const Term& term) {
  return static_cast<double>(term.factor) * to_double(*term.value);
}

Doubles to_doubles(const Point& point);

/// The rows that lie in a zero cone.
std::vector<Index> equality_rows(const Program& program);
/// The values of those rows.
Point residuals(const Program& program, const std::vector<Index>& rows, const Point& point);

/// By row, e: the identity of each cone that has an interior, and 0 elsewhere.
Doubles identity(const Program& program);

/// The mean size of a slack's entries where e is 1; or 1, if they are all 0.
double typical_size(const Program& program, const Doubles& slack);

/// By row, about how far it can move before it leaves its cone; 0 in a free or zero cone.
Doubles depths(const Program& program, const Doubles& slack);

}  // namespace symcone::proof
