// Which points to look for, and what to say where none was found.
#include "symcone/certify.hpp"

#include "api/guard.hpp"
#include "api/options.hpp"
#include "api/witness/search.hpp"
#include "api/witness/supervision.hpp"
#include "base/precision.hpp"
#include "driver/driver.hpp"
#include "linalg/scratch.hpp"
#include "problem/standardize.hpp"
#include "transform/compact.hpp"

namespace symcone {
namespace proof {
namespace {

/// Bounds have the digits of a double, or this many beyond the tolerance.
constexpr long least_digits = 17;
constexpr long guard_digits = 8;
/// What the search holds for each coordinate and for each entry of the data, in double precision.
constexpr double bytes_per_coordinate = 800;
constexpr double bytes_per_entry = 250;

bool is_zero(const Numbers& numbers) {
  return std::ranges::all_of(numbers.values(), [](double value) { return value == 0; });
}

/// A long decimal is most likely a double in print, and doubles are the faster to work with.
Rational as_guess(const Number& number, int tol) {
  if (number.is_double() || tol < tightest_for_doubles) return exact(number);
  const std::string text = number.text();
  const bool is_long = text.size() > std::numeric_limits<double>::digits10;
  return is_long && text.find('/') == text.npos ? Rational(number.value()) : parse_rational(text);
}

void advise(Proof& proof, const std::string& sentence) {
  proof.advice += (proof.advice.empty() ? "" : " ") + sentence;
}

std::string subject(Claim claim, Sense sense) {
  if (claim == Claim::primal_infeasible) return "Primal infeasibility";
  if (claim == Claim::dual_infeasible) return "Dual infeasibility";
  return (claim == Claim::primal) == (sense == Sense::minimize) ? "An upper bound"
                                                                : "A lower bound";
}

class Certifier {
 public:
  Certifier(const Problem& problem, const Options& options, Supervision& supervision)
      : problem_(problem), options_(options), supervision_(supervision), exact_(problem) {
    settings_.tol = static_cast<int>(std::lround(decimal_exponent(tolerance_of(options))));
    settings_.memory = usable_memory(options);
  }

  Proof run(const Solution* given) {
    try {
      if (given == nullptr || !start_from(*given)) solve_and_search();
      explain();
    } catch (const Stopped& stop) {
      advise(proof_, std::string("The search ended early, since ") + stop.cause + '.');
    }
    const long digits = std::max(least_digits, guard_digits - settings_.tol);
    auto points = std::make_shared<Witness::Points>();
    for (auto& [claim, best] : best_) {
      if (!best.found) continue;
      best.found->objective_at_most = decimal_above(best.objective, digits);
      conclude(claim, problem_.sense, best.found->objective_at_most, proof_);
      points->by_claim[claim] = std::move(*best.found);
    }
    proof_.witness = Witness(std::move(points));
    return std::move(proof_);
  }

 private:
  /// Returns whether that was enough. A certificate has only one of x and y.
  bool start_from(const Solution& given) {
    Solution solution = given;
    if (const Compact compact(problem_, given); compact.changes(given)) {
      solution = compact.adopt(given);
      compact.publish<double>(solution, Multiplier::full);
    }
    const bool has_x = !is_zero(solution.x);
    const bool has_y = !is_zero(solution.y);
    if (has_y && !has_x && look_for(Claim::primal_infeasible, solution)) return true;
    if (has_x && !has_y && look_for(Claim::dual_infeasible, solution)) return true;
    // An absent vector is no guess, and any bound from it would be needlessly poor.
    const bool lacks_y = solution.y.empty() && problem_.row_count() > 0;
    if (!solution.x.empty() && look_for(Claim::primal, solution)) settled_.push_back(Claim::primal);
    if (!lacks_y && look_for(Claim::dual, solution)) settled_.push_back(Claim::dual);
    return settled_.size() == 2;
  }

  void solve_and_search() {
    const double before = supervision_.seconds();
    const Result result = supervision_.solve(problem_, options_, "");
    proof_.solve_seconds = supervision_.seconds() - before;
    status_ = result.status;
    settings_.solve = [this](const Problem& problem, const Number& tol, const char* purpose) {
      return supervision_.help(problem, tol, purpose);
    };
    for (const Claim claim : claims()) {
      if (std::ranges::count(settled_, claim) == 0) look_for(claim, result.solution);
    }
  }

  [[nodiscard]] std::vector<Claim> claims() const {
    if (status_ == Status::primal_infeasible) return {Claim::primal_infeasible};
    if (status_ == Status::dual_infeasible) return {Claim::dual_infeasible};
    return {Claim::primal, Claim::dual};
  }

  bool look_for(Claim claim, const Solution& solution) {
    const Program program = exact_.program(claim);
    if (claim == Claim::dual && !convex_) {
      convex_ = is_convex(program, settings_.memory);
    }
    if (claim == Claim::dual && convex_ == false) return true;  // no solve would help
    Point guess(program.unknowns);
    const auto copy = [&](const Numbers& numbers, Index first) {
      for (Index k = 0; k < std::ssize(numbers) && first + k < program.unknowns; ++k) {
        if (std::isfinite(numbers[k])) guess[first + k] = as_guess(numbers.exact(k), settings_.tol);
      }
    };
    const bool is_primal = claim == Claim::primal || claim == Claim::dual_infeasible;
    if (!is_primal) copy(solution.y, 0);
    copy(solution.x, is_primal ? 0 : problem_.row_count());
    if (claim == Claim::primal_infeasible || claim == Claim::dual_infeasible) {
      // A ray's last row is its gain less 1. Scale the gain to between 2 and 8.
      const Rational gain = residuals(program, {std::ssize(program.rows) - 1}, guess)[0] + 1;
      if (gain <= 0) return false;
      for (Rational& value : guess) value = times_power_of_two(value, 2 - binary_exponent(gain));
    }
    return search(program, guess, settings_, best_[claim]);
  }

  void explain() {
    if (best_[Claim::primal_infeasible].found || best_[Claim::dual_infeasible].found) return;
    for (const Claim claim : claims()) {
      if (best_[claim].found) continue;
      std::string cause =
          "no exact certificate was found, although the solve gave one in floating point";
      if (claim == Claim::dual && convex_ == false) {
        cause = "the quadratic objective could not be shown to be exactly convex";
      } else if (claim == Claim::primal || claim == Claim::dual) {
        cause = std::string("no exactly feasible point of the ") +
                (claim == Claim::primal ? "problem" : "dual") +
                " was found; it may have no interior";
      }
      advise(proof_, subject(claim, problem_.sense) + " has no proof: " + cause + '.');
    }
    if (status_ && status_ != Status::optimal && claims().size() == 2) {
      advise(proof_, "The solve ended as " + std::string(to_string(*status_)) + '.');
    }
  }

  const Problem& problem_;
  const Options& options_;
  Supervision& supervision_;
  ExactProblem exact_;
  SearchSettings settings_;
  std::map<Claim, Incumbent> best_;
  std::vector<Claim> settled_;
  std::optional<bool> convex_;
  std::optional<Status> status_;
  Proof proof_;
};

Proof check(const Problem& problem, const Witness& witness, const Options& options) {
  Proof proof;
  proof.witness = witness;
  if (witness.points() == nullptr || witness.points()->by_claim.empty()) {
    advise(proof, "The witness holds no point.");
    return proof;
  }
  const ExactProblem exact(problem);
  try {
    for (const auto& [claim, found] : witness.points()->by_claim) {
      const std::string cause = objection(exact, claim, found, usable_memory(options));
      if (cause.empty()) {
        conclude(claim, problem.sense, found.objective_at_most, proof);
      } else {
        advise(proof, subject(claim, problem.sense) + " is rejected: " + cause + '.');
      }
    }
  } catch (const Stopped& stop) {
    advise(proof, std::string("The check ended early, since ") + stop.cause + '.');
  }
  return proof;
}

/// GMP cannot recover from a lack of memory, so the size is checked first.
template <class Body>
Proof supervised(const Problem& problem, const Options& options, const Callbacks& callbacks,
                 const Body& body) {
  validate(options);
  validate(problem);
  require_provable(problem);
  return guarded(options, [&] {
    const struct Tidy {
      ~Tidy() { release_buffers(); }
    } tidy;
    Supervision supervision(options, callbacks);
    const auto coordinates = static_cast<double>(problem.row_count() + problem.variable_count());
    const auto entries = static_cast<double>(problem.a.rows.size() + problem.p.rows.size());
    require_memory(bytes_per_coordinate * coordinates + bytes_per_entry * entries,
                   usable_memory(options));
    Proof proof = body(supervision);
    proof.seconds = supervision.seconds();
    return proof;
  });
}

}  // namespace
}  // namespace proof

using proof::Certifier;
using proof::supervised;
using proof::Supervision;

Proof certify(const Problem& problem, const Options& options, const Callbacks& callbacks) {
  return supervised(problem, options, callbacks, [&](Supervision& supervision) {
    return Certifier(problem, options, supervision).run(nullptr);
  });
}

Proof certify(const Problem& problem, const Solution& solution, const Options& options,
              const Callbacks& callbacks) {
  return supervised(problem, options, callbacks, [&](Supervision& supervision) {
    validate(problem, solution);
    return Certifier(problem, options, supervision).run(&solution);
  });
}

Proof check_witness(const Problem& problem, const Witness& witness, const Options& options,
                    const Callbacks& callbacks) {
  return supervised(problem, options, callbacks, [&](Supervision& /*supervision*/) {
    return proof::check(problem, witness, options);
  });
}

}  // namespace symcone
