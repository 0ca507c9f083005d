// A convex quadratic constraint as a second-order cone.
#pragma once

#include <span>
#include <string>
#include <utility>
#include <vector>

#include "io/mps_model.hpp"

namespace symcone::io {

/// Stands for the number 1 among the variables.
constexpr Index constant_term = -1;

/// A sum of coefficients times variables.
using Affine = std::vector<std::pair<Index, Number>>;

struct AffineCone {
  ConeKind kind = ConeKind::second_order;
  std::vector<Affine> rows;
  bool exact = true;  ///< or else rounded to double precision
};

/// The cone for sign × q(x) ≤ slack, where an entry (i, j, v) of `terms` adds v xᵢ xⱼ to q.
/// Throws an Error that gives the reason if there is none.
AffineCone quadratic_cone(const MatrixEntries& terms, double sign, Affine slack,
                          std::span<const MpsColumn> columns, std::span<const std::string> names);

}  // namespace symcone::io
