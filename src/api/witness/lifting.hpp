// Exact solutions of sparse linear systems, by p-adic lifting (Dixon, Numer. Math. 40, 1982).
#pragma once

#include <optional>

#include "verify/proof/rational.hpp"

namespace symcone::proof {

/// Pairs of a column and a coefficient. Those of one column are summed.
using IntegerRow = std::vector<std::pair<Index, Integer>>;

/// A basic solution of a system of any shape and rank. None if there is none, or if it would take
/// more than about half a minute.
std::optional<Point> solve_exactly(const std::vector<IntegerRow>& rows, const Point& right,
                                   Index columns);

}  // namespace symcone::proof
