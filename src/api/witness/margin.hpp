// Solving a program with its rows kept a margin inside their cones: rows − t e ∈ K.
#pragma once

#include <optional>

#include "api/witness/rows.hpp"
#include "symcone/result.hpp"

namespace symcone::proof {

/// Solves to a tolerance. None if that failed with an error. `purpose` is for the log.
using Solve =
    std::function<std::optional<Result>(const Problem&, const Number& tol, const char* purpose)>;

struct MarginPoint {
  Point point;
  double margin = 0;
  Doubles multiplier;  ///< by row
};

/// Maximises the margin, up to `most`. If that comes out as 0, every feasible point is orthogonal
/// to the multiplier. Tolerances are given by their decimal exponent.
std::optional<MarginPoint> solve_for_margin(const Program& program, double most, int tol,
                                            const Solve& solve);

/// Minimises the program's objective.
std::optional<MarginPoint> solve_with_margin(const Program& program, const Rational& margin,
                                             int tol, const Solve& solve);

}  // namespace symcone::proof
