// What an MPS file says, before bounds and ranges become cones.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "symcone/problem.hpp"

namespace symcone::io {

/// The usual convention: a bound, right side or range of this size stands for infinity.
constexpr double mps_infinity = 1e20;

struct MpsRow {
  char type = 'E';  ///< E, L or G
  Number rhs;
  std::optional<Number> range;
  bool quadratic = false;  ///< then its linear part alone is not limited
};

struct MpsColumn {
  std::optional<Number> lower;  ///< none stands for 0
  Number upper = mps_infinity;
};

/// Makes the columns with a negative upper bound and no lower one unbounded below. Returns the
/// first.
std::optional<std::size_t> free_negative_columns(std::vector<MpsColumn>& columns);

/// Gives `problem` its cones and its b. It comes with its objective, its names, and the file's
/// coefficients in `a`.
void add_mps_constraints(Problem& problem, const std::vector<MpsRow>& rows,
                         const std::vector<MpsColumn>& columns);

}  // namespace symcone::io
