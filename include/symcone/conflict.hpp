// Which constraints of an infeasible problem contradict each other.
#pragma once

#include <string>
#include <vector>

#include "symcone/solve.hpp"

namespace symcone {

/// One linear row, the sign of one variable, or a whole cone of another kind.
struct ConflictMember {
  bool of_variables = false;  ///< it is in Problem::variable_cones, and `first` counts variables
  Index first = 0;            ///< row or variable, from 0
  Index count = 0;
  std::string name;  ///< the problem's own, or words such as "row 3"
};

struct Conflict {
  std::vector<ConflictMember> members;  ///< a checked certificate involves these alone
  bool irreducible = false;             ///< without any one of them, the others were found feasible
};

/// Narrows a certificate of primal infeasibility down to few constraints, by solving parts of the
/// problem. It stops after about the work of five solves, at the time limit, or when a callback
/// returns false. Throws Error if `certificate` is none.
Conflict find_conflict(const Problem& problem, const Solution& certificate,
                       const Options& options = {}, const Callbacks& callbacks = {});

/// The JSON report with the key "conflict".
std::string report_json(const Result& result, const Conflict& conflict);

}  // namespace symcone
