#include "symcone/solve.hpp"

#include "api/options.hpp"
#include "base/memory.hpp"
#include "base/parallel.hpp"
#include "base/precision.hpp"
#include "driver/footprint.hpp"
#include "driver/strategy.hpp"
#include "io/text.hpp"
#include "linalg/scratch.hpp"
#include "problem/standardize.hpp"
#include "symcone/checkpoint.hpp"
#include "verify/verify.hpp"

namespace symcone {
namespace {

/// Checks the input, and runs `body` on the threads that were asked for.
template <class Body>
auto guarded(const Problem& problem, const Options& options, const Body& body) {
  validate(options);
  validate(problem);
  const ThreadScope threads(options.threads);
  const struct Tidy {
    ~Tidy() { release_buffers(); }
  } tidy;
  try {
    return body();
  } catch (const std::bad_alloc&) {
    throw Error("out of memory, with " + describe_bytes(usable_memory(options)) + " usable");
  }
}

Result make_attempts(Run& run, const Solution* initial) {
  Strategy strategy(run, initial);
  AttemptReport report = attempt(run, strategy.approach());
  Method method = report.method;
  int bits = strategy.approach().bits;
  try {
    while (strategy.advance(std::move(report))) {
      report = attempt(run, strategy.approach());
      method = report.method;
      bits = strategy.approach().bits;
    }
  } catch (const TooLarge& error) {  // the best point of the earlier attempts still stands
    return run.finish(bits, method,
                      std::string("Another attempt did not fit: ") + error.what() + ".");
  }
  return run.finish(bits, method, strategy.advice());
}

/// Enough for every digit that the solution has, and for the tolerance.
int checking_bits(const Solution& solution, const Number& tolerance) {
  constexpr std::size_t longest_double = 24;  // characters, as in -1.2345678901234567e-100
  std::size_t longest = 0;
  for (const Numbers* numbers : {&solution.x, &solution.s, &solution.y, &solution.z}) {
    const std::size_t stride = numbers->size() / 1000 + 1;
    for (std::size_t i = 0; i < numbers->size(); i += stride) {
      longest = std::max(longest, numbers->exact(i).text().size());
    }
  }
  const double digits =
      std::max(longest > longest_double + 2 ? 1.0 * longest : 0, 3 - decimal_exponent(tolerance));
  return static_cast<int>(std::min<double>(digits * std::log2(10.0), most_precision_bits));
}

/// Whether it has a certificate's shape: x or y is zero.
bool is_one_sided(const Solution& solution) {
  const auto is_zero = [](const Numbers& numbers) {
    return std::ranges::all_of(numbers.values(), [](double value) { return value == 0; });
  };
  return is_zero(solution.x) != is_zero(solution.y);
}

bool fails_only_by_rounding(const Check& check, const Number& tolerance) {
  const auto is_within = [&](const std::optional<Number>& error) {
    return error && error->value() <= tolerance.value();
  };
  return (check.status == Status::stalled || check.status == Status::near_optimal) &&
         (is_within(check.primal_infeasibility_error) || is_within(check.dual_infeasibility_error));
}

}  // namespace

Result solve_in(const Setting& setting, const Problem& problem, const Options& options,
                const Callbacks& callbacks) try {
  return guarded(problem, options, [&] {
    const Solution* initial = setting.initial;
    if (initial != nullptr) validate(problem, *initial);
    Run run(problem, options, callbacks, setting);
    require_convex(problem);
    if (initial == nullptr || !run.compact.changes(*initial)) return make_attempts(run, initial);
    const Solution adopted = run.compact.adopt(*initial);
    return make_attempts(run, &adopted);
  });
} catch (const Malformed& error) {
  throw Error("cannot resume from " + io::as_utf8(setting.checkpoint.string()) + ": " +
              error.what() + "; remove it or name another checkpoint to start afresh");
}

Result solve(const Problem& problem, const Options& options, const Callbacks& callbacks) {
  return solve_in({}, problem, options, callbacks);
}

Result solve(const Problem& problem, const Solution& initial, const Options& options,
             const Callbacks& callbacks) {
  return solve_in({&initial}, problem, options, callbacks);
}

Result solve_with_checkpoint(const Problem& problem, const std::filesystem::path& checkpoint,
                             const Solution* initial, const Options& options,
                             const Callbacks& callbacks) {
  if (checkpoint.empty()) throw Error("the checkpoint's name is empty");
  return solve_in({initial, checkpoint}, problem, options, callbacks);
}

PlanSummary analyze(const Problem& problem, const Options& options) {
  return analyze_in({}, problem, options);
}

PlanSummary analyze_in(const Setting& setting, const Problem& problem, const Options& options) {
  return guarded(problem, options, [&] {
    const Callbacks none;
    Run run(problem, options, none, setting);
    require_convex(problem);
    return plan_attempt(run, Strategy(run, nullptr).approach());
  });
}

Check check(const Problem& problem, const Solution& solution, const Options& options) {
  return guarded(problem, options, [&] {
    validate(problem, solution);
    require_convex(problem);
    const Number tolerance = tolerance_of(options);
    const int bits = precision_bits(options.precision).value_or(checking_bits(solution, tolerance));
    const Compact compact(problem, solution);
    require_memory(verification_bytes(compact.problem(), bits), usable_memory(options));
    const Solution adopted = compact.changes(solution) ? compact.adopt(solution) : Solution();
    const auto examine = [&]<class Real>() {
      const auto judge = [&](Claim claim) {
        return verify(compact.problem(), compact.changes(solution) ? adopted : solution, claim,
                      to_real<Real>(tolerance), compact.patterns());
      };
      Check result = judge(Claim::solution);
      // Where data is small, a certificate also has small errors as a solution.
      if (result.status == Status::optimal && !is_one_sided(solution)) return result;
      const Check by_y = judge(Claim::primal_infeasible);
      const Check by_x = judge(Claim::dual_infeasible);
      result.primal_infeasibility_error = by_y.primal_infeasibility_error;
      result.dual_infeasibility_error = by_x.dual_infeasibility_error;
      if (by_x.status == Status::dual_infeasible) result.status = by_x.status;
      if (by_y.status == Status::primal_infeasible) result.status = by_y.status;
      return result;
    };
    const Check first = with_precision(bits, examine);
    // A certificate from a higher precision can consist of short numbers.
    const bool may_widen = bits < std::min(double_double_bits, most_precision_bits) &&
                           !precision_bits(options.precision);
    return may_widen && fails_only_by_rounding(first, tolerance)
               ? with_precision(double_double_bits, examine)
               : first;
  });
}

std::string_view version() { return SYMCONE_VERSION; }

}  // namespace symcone
