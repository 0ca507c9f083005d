#include "driver/candidates.hpp"

#include "base/precision.hpp"

namespace symcone {
namespace {

/// A solution gains on the last if it halves the error. Errors are decimal logarithms.
constexpr double log_of_half = -0.3;
/// Two objectives contradict each other if they differ by this multiple of the tolerance.
constexpr double contradiction = 1e4;
/// An undo has failed if it leaves an error this many times the tolerance; that of a face, if it
/// leaves any fault.
constexpr double undo_error = 10;

enum : std::uint8_t { dual_residual, dual_cone, primal_residual, primal_cone };

/// Whether an exact reduction has shown the optimum to lie elsewhere. Without an interior, points
/// with tiny errors can have any objective.
bool is_contradicted(const Run& run, const Verdict& verdict) {
  if (run.history.back().reduced_a_face || !verdict.check.primal_objective) return false;
  const double found = verdict.check.primal_objective->value();
  for (auto record = run.history.rbegin(); record != run.history.rend(); ++record) {
    if (!record->reduced_answer) continue;
    const std::optional<double>& shown = record->reduced_answer->objective;
    const double allowed =
        contradiction * std::max(run.analysis.tolerance.value(), epsilon<double>());
    return !shown || std::abs(found - *shown) > allowed * (1 + std::abs(*shown));
  }
  return false;
}

/// The error by which progress is judged. A row that fails in its own terms needs a smaller
/// residual, however small the gap is.
double deciding_error(const Verdict& verdict) {
  const DimacsErrors& errors = verdict.check.dimacs;
  if (verdict.reason == Reason::violated_constraint)
    return decimal_exponent(errors[primal_residual]);
  if (verdict.reason == Reason::violated_dual_constraint)
    return decimal_exponent(errors[dual_residual]);
  return verdict.error;
}

}  // namespace

void take_note_of_solution(Run& run, const Verdict& verdict) {
  AttemptRecord& record = run.history.back();
  const DimacsErrors& errors = verdict.check.dimacs;
  const double tolerance = run.analysis.tolerance.value();
  const bool lifted = record.reduced_a_face && !verdict.is_answer();
  record.undo_failed = lifted || std::ranges::any_of(errors, [&](const Number& error) {
                         return !(std::abs(error.value()) <= undo_error * tolerance);
                       });
  record.rests_on_rounding = verdict.fragile;
  record.broke_held_rows = record.held_back_rows && errors[primal_cone].value() > tolerance;
  const double error = deciding_error(verdict);
  const bool gains = error < record.offered_error + log_of_half;
  record.stale_offers = gains ? 0 : record.stale_offers + 1;
  if (gains) record.offered_error = error;
  if (record.reduced_a_face && !record.held_back_rows && verdict.check.dual_objective) {
    record.reduced_answer = ReducedAnswer{verdict.check.dual_objective->value()};
  }
}

void take_note_of_rejected(Run& run, Claim ray, bool from_presolve) {
  AttemptRecord& record = run.history.back();
  record.rejected_ray[infeasible_side(ray)] = true;
  record.stale_offers = 0;
  record.undo_failed = record.undo_failed || from_presolve;
  record.broke_held_rows = record.held_back_rows && ray == Claim::dual_infeasible;
}

bool is_credible(const Run& run, const Candidate& ray) {
  const auto refutes = [&](const AttemptRecord& record) {
    return record.found_feasible && record.approach.ray_for == infeasible_side(ray.claim);
  };
  return ray.verdict.conclusive ||
         (ray.verdict.is_answer() && std::ranges::none_of(run.history, refutes));
}

void consider(Run& run, Candidate candidate) {
  const bool is_solution = candidate.claim == Claim::solution;
  std::optional<Candidate>& held = is_solution ? run.best : run.ray;
  if (!is_solution && !is_credible(run, candidate)) return;
  if (is_solution && held && is_contradicted(run, candidate.verdict)) {
    // It is no answer, but it is of more use than a point that the undo has ruined.
    if (std::isfinite(held->verdict.error) || !candidate.verdict.is_answer()) return;
    candidate.verdict = overruled(candidate.verdict);
    held = std::move(candidate);
    return;
  }
  if (!held || candidate.verdict.is_better_than(held->verdict)) held = std::move(candidate);
}

}  // namespace symcone
