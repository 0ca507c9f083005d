// Some of a problem's constraints, as a problem of their own without an objective.
#pragma once

#include "symcone/conflict.hpp"

namespace symcone {

/// What a conflict is made of.
struct Constraint {
  bool of_variables;
  Index first;
  Cone cone;     // of size 1 if it is linear
  Index block;   // as --logdet counts them
  double size;   // its largest coefficient, or 1 if it has none
  double share;  // of the latest certificate: its largest multiplier, times its size
};

/// In the order of the rows, and then of the variables.
std::vector<Constraint> list_constraints(const Problem& problem, const Solution& certificate);

class Subsystem {
 public:
  /// The constraints are in the order of list_constraints(). An `elastic` subsystem minimises the
  /// largest violation of the linear ones. Its multipliers are the certificate of least 1-norm for
  /// its gain, which for linear rows is irreducible (Gleeson and Ryan, 1990).
  Subsystem(const Problem& whole, std::vector<Constraint> constraints, bool elastic);

  [[nodiscard]] const Problem& problem() const { return problem_; }
  /// The constraints, with their shares of the multipliers of problem().
  [[nodiscard]] std::vector<Constraint> weighed_by(const Solution& solution) const;

 private:
  void lay_out_rows(bool elastic);
  void copy_data(const Problem& whole);

  std::vector<Constraint> constraints_;
  std::vector<Index> start_{0};  // of each one's rows; an elastic equality has two
  Problem problem_;
};

}  // namespace symcone
