// The user's problem as the solver holds it: the same data, in which a huge sparse matrix cone may
// have rows only on a pattern.
#pragma once

#include "problem/coordinates.hpp"

namespace symcone {

using UserCone = ConeBlock<Number>;

/// Borrows the data, which must outlive it.
struct Instance {
  Instance(const Problem& problem)  // NOLINT(google-explicit-constructor)
      : Instance(problem, problem.a, problem.b) {}
  /// With other rows. The caller gives the constraint cones the patterns that go with them.
  Instance(const Problem& problem, const MatrixEntries& rows, const VectorEntries& constants);

  [[nodiscard]] Index variable_count() const { return total_dimension(variable_cones); }
  [[nodiscard]] Index row_count() const { return total_dimension(constraint_cones); }

  std::vector<UserCone> variable_cones;
  std::vector<UserCone> constraint_cones;
  double sign;  // of the objective as a minimisation
  const MatrixEntries& p;
  const VectorEntries& c;
  const Number& c0;
  const MatrixEntries& a;
  const VectorEntries& b;
};

}  // namespace symcone
