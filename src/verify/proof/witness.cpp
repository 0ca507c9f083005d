#include "verify/proof/witness.hpp"

namespace symcone::proof {

void conclude(Claim claim, Sense sense, const std::string& objective_at_most, Proof& proof) {
  if (claim == Claim::primal_infeasible) {
    proof.primal_infeasible = true;
    return;
  }
  if (claim == Claim::dual_infeasible) {
    proof.dual_infeasible = true;
    return;
  }
  const std::string& text = objective_at_most;
  const double value = double_above(parse_rational(text));
  if ((claim == Claim::primal) == (sense == Sense::minimize)) {
    proof.upper = {text, value};
  } else if (value == 0 && text == "0") {
    proof.lower = {text, 0};
  } else {
    proof.lower = {text.starts_with('-') ? text.substr(1) : '-' + text, -value};
  }
}

std::string objection(const ExactProblem& problem, Claim claim, const FeasiblePoint& found,
                      double memory) {
  const Program program = problem.program(claim);
  if (std::ssize(found.point) != program.unknowns) return "the point has another problem's size";
  if (!is_feasible(program, found.point, found.null_vectors)) {
    return "the point could not be shown to be feasible";
  }
  if (objective(program, found.point) > parse_rational(found.objective_at_most)) {
    return "the point does not reach the stated objective";
  }
  if (claim == Claim::dual && !is_convex(program, memory)) {
    return "the objective could not be shown to be convex";
  }
  return {};
}

}  // namespace symcone::proof
