#include "driver/driver.hpp"

#include "base/bytes.hpp"
#include "base/memory.hpp"
#include "base/precision.hpp"
#include "driver/footprint.hpp"
#include "problem/standardize.hpp"

namespace symcone {
namespace {

/// The decimal logarithm of a ray's error that a problem with an optimum hardly ever shows.
constexpr double suspicious_ray_error = -7;

Policy policy_of(const Options& options) {
  return {decimal_exponent(tolerance_of(options)),
          options.tol.has_value(),
          precision_bits(options.precision),
          options.formulation == Formulation::automatic,
          usable_memory(options),
          options.presolve};
}

bool has_no_optimum(const AttemptRecord& record) {
  return record.reduced_answer && !record.reduced_answer->objective;
}

/// Presolve alone has found the ray, so no iterate's accuracy is in question.
bool proves_no_optimum(const AttemptRecord& record) {
  return has_no_optimum(record) && record.iterations == 0;
}

bool seems_infeasible(const AttemptRecord& record) {
  if (record.reduced_answer) return has_no_optimum(record);
  return (record.rejected_ray[primal] || record.rejected_ray[dual]) && !record.held_back_rows &&
         record.ray_error < suspicious_ray_error;
}

}  // namespace

Number tolerance_of(const Options& options) { return options.tol.value_or(Number::parse("1e-7")); }

Driver::Driver(const Problem& problem, const Options& options, bool repeats)
    : problem_(problem), analysis_{options, tolerance_of(options), policy_of(options), repeats} {}

EngineKind Driver::first_engine(const Solution* initial, const Checkpoint* saved) const {
  const bool resumes = saved != nullptr && saved->bits > 0;
  if (resumes && !saved->attempts.empty()) {
    const bool low_rank = saved->attempts.back().approach.engine == EngineKind::low_rank;
    return low_rank ? EngineKind::low_rank : EngineKind::interior_point;
  }
  // The low-rank engine can start only from a factor.
  const bool has_other_start = resumes || (initial != nullptr && initial->low_rank.empty());
  const EngineKind asked = analysis_.options.engine;
  return asked == EngineKind::automatic && (has_other_start || !may_be_low_rank_)
             ? EngineKind::interior_point
             : asked;
}

void Driver::analyse_structure(double memory, EngineKind engine) {
  const Options& options = analysis_.options;
  std::unique_ptr<Compact>& compact = analysis_.compact;
  if (!compact) {
    const bool avoid_completion =
        options.direction == Direction::nt || options.engine == EngineKind::splitting;
    analysis_.structure = {options.structure, false, avoid_completion, memory};
  }
  analysis_.low_rank = {};
  if (engine == EngineKind::automatic || engine == EngineKind::low_rank) {
    analysis_.low_rank =
        find_low_rank_route(problem_, options, analysis_.policy, engine == EngineKind::low_rank);
    may_be_low_rank_ = analysis_.low_rank.compact != nullptr;
  }
  if (analysis_.low_rank.compact) {
    compact = std::move(analysis_.low_rank.compact);
  } else if (!compact || compact->is_on_data()) {
    compact = std::make_unique<Compact>(problem_, analysis_.structure);
  }
}

void Driver::leave_low_rank_route(Run& run) {
  if (!analysis_.compact->is_on_data()) return;
  may_be_low_rank_ = false;
  auto compact = std::make_unique<Compact>(problem_, analysis_.structure);
  const int bits = run.history.back().approach.bits;
  require_memory(verification_bytes(compact->problem(), bits) +
                     completion_bytes(*compact, analysis_.options.multiplier, bits),
                 analysis_.policy.memory);
  const Uninterrupted moving_the_best_point;
  Solution& best = run.best->solution;
  analysis_.compact->list_rows(best);
  if (!best.rows.empty() || compact->has_patterns()) best = compact->adopt(best);
  best.low_rank.clear();
  run.given = nullptr;
  analysis_.compact = std::move(compact);
}

void Driver::update() {
  if (analysis_.compact && !analysis_.compact->is_on_data()) {
    analysis_.compact->update(analysis_.structure);
  }
}

Approach Driver::first_approach(bool has_initial) const {
  const Options& options = analysis_.options;
  return {.bits = analysis_.policy.bits.value_or(double_bits),
          .engine = analysis_.low_rank.presolved ? EngineKind::low_rank : options.engine,
          .formulation = options.formulation,
          .presolve = options.presolve && !(last_optimum_ && presolve_was_idle_),
          .conversion = !has_initial,  // a point does not say how its slack is shared among cliques
          .start = has_initial || last_optimum_ ? StartFrom::given : StartFrom::data};
}

/// None if it is no point of this problem. Version 1 did not list the rows of a pattern.
std::optional<Solution> Driver::adopt_saved(std::optional<Solution> saved) const try {
  if (!saved) return std::nullopt;
  const Compact& compact = *analysis_.compact;
  if (saved->rows.empty() && std::ssize(saved->y) == compact.problem().row_count()) {
    compact.list_rows(*saved);
  }
  validate(problem_, *saved);
  return compact.changes(*saved) ? compact.adopt(*saved) : *std::move(saved);
} catch (const Error&) {
  return std::nullopt;
}

void Driver::take_up(Run& run, Checkpoint& saved) const {
  run.resuming = true;
  saved.best = adopt_saved(std::move(saved.best));
  saved.ray = adopt_saved(std::move(saved.ray));
  saved.iterate = adopt_saved(std::move(saved.iterate));
  run.history = std::exchange(saved.attempts, {});
  // The search for a ray has no solution of its own to return.
  if (!run.history.empty() && (saved.best || !run.history.back().approach.ray_for)) return;
  run.history.clear();
  run.history.push_back({first_approach(true)});
  run.history.back().approach.bits = saved.bits;
  saved.engine_state.clear();
}

std::string Driver::make_attempts(Run& run) {
  attempt(run);
  while (!run.is_over()) {
    std::optional<Remedy> remedy = next_remedy(run.history, analysis_.policy);
    if (!remedy) break;
    run.reporter.note(std::move(remedy->note));
    run.history.push_back({remedy->approach});
    try {
      leave_low_rank_route(run);
      attempt(run);
    } catch (const TooLarge& error) {  // the best point of the earlier attempts still stands
      run.history.pop_back();
      return error.what();
    }
  }
  return {};
}

/// `adopted` holds the initial point, if that had to change.
void Driver::begin(Run& run, const Setting& setting, std::optional<Solution>& adopted) {
  if (!setting.known_convex) require_convex(problem_);
  Checkpoint* const saved = run.checkpoint ? &*run.checkpoint : nullptr;
  analyse_structure(saved != nullptr ? saved->memory : analysis_.policy.memory,
                    first_engine(setting.initial, saved));
  run.given_is_nearby = setting.initial == nullptr && last_optimum_;
  run.given = run.given_is_nearby ? &*last_optimum_ : setting.initial;
  if (run.given != nullptr && analysis_.compact->changes(*run.given)) {
    run.given = &adopted.emplace(analysis_.compact->adopt(*run.given));
  }
  run.history.push_back({first_approach(setting.initial != nullptr)});
  if (saved != nullptr && saved->bits > 0) take_up(run, *saved);
}

Conclusion Driver::solve(const Setting& setting, const Callbacks& callbacks) {
  const Reporter::Clock::time_point start = Reporter::Clock::now();
  std::optional<Checkpoint> saved;
  if (!setting.checkpoint.empty())
    saved = open_checkpoint(setting.checkpoint, problem_, analysis_.options);
  Run run{analysis_,
          {analysis_.options, callbacks, start, saved ? saved->iterations : 0},
          setting.backends};
  run.checkpoint = std::move(saved);
  run.checkpoint_path = setting.checkpoint;

  bool cut_short = false;
  Watch& watch = analysis_.watch;
  watch = {.keep_going = [&](Phase phase, double fraction) {
    cut_short = !run.reporter.progress(phase, fraction);
    return !cut_short;
  }};
  // What follows a limit is the handing over of the result, which must not be stopped again.
  const StopCheck check = [&] {
    if (!run.reporter.limit()) watch.progress(watch.latest.first, watch.latest.second);
  };
  std::optional<Solution> adopted;
  std::string too_large;
  try {
    const StopScope stoppable(&check);
    begin(run, setting, adopted);
    too_large = make_attempts(run);
  } catch (const Stop&) {  // before an engine had a point
    if (run.history.size() > 1) run.history.pop_back();
  }
  if (cut_short) analysis_.kept.reset();
  if (!run.best && !run.ray) return conclude_without_point(run);
  const AttemptRecord& first = run.history.front();
  presolve_was_idle_ = run.history.size() == 1 && !first.presolved && !first.held_back_rows;
  return conclude(run, std::move(too_large));
}

/// The origin stands in. It is not judged, which would take longer than the caller wants to wait.
Conclusion Driver::conclude_without_point(const Run& run) const {
  Conclusion out;
  out.diagnosis = {.limit = run.reporter.limit(), .has_checkpoint = run.checkpoint.has_value()};
  Result& result = out.result;
  result.status = final_status({}, run.reporter.limit());
  result.primal_objective = problem_.c0;
  const Index variables = problem_.variable_count();
  const Index rows = analysis_.options.multiplier == Multiplier::full ? problem_.row_count() : 0;
  require_memory(2.0 * sizeof(double) * static_cast<double>(variables + rows),
                 analysis_.policy.memory);
  const auto zeros = [](Index count) { return Numbers(std::vector<double>(count)); };
  result.solution = {zeros(variables), zeros(rows), zeros(rows), zeros(variables)};
  add_figures(run, result);
  return out;
}

void Driver::add_figures(const Run& run, Result& result) const {
  const Watch& watch = analysis_.watch;
  for (std::size_t k = 0; k < phase_names.size(); ++k) {
    result.phases.push_back({std::string(phase_names[k]), watch.seconds[k], watch.flops[k]});
  }
  result.iterations = run.reporter.iterations();
  result.precision = precision_name(std::max(run.bits_used, double_bits));
  result.method = run.method;
  result.seconds = run.reporter.seconds();
}

Conclusion Driver::conclude(Run& run, std::string too_large) {
  const auto bits_of = [](const AttemptRecord& record) { return record.approach.bits; };
  const AttemptRecord& last =
      *std::ranges::find_if(run.history.rbegin(), run.history.rend(),
                            [](const AttemptRecord& record) { return !record.approach.ray_for; });
  const bool unconfirmed = run.ray && !run.ray->verdict.conclusive && run.reporter.limit();
  const bool by_ray =
      run.ray &&
      (!run.best || (!unconfirmed && run.ray->verdict.is_better_than(run.best->verdict)));
  Candidate& chosen = by_ray ? *run.ray : *run.best;
  const Verdict& verdict = chosen.verdict;
  Conclusion out;
  out.diagnosis = {.reason = verdict.reason,
                   .limit = run.reporter.limit(),
                   .has_checkpoint = run.checkpoint.has_value(),
                   .ending = last.ending,
                   .has_no_optimum = std::ranges::any_of(run.history, proves_no_optimum),
                   .seems_infeasible = std::ranges::any_of(run.history, seems_infeasible),
                   .diverged = last.diverged,
                   .lacked_memory = run.lacked_memory,
                   .untried_bits = promising_precision(run.history, analysis_.policy),
                   .too_large = std::move(too_large),
                   .unsaved = run.reporter.saving_failure()};

  if (by_ray) {
    const AttemptRecord& latest = run.history.back();
    out.diagnosis.ray_of_a_face = latest.reduced_a_face && latest.approach.ray_for;
    const double miss = run.least_infeasibility[infeasible_side(chosen.claim)];
    if (miss <= analysis_.tolerance.value()) out.diagnosis.nearest_miss = miss;
  }

  Result& result = out.result;
  result.status = final_status(verdict, run.reporter.limit());
  if (!verdict.is_certificate()) {
    result.primal_objective = verdict.check.primal_objective;
    result.dual_objective = verdict.check.dual_objective;
    result.dimacs = verdict.check.dimacs;
    result.objective_error = verdict.check.objective_error;
  }
  result.solution = std::move(chosen.solution);
  if (analysis_.repeats) {
    last_optimum_ =
        result.status == Status::optimal ? std::optional(result.solution) : std::nullopt;
    if (last_optimum_) analysis_.compact->list_rows(*last_optimum_);
  }
  with_precision(std::ranges::max(run.history, {}, bits_of).approach.bits, [&]<class Real>() {
    analysis_.compact->publish<Real>(result.solution, analysis_.options.multiplier);
  });
  add_figures(run, result);
  return out;
}

PlanSummary Driver::analyze(const Setting& setting) {
  analyse_structure(analysis_.policy.memory, first_engine(nullptr, nullptr));
  const Callbacks none;
  Run run{analysis_, {analysis_.options, none, Reporter::Clock::now(), 0}, setting.backends};
  run.history.push_back({first_approach(false)});
  return plan_attempt(run);
}

}  // namespace symcone
