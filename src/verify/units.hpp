// The equilibrated data on which certificates are checked a second time.
#pragma once

#include <vector>

#include "problem/conic_form.hpp"
#include "verify/membership.hpp"

namespace symcone {

/// Positive factors that map each cone onto itself. diag(row) · A · diag(column) has entries of at
/// most 1, and hardly depends on the units in which the problem was written.
struct Units {
  std::vector<double> row;
  std::vector<double> column;

  /// Leaves the data as it is.
  static Units given(const Problem& problem);
  /// b takes part for a claim of primal infeasibility, c for one of dual infeasibility.
  static Units equilibrated(const Problem& problem, Claim claim, Patterns patterns);
};

}  // namespace symcone
