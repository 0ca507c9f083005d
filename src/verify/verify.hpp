// The one maker of a Status. It sees the user's data and the numbers that the user will receive,
// and nothing of how they were found.
#pragma once

#include "problem/conic_form.hpp"
#include "problem/instance.hpp"
#include "symcone/result.hpp"

namespace symcone {

enum class Reason : std::uint8_t {
  none,
  // Why a point is not optimal.
  large_errors,
  violated_constraint,  // in its own terms
  violated_dual_constraint,
  large_gap,          // beside the objective without its constant, or beside small data
  rests_on_rounding,  // the data's last digit moves the objective
  contradicted,       // by an exact reduction; see overruled()
  // Why a ray proves nothing.
  no_gain,
  inexact_ray,
  // What qualifies an answer.
  uncertain_objective,
  excludes_up_to_size,  // the ray is not exact, and rules out solutions up to astronomical_size
};

struct Verdict {
  Check check;  // only the parts that concern the claim, and no advice
  Reason reason = Reason::large_errors;
  /// An answer that more iterations or more digits would not improve. Any other is still true to
  /// its status.
  bool conclusive = false;
  bool fragile = false;  // the data's last digit moves its objective visibly
  /// The decimal logarithm of the largest error, by which like candidates are ranked.
  double error = std::numeric_limits<double>::infinity();

  [[nodiscard]] bool is_answer() const {
    return is_certificate() || check.status == Status::optimal;
  }
  [[nodiscard]] bool is_certificate() const {
    return check.status == Status::primal_infeasible || check.status == Status::dual_infeasible;
  }
  /// Whether a user would rather have this candidate.
  [[nodiscard]] bool is_better_than(const Verdict& other) const;
};

/// Judges a primal and dual point, in Real arithmetic. If `exacting`, the optimum of an LP or QP is
/// conclusive only once its rows hold to their rounding.
template <class Real>
Verdict verify_solution(const Instance& problem, const Solution& solution, const Real& tolerance,
                        bool exacting = false);

/// Judges x as a ray for Claim::dual_infeasible, or y for Claim::primal_infeasible. If it holds,
/// `ray` becomes the certificate that was judged, without its negligible entries.
template <class Real>
Verdict verify_ray(const Instance& problem, Solution& ray, Claim claim, const Real& tolerance);

/// Judges anyone's point as whatever it proves, in as many digits as it has unless `bits` are
/// given.
Verdict verify_any(const Instance& problem, const Solution& solution, const Number& tolerance,
                   std::optional<int> bits);
/// The precision that verify_any() begins with.
int checking_bits(const Solution& solution, const Number& tolerance);

/// The verdict on a point whose objective an exact reduction has shown to be no optimum, however
/// small its errors are.
Verdict overruled(Verdict verdict);

enum class Limit : std::uint8_t { iterations, time, interrupt };

/// The status of a solve that ends with this verdict on its best candidate.
Status final_status(const Verdict& best, std::optional<Limit> reached);

/// Throws Error if the objective is not convex.
void require_convex(const Problem& problem);

}  // namespace symcone
