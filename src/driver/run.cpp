#include "driver/run.hpp"

#include <fmt/core.h>

#include "base/memory.hpp"
#include "base/precision.hpp"

namespace symcone {

Number tolerance_of(const Options& options) { return options.tol.value_or(Number::parse("1e-7")); }

double decimal_exponent(const Number& number) {
  if (number.value() != 0 || number.is_double()) return std::log10(std::abs(number.value()));
  return with_precision(std::min(quad_double_bits, most_precision_bits), [&]<class Real>() {
    return static_cast<double>(log(abs(to_real<Real>(number)))) / std::log(10.0);
  });
}

Run::Run(const Problem& given_problem, const Options& given_options, const Callbacks& callbacks,
         const Setting& given_setting)
    : options(given_options),
      tolerance(tolerance_of(given_options)),
      memory(usable_memory(given_options)),
      setting(given_setting),
      checkpoint(
          setting.checkpoint.empty()
              ? std::nullopt
              : std::optional(open_checkpoint(setting.checkpoint, given_problem, given_options))),
      compact(given_problem, structure_request()),
      problem(compact.problem()),
      callbacks_(callbacks) {
  if (checkpoint) result_.iterations = checkpoint->iterations;
  watch.keep_going = [this](Phase phase, double fraction) {
    constexpr double interval = 0.05;  // seconds; a callback may have to take a lock
    if (callbacks_.progress && seconds() > last_progress_ + interval) {
      last_progress_ = seconds();
      if (!callbacks_.progress({phase_names[static_cast<int>(phase)], fraction})) {
        limit_ = Status::interrupted;
      }
    }
    return within_time();
  };
}

StructureRequest Run::structure_request() const {
  return {options.structure, false, options.direction == Direction::nt,
          checkpoint ? checkpoint->memory : memory};
}

void Run::save() {
  checkpoint->iterations = result_.iterations;
  if (std::isfinite(best_error_)) checkpoint->best = result_.solution;
  save_checkpoint(setting.checkpoint, *checkpoint);
  checkpoint->best.reset();
  checkpoint->loop = std::string();
}

double Run::seconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

bool Run::within_time() {
  if (!limit_ && seconds() >= options.time_limit) limit_ = Status::time_limit;
  return !limit_;
}

bool Run::report(Iteration record, bool stepped) {
  if (stepped) ++result_.iterations;
  if (watch.widened && !std::exchange(told_of_widening_, true)) {
    note(
        "Precision double no longer suffices for the Newton system; factoring it in precision dd.");
  }
  // A later attempt's starting point is not an iteration, so its notes wait for the next.
  if (stepped || result_.iterations == 0) {
    record.number = result_.iterations;
    record.seconds = seconds();
    record.notes = std::exchange(notes_, {});
    if (callbacks_.iteration && !callbacks_.iteration(record)) limit_ = Status::interrupted;
  }
  if (!limit_ && result_.iterations >= options.max_iterations) limit_ = Status::iteration_limit;
  return within_time();
}

bool Run::offer(Solution solution, const Check& check) {
  const bool certificate =
      check.status == Status::primal_infeasible || check.status == Status::dual_infeasible;
  answered_ = certificate || check.status == Status::optimal;
  double error = -std::numeric_limits<double>::infinity();
  for (const Number& part : check.dimacs) {
    error = std::isnan(part.value()) ? std::numeric_limits<double>::infinity()
                                     : std::max(error, decimal_exponent(part));
  }
  if (!answered_ && result_.dimacs && !(error < best_error_)) return false;
  best_error_ = error;
  result_.status = check.status;
  result_.solution = std::move(solution);
  result_.primal_objective = certificate ? std::nullopt : check.primal_objective;
  result_.dual_objective = certificate ? std::nullopt : check.dual_objective;
  result_.dimacs = certificate ? std::nullopt : std::optional(check.dimacs);
  return answered_;
}

void Run::remark_barely_infeasible(double distance) {
  result_.advice = fmt::format(
      "Some points miss the constraints by only {:.0e}. The problem is weakly infeasible, or "
      "nearly "
      "so, or badly scaled: a tiny change of the data may make it feasible.",
      distance);
}

Result Run::finish(int bits, Method method, const std::string& advice) {
  if (!answered_) {
    result_.advice = advice;
    if (limit_ == Status::interrupted) {
      result_.advice =
          checkpoint ? "The solve was stopped; run it again to resume from the checkpoint."
                     : "The solve was stopped; pass its solution as the initial point to go on.";
    } else if (limit_) {
      result_.advice += fmt::format(
          "The limit came first. Raise {}, or pass this solution as the initial point to go on.",
          limit_ == Status::time_limit ? "--time-limit" : "--max-iterations");
    }
    if (limit_ == Status::interrupted || (limit_ && result_.status != Status::near_optimal)) {
      result_.status = *limit_;
    }
  }
  for (std::size_t k = 0; k < phase_names.size(); ++k) {
    result_.phases.push_back({std::string(phase_names[k]), watch.seconds[k], watch.flops[k]});
  }
  with_precision(
      bits, [&]<class Real>() { compact.publish<Real>(result_.solution, options.multiplier); });
  result_.precision = precision_name(watch.widened ? std::max(bits, double_double_bits) : bits);
  result_.method = std::move(method);
  result_.seconds = seconds();
  return std::move(result_);
}

}  // namespace symcone
