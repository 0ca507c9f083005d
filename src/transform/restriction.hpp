// The step that most others build on: some rows and variables are left out.
#pragma once

#include "transform/row_selection.hpp"
#include "transform/step.hpp"

namespace symcone {

/// Its undo gives a dropped variable the value 0, and a dropped row the multiplier 0 and the slack
/// Ax + b (0 if it is an equality).
template <class Real>
class Restriction : public Step<Real> {
 public:
  /// Changes `form`. `dropped` is empty, or has a flag for each variable.
  Restriction(const Change& change, ConicForm<Real>& form, RowSelection<Real> selection,
              std::vector<bool> dropped = {});

  Claim undo(Claim claim, Point<Real>& point) const override;
  void forward(Point<Real>& point) const override;

 private:
  struct Entry {
    Index row;
    Index variable;  // −1 for an entry of b
    Real value;
  };

  void restrict_constraints(ConicForm<Real>& form);
  void restrict_objective(ConicForm<Real>& form) const;

  Index old_rows_;
  RowSelection<Real> selection_;
  std::vector<bool> dropped_;
  std::vector<Entry> dropped_entries_;
};

}  // namespace symcone
