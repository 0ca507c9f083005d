#include "driver/attempt.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "base/memory.hpp"
#include "base/pages.hpp"
#include "base/precision.hpp"
#include "base/vectors.hpp"
#include "driver/candidates.hpp"
#include "driver/footprint.hpp"
#include "problem/standardize.hpp"
#include "transform/presolve.hpp"

namespace symcone {
namespace {

/// An attempt ends once this many solutions in a row have failed to halve its error, or once this
/// many iterations from an infeasible start have not improved on a ray that was turned down.
constexpr int most_stale_offers = 3;
/// Iterations of less work, some tens of microseconds, are worth any gain in certainty.
constexpr double negligible_work = 1e6;
/// A problem whose iterate is a ray with a smaller error is taken to have no optimum.
constexpr double convincing_ray_error = 1e-10;

template <class Real>
class Attempt final : private Supervisor<Real> {
 public:
  Attempt(Run& run, bool must_fit)
      : run_(run),
        analysis_(run.analysis),
        options_(analysis_.options),
        problem_(analysis_.compact->problem()),
        record_(run.history.back()),
        approach_(record_.approach),
        tolerance_(to_real<Real>(analysis_.tolerance)),
        fixed_bytes_(verification_bytes(problem_, approach_.bits)),
        completion_bytes_(
            completion_bytes(*analysis_.compact, options_.multiplier, approach_.bits)) {
    const Timed timed(analysis_.watch, Phase::setup);
    const double memory = analysis_.policy.memory;
    require_memory(fixed_bytes_, must_fit ? memory : std::max(memory, usable_memory({})));
    if (must_fit) {
      require_memory(
          fixed_bytes_ + completion_bytes_, memory,
          analysis_.compact->is_on_data()
              ? "ask for the multiplier's factor alone, with {multiplier=factor}"
              : "ask for the multiplier on its pattern alone, with {multiplier=pattern}");
    }
    if (!take_low_rank_route()) transform();
    make_engine();
    if (must_fit) require_memory(fixed_bytes_ + plan_.bytes, memory);
  }

  [[nodiscard]] PlanSummary summary() const {
    PlanSummary out{plan_.newton_order, method(), peak_bytes(), plan_.iteration_work,
                    presolve_lines()};
    const auto add = [&](const std::vector<std::string>& lines) {
      out.details.insert(out.details.end(), lines.begin(), lines.end());
    };
    add(analysis_.compact->reasons());
    add(presolved_->reasons());
    add(analysis_.low_rank.choice.reasons);
    add(choice_.reasons);
    add({plan_line()});
    add(plan_.details);
    return out;
  }

  void solve() {
    if (run_.reporter.iterations() == 0 || run_.resuming) {
      for (std::string& line : presolve_lines()) note(std::move(line));
      note(plan_line());
    }
    const Goal<Real> goal{tolerance_, handover_error(approach_.bits, analysis_.policy),
                          choice_.budget, widening_budget(approach_.bits, analysis_.policy)};
    Outcome<Real> outcome = choice_.engine->run(start(), goal, *this, analysis_.watch);
    const Uninterrupted handing_over;
    std::vector<LowRankFactor> factors = engine_factors();
    put_engine_away();
    take_note_of(outcome);
    if (!run_.is_settled() && !approach_.ray_for && (outcome.best || !run_.best)) {
      if (!outcome.best) factors.clear();
      offer_point(outcome.best ? *std::move(outcome.best) : origin(), std::move(factors));
    }
    if (outcome.centred && !run_.is_over() && !approach_.ray_for) {
      auto& [x, s, y] = *outcome.centred;
      run_.iterate = {
          to_numbers(std::move(x)), to_numbers(std::move(s)), to_numbers(std::move(y)), {}};
      record_.has_iterate = true;
    }
    if (run_.best) record_.best_error = run_.best->verdict.error;
    record_.has_optimum = run_.best_is_optimal();
    if (run_.ray && !record_.has_optimum) record_.has_ray = infeasible_side(run_.ray->claim);
  }

 private:
  bool take_low_rank_route() {
    if constexpr (std::is_same_v<Real, double>) {
      if (!analysis_.low_rank.presolved) return false;
      LowRankRoute route = std::exchange(analysis_.low_rank, {});
      presolved_ = std::move(route.presolved);
      choice_ = std::move(route.choice);
      variables_ = route.variables;
      rows_ = route.rows;
      analysis_.kept.reset();
    }
    return presolved_ != nullptr;
  }

  [[nodiscard]] bool is_transformed() const { return !presolved_->summary().empty(); }

  [[nodiscard]] std::vector<LowRankFactor> engine_factors() const {
    return users_factors(problem_, is_transformed(), choice_.engine->factors());
  }

  void transform() {
    StructureRequest structure = analysis_.structure;
    structure.avoid_conversion = !approach_.conversion;
    // Iterates drift without bound along a dependence, so even without presolve none is kept.
    const bool full_rank = !options_.presolve;
    presolved_ = std::make_unique<Presolved<Real>>(
        standardize<Real>(problem_),
        PresolveSettings{approach_.presolve, approach_.facial_reduction,
                         analysis_.tolerance.value(), structure, full_rank,
                         approach_.restored_groups, approach_.ray_for, options_.symmetry,
                         analysis_.policy.memory - fixed_bytes_});
    const ConicForm<Real>& form = presolved_->form();
    variables_ = form.variables();
    rows_ = form.rows();
    record_.presolved = approach_.presolve && presolved_->reduced();
    record_.reduced_a_face = presolved_->reduced_a_face();
    record_.held_back_rows = presolved_->held_back_rows();
    record_.converted = presolved_->structure() == Structure::conversion && approach_.conversion &&
                        options_.structure == Structure::automatic &&
                        !analysis_.compact->has_patterns();
  }

  void make_engine() {
    if constexpr (std::is_same_v<Real, double>) {
      if (analysis_.kept) choice_ = *std::exchange(analysis_.kept, std::nullopt);
    }
    if (choice_.engine) {
      if (choice_.kind != EngineKind::low_rank)
        choice_.engine->update(std::move(presolved_->form()));
    } else {
      choice_ = choose_engine(std::move(presolved_->form()), approach_.engine,
                              {analysis_.policy.memory - fixed_bytes_, options_.direction,
                               approach_.formulation, run_.backends, presolved_->has_moments()});
    }
    plan_ = choice_.engine->plan();
    record_.engine = choice_.kind;
    record_.formulation = plan_.formulation;
    record_.iteration_work = plan_.iteration_work;
    record_.verification_work = verification_work(problem_);
    record_.bytes = fixed_bytes_ + plan_.bytes;
  }

  void put_engine_away() {
    if constexpr (std::is_same_v<Real, double>) {
      // Only that engine takes whatever an update makes of the problem.
      const bool keeps = analysis_.repeats && run_.history.size() == 1 && run_.is_over() &&
                         choice_.kind == EngineKind::interior_point;
      if (keeps) analysis_.kept = std::move(choice_);
    }
    choice_.engine.reset();
  }

  [[nodiscard]] double peak_bytes() const {
    return fixed_bytes_ + std::max({plan_.bytes, completion_bytes_, presolved_->search_bytes()});
  }

  [[nodiscard]] std::vector<std::string> presolve_lines() const {
    const std::vector<std::string> steps = presolved_->summary();
    if (steps.empty()) return {};
    return {fmt::format("Presolve: {}", fmt::join(steps, "; "))};
  }

  [[nodiscard]] std::string plan_line() const {
    return fmt::format("Plan: {}; about {}{}", plan_.summary, describe_bytes(peak_bytes()),
                       run_.backends != nullptr ? " per rank" : "");
  }

  [[nodiscard]] Method method() const {
    const bool has_formulation = plan_.formulation != Formulation::automatic;
    const bool factored = record_.engine == EngineKind::low_rank;
    return {plan_.direction,
            std::string(factored ? "factor" : structure_name(presolved_->structure())),
            plan_.linear_solver, std::string(engine_name(record_.engine)),
            std::string(has_formulation ? formulation_name(plan_.formulation) : "")};
  }

  template <class T>
  [[nodiscard]] Sides<T> in_users_order(const Sides<T>& sides) const {
    return presolved_->dualized() ? Sides<T>{sides[dual], sides[primal]} : sides;
  }

  [[nodiscard]] Point<Real> origin() const {
    return {zeros<Real>(variables_), zeros<Real>(rows_), zeros<Real>(rows_)};
  }

  [[nodiscard]] Point<Real> carried(const Solution& solution) const {
    Point<Real> point = to_point<Real>(problem_, solution);
    presolved_->forward(point);
    return point;
  }

  [[nodiscard]] Start<Real> start() {
    using Origin = typename Start<Real>::Origin;
    Start<Real> from;
    if (std::exchange(run_.resuming, false)) {
      resume(from);
    } else if (approach_.start == StartFrom::given && run_.given != nullptr) {
      from.point = carried(*run_.given);
      from.factors = form_factors(problem_, is_transformed(), run_.given->low_rank);
      if (run_.given_is_nearby) from.origin = Origin::nearby;
    } else if (approach_.start == StartFrom::best && run_.best) {
      from.point = carried(run_.best->solution);
    } else if (const Solution last = std::exchange(run_.iterate, {});
               approach_.start == StartFrom::iterate && std::ssize(last.x) == variables_ &&
               std::ssize(last.s) == rows_) {
      from.point = {to_reals<Real>(last.x), to_reals<Real>(last.s), to_reals<Real>(last.y)};
      from.origin = Origin::iterate;
    }
    return from;
  }

  /// The checkpoint's best candidate is judged again, so that no status rests on a file's word.
  void resume(Start<Real>& from) {
    const Uninterrupted taking_up;
    Checkpoint& saved = *run_.checkpoint;
    if (saved.best)
      consider(run_, judged(Claim::solution, *std::exchange(saved.best, std::nullopt)));
    if (saved.ray) consider(run_, judged(saved.ray_claim, *std::exchange(saved.ray, std::nullopt)));
    if (approach_.ray_for) saved.iterate.reset();
    if (saved.iterate)
      from.factors = form_factors(problem_, is_transformed(), saved.iterate->low_rank);
    if (saved.iterate) from.point = carried(*std::exchange(saved.iterate, std::nullopt));
    from.state = std::exchange(saved.engine_state, {});
    stepped_ = saved.stepped;
    note(fmt::format("Resuming from the checkpoint at iteration {}, in precision {}.",
                     saved.iterations + saved.stepped, precision_name(approach_.bits)));
  }

  void take_note_of(const Outcome<Real>& outcome) {
    record_.ending = outcome.ending;
    record_.diverged = in_users_order(outcome.diverged);
    record_.ray_error = std::log10(outcome.certificate_error);
    if (record_.reduced_a_face && !record_.held_back_rows && !approach_.ray_for &&
        (record_.rejected_ray[primal] || record_.rejected_ray[dual]) &&
        (presolved_->found_a_ray() || outcome.certificate_error < convincing_ray_error)) {
      record_.reduced_answer = ReducedAnswer{};
    }
    run_.method = method();
    if (!outcome.linear_solver.empty()) run_.method.linear_solver = outcome.linear_solver;
    run_.bits_used =
        std::max({run_.bits_used, approach_.bits, outcome.widened ? double_double_bits : 0});
    run_.lacked_memory = outcome.lacked_memory;
    if (record_.held_back_rows || presolved_->found_a_ray()) return;
    for (const Side side : both_sides) {
      if (approach_.ray_for && side != approach_.ray_for) continue;
      double& least = run_.least_infeasibility[side];
      least = std::min(least, in_users_order(outcome.infeasibility)[side]);
    }
  }

  bool report(const Estimate& now) override {
    const double sign = presolved_->dualized() ? -problem_.sign : problem_.sign;
    const Sides<double> objective = in_users_order(now.objective);
    const Sides<double> infeasibility = in_users_order(now.infeasibility);
    const Sides<double> step = in_users_order(now.step);
    if (stepped_) ++record_.iterations;
    const bool go_on = run_.reporter.report({0,
                                             sign * objective[primal],
                                             sign * objective[dual],
                                             infeasibility[primal],
                                             infeasibility[dual],
                                             now.gap,
                                             step[primal],
                                             step[dual],
                                             0,
                                             {}},
                                            std::exchange(stepped_, true));
    const bool has_fallback = analysis_.policy.automatic_formulation && run_.history.size() == 1 &&
                              plan_.formulation == Formulation::infeasible_start;
    if (has_fallback && (record_.rejected_ray[primal] || record_.rejected_ray[dual]))
      ++record_.stale_offers;
    return go_on && record_.stale_offers < most_stale_offers;
  }

  bool offer(Claim claim, Point<Real> point) override {
    Candidate candidate = judged(claim, std::move(point), engine_factors());
    const Verdict& verdict = candidate.verdict;
    if (candidate.claim != Claim::solution) {
      if (!is_credible(run_, candidate))
        take_note_of_rejected(run_, candidate.claim, presolved_->found_a_ray());
    } else if (approach_.ray_for) {
      record_.found_feasible = true;
      run_.ray.reset();  // it held only within rounding
      return true;
    } else {
      take_note_of_solution(run_, verdict);
    }
    consider(run_, std::move(candidate));
    const bool cannot_change = presolved_->found_a_ray() && claim == Claim::solution;
    // Only the problem without its objective, or more digits, can improve on a ray that holds.
    const bool has_its_ray = run_.ray && !run_.best_is_optimal() && !approach_.ray_for;
    return run_.is_settled() || has_its_ray || record_.broke_held_rows || cannot_change ||
           variables_ + rows_ == 0;
  }

  void offer_point(Point<Real> point, std::vector<LowRankFactor> factors) {
    Candidate candidate = judged(Claim::solution, std::move(point), std::move(factors));
    // Presolve's own ray stands in for any point, and then there is none to return.
    if (candidate.claim != Claim::solution) {
      if (run_.best) return;
      candidate = judged(Claim::solution, std::move(candidate.solution));
    }
    consider(run_, std::move(candidate));
  }

  Candidate judged(Claim claim, Point<Real> point, std::vector<LowRankFactor> factors) {
    const Timed timed(analysis_.watch, Phase::verify);
    const Uninterrupted needed_after_a_stop_too;
    claim = presolved_->undo(claim, point);
    Solution solution = to_solution(problem_, std::move(point), claim);
    solution.low_rank = std::move(factors);
    return judged(claim, std::move(solution));
  }

  [[nodiscard]] Candidate judged(Claim claim, Solution solution) const {
    Verdict verdict = claim == Claim::solution
                          ? verify_solution(problem_, solution, tolerance_,
                                            plan_.iteration_work <= negligible_work)
                          : verify_ray(problem_, solution, claim, tolerance_);
    return {std::move(solution), claim, std::move(verdict)};
  }

  void note(std::string text) override { run_.reporter.note(std::move(text)); }

  [[nodiscard]] bool saves() const override { return run_.checkpoint.has_value(); }

  void save(Point<Real> point, std::string state) override {
    const Uninterrupted saving;
    Checkpoint now = *run_.checkpoint;
    const auto in_users_terms = [&](Solution solution) {
      analysis_.compact->list_rows(solution);
      return solution;
    };
    if (presolved_->undo(Claim::solution, point) == Claim::solution) {
      now.iterate = in_users_terms(to_solution(problem_, std::move(point), Claim::solution));
      now.iterate->low_rank = engine_factors();
    }
    if (run_.best) now.best = in_users_terms(run_.best->solution);
    if (run_.ray) {
      now.ray = in_users_terms(run_.ray->solution);
      now.ray_claim = run_.ray->claim;
    }
    now.iterations = run_.reporter.iterations();
    now.stepped = stepped_;
    now.bits = approach_.bits;
    now.attempts = run_.history;
    now.engine_state = std::move(state);
    run_.reporter.note_saving(save_checkpoint(run_.checkpoint_path, now));
  }

  Run& run_;
  Analysis& analysis_;
  const Options& options_;
  const Instance& problem_;
  AttemptRecord& record_;
  const Approach& approach_;
  Real tolerance_;
  double fixed_bytes_;
  double completion_bytes_;
  std::unique_ptr<Presolved<Real>> presolved_;
  Index variables_ = 0;  // of the presolved problem
  Index rows_ = 0;
  EngineChoice<Real> choice_;
  EnginePlan plan_;
  bool stepped_ = false;  // the next iterate is not the starting point
};

}  // namespace

void attempt(Run& run) {
  with_precision(run.history.back().approach.bits,
                 [&]<class Real>() { Attempt<Real>(run, true).solve(); });
}

PlanSummary plan_attempt(Run& run) {
  return with_precision(run.history.back().approach.bits,
                        [&]<class Real>() { return Attempt<Real>(run, false).summary(); });
}

}  // namespace symcone
