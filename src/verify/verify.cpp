#include "verify/verify.hpp"

#include "base/precision.hpp"

namespace symcone {
namespace {

/// Lower is better. An optimum outranks a ray that holds only within rounding.
int grade(const Verdict& verdict) {
  if (verdict.conclusive) return 0;
  if (verdict.check.status == Status::optimal) return 1;
  if (verdict.is_certificate()) return 2;
  return verdict.check.status == Status::near_optimal ? 3 : 4;
}

/// Whether it has a certificate's shape: x or y is zero.
bool is_one_sided(const Solution& solution) {
  const auto is_zero = [](const Numbers& numbers) {
    return std::ranges::all_of(numbers.values(), [](double value) { return value == 0; });
  };
  return is_zero(solution.x) != is_zero(solution.y);
}

template <class Real>
Verdict verify_every_claim(const Instance& problem, const Solution& solution,
                           const Real& tolerance) {
  Verdict result = verify_solution(problem, solution, tolerance);
  if (result.is_answer() && !is_one_sided(solution)) return result;
  for (const Claim claim : {Claim::dual_infeasible, Claim::primal_infeasible}) {
    const bool by_x = claim == Claim::dual_infeasible;
    Solution ray{by_x ? solution.x : Numbers(), {}, by_x ? Numbers() : solution.y, {}};
    const Verdict verdict = verify_ray(problem, ray, claim, tolerance);
    const auto error = by_x ? &Check::dual_infeasibility_error : &Check::primal_infeasibility_error;
    result.check.*error = verdict.check.*error;
    if (verdict.is_answer()) {
      result.check.status = verdict.check.status;
      result.check.objective_error.reset();
      result.reason = verdict.reason;
    } else if (!result.is_answer() && is_one_sided(solution) && verdict.check.*error) {
      result.reason = verdict.reason;
    }
  }
  return result;
}

}  // namespace

bool Verdict::is_better_than(const Verdict& other) const {
  return std::pair(grade(*this), error) < std::pair(grade(other), other.error);
}

int checking_bits(const Solution& solution, const Number& tolerance) {
  constexpr std::size_t longest_double = 26;  // characters; -1.2345678901234567e-100 has 24
  constexpr std::size_t samples = 1000;
  constexpr double guard_digits = 3;
  std::size_t longest = 0;
  for (const Numbers* numbers : {&solution.x, &solution.s, &solution.y, &solution.z}) {
    for (std::size_t i = 0; i < numbers->size(); i += numbers->size() / samples + 1) {
      longest = std::max(longest, numbers->exact(i).text().size());
    }
  }
  const double digits = std::max(longest > longest_double ? 1.0 * longest : 0,
                                 guard_digits - decimal_exponent(tolerance));
  return static_cast<int>(std::min<double>(digits * std::log2(10.0), most_precision_bits));
}

Verdict verify_any(const Instance& problem, const Solution& solution, const Number& tolerance,
                   std::optional<int> bits) {
  const auto judge = [&]<class Real>() {
    return verify_every_claim(problem, solution, to_real<Real>(tolerance));
  };
  const int first_bits = bits.value_or(checking_bits(solution, tolerance));
  Verdict first = with_precision(first_bits, judge);
  // A certificate from a higher precision can consist of short numbers.
  const bool may_widen = !bits && first_bits < std::min(double_double_bits, most_precision_bits);
  if (may_widen && first.reason == Reason::inexact_ray)
    return with_precision(double_double_bits, judge);
  return first;
}

Verdict overruled(Verdict verdict) {
  verdict.check.status = Status::stalled;
  verdict.check.objective_error.reset();
  verdict.reason = Reason::contradicted;
  verdict.conclusive = false;
  verdict.error = std::numeric_limits<double>::infinity();
  return verdict;
}

Status final_status(const Verdict& best, std::optional<Limit> reached) {
  if (best.is_answer() || !reached) return best.check.status;
  if (*reached == Limit::interrupt) return Status::interrupted;
  if (best.check.status == Status::near_optimal) return best.check.status;
  return *reached == Limit::time ? Status::time_limit : Status::iteration_limit;
}

}  // namespace symcone
