// The search for permutation symmetry, with signs.
//
// It seeks classes of variables and of rows such that A maps points that are constant on classes to
// such points, as do A* and P; b and c are such points; and the matrices among them are closed
// under products. Averaging over the classes then keeps a point in its cone, feasible and as good
// (Permenter and Parrilo, 2020). The orbits of any group of symmetries are such classes.
#pragma once

#include <optional>

#include "linalg/matrix.hpp"
#include "transform/symmetry/keyed_form.hpp"

namespace symcone::symmetry {

struct Partition {
  std::vector<Label> variables;
  std::vector<Label> rows;
  /// Of each cone with Role::matrix, over its real_order(). Unlike `rows`, it tells (i, j) from
  /// (j, i). The indices with one label on the diagonal are a *fibre*.
  std::vector<Matrix<Label>> entries;
  Label variable_classes = 0;
  Label row_classes = 0;
  Label entry_classes = 0;
  double bytes = 0;  // at most, while it is found and used
};

/// None unless the classes save enough, leave at most so many variables, and can be found in a
/// small share of the solve's work.
std::optional<Partition> find_partition(const KeyedForm& form, Index most_variables, double memory);

}  // namespace symcone::symmetry
