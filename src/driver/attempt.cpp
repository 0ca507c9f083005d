#include "driver/attempt.hpp"

#include <fmt/format.h>

#include "base/memory.hpp"
#include "base/pages.hpp"
#include "base/precision.hpp"
#include "base/vectors.hpp"
#include "driver/footprint.hpp"
#include "engine/interior_point/kkt/iterate_bytes.hpp"
#include "engine/interior_point/path_following.hpp"
#include "problem/standardize.hpp"
#include "transform/presolve.hpp"
#include "verify/certificates.hpp"
#include "verify/data_rounding.hpp"
#include "verify/verify.hpp"

namespace symcone {
namespace {

template <class Real>
ConicForm<Real> conic_form(const Compact& compact) {
  ConicForm<Real> form = standardize<Real>(compact.problem());
  const std::vector<Cone>& cones = compact.problem().constraint_cones;
  Index counted = 0;
  Index place = 0;
  for (const auto& [number, block] : compact.patterns()) {
    place += std::count_if(cones.begin() + std::exchange(counted, number), cones.begin() + number,
                           has_rows);
    form.cones[place] = {ConeKind::psd, block->tree.vertices(), Real(0), block->tree.entries()};
    form.chordal.push_back(block);
  }
  return form;
}

template <class Real>
class Attempt {
 public:
  Attempt(Run& run, const Approach& approach, bool must_fit)
      : run_(run),
        tolerance_(to_real<Real>(run.tolerance)),
        fixed_(verification_bytes(run.problem, approach.bits)),
        completion_(completion_bytes(run.compact, run.options.multiplier, approach.bits)),
        no_optimum_(approach.no_optimum) {
    const Timed timed(run.watch, Phase::setup);
    require_memory(fixed_, must_fit ? run.memory : std::max(run.memory, usable_memory({})));
    if (must_fit) {
      require_memory(fixed_ + completion_, run.memory,
                     "ask for the multiplier on its pattern alone, with --multiplier pattern");
    }
    StructureRequest structure = run.structure_request();
    // A starting point does not say how its slack is shared among cliques.
    structure.avoid_conversion = approach.avoid_conversion || approach.initial != nullptr;
    // Iterates drift without bound along a dependence, so `--presolve off` keeps none either.
    const bool full_rank = !run.options.presolve;
    presolved_.emplace(conic_form<Real>(run.compact),
                       PresolveSettings{approach.presolve, approach.facial_reduction,
                                        run.tolerance.value(), structure, full_rank});
    const Direction asked = run.options.direction;
    direction_ = asked == Direction::automatic ? Direction::hkm : asked;
    prepared_.emplace(std::move(presolved_->form()), direction_, run.memory - fixed_,
                      run.setting.backends);
    Plan& plan = prepared_->plan;
    if (must_fit) require_memory(fixed_ + plan.bytes, run.memory);
    plan.may_widen =
        plan.iteration_cost < approach.widest_cost && fixed_ + 2 * plan.bytes <= run.memory;
  }

  [[nodiscard]] PlanSummary summary() const {
    const Plan& plan = prepared_->plan;
    const PsdCensus& psd = prepared_->program.census;
    PlanSummary out;
    out.newton_order = prepared_->program.variables() + std::ssize(plan.border);
    out.method = method(plan.ladder.back().solver);
    out.memory_bytes = fixed_ + std::max(plan.bytes, completion_);
    out.flops_per_iteration = plan.iteration_cost;
    if (const auto steps = presolved_->summary(); !steps.empty()) {
      out.details.push_back(fmt::format("Presolve: {}", fmt::join(steps, "; ")));
    }
    for (const auto* reasons : {&run_.compact.reasons(), &presolved_->reasons()}) {
      out.details.insert(out.details.end(), reasons->begin(), reasons->end());
    }
    std::vector<std::string> ladder;
    for (const Rung& rung : plan.ladder) ladder.push_back(name_of(rung.solver));
    out.details.push_back(
        fmt::format("Plan: {} direction{}; Newton system of order {} by {}; about {}{}",
                    out.method.direction == "nt" ? "NT" : "HKM",
                    psd.completions > 0 ? " with matrix completion" : "", out.newton_order,
                    fmt::join(ladder, ", then "), describe_bytes(out.memory_bytes),
                    prepared_->backend ? " per rank" : ""));
    if (plan.ladder.back().solver == LinearMethod::sparse) {
      out.details.push_back(fmt::format("Factor: {:.0f} nonzeros under {}, with {} rows in E",
                                        plan.analysis.factor_nonzeros, plan.analysis.ordering,
                                        plan.border.size()));
    }
    if (psd.blocks > 0) {
      out.details.push_back(fmt::format("Schur formulas: {} sparse, {} mixed, {} dense",
                                        psd.formulas[0], psd.formulas[1], psd.formulas[2]));
      out.details.push_back(fmt::format(
          "PSD blocks: {}, of which {} with a sparse slack factor and {} with a rank-one spike",
          psd.blocks, psd.sparse_slacks, psd.spikes));
    }
    return out;
  }

  AttemptReport solve(const Approach& approach) {
    for (std::string& line : summary().details) {
      const bool brief = line.starts_with("Presolve") || line.starts_with("Plan");
      if (brief && (run_.iterations() == 0 || run_.resuming())) run_.note(std::move(line));
    }
    AttemptReport report;
    const int before = run_.resuming() ? run_.checkpoint->earlier_iterations : run_.iterations();
    Caller<Real> caller{
        [&](const Measures<Real>& now, const Sides<double>& lengths) { return tell(now, lengths); },
        [&](Claim claim, Point<Real> point) { return offer(claim, std::move(point)); },
        approach.handover};
    Start<Real> from = run_.resuming() ? resume(approach) : start(approach);
    if (run_.checkpoint) caller.save = saver(before);
    Outcome<Real> outcome =
        follow_path(*prepared_, std::move(from), tolerance_, caller, run_.watch);

    report.ending = outcome.ending;
    report.method = method(outcome.solver);
    report.iterations = run_.iterations() - before;
    report.iteration_cost = prepared_->plan.iteration_cost;
    report.bytes = fixed_ + prepared_->plan.bytes;
    report.presolved = approach.presolve && presolved_->reduced();
    report.reduced_a_face = presolved_->reduced_a_face();
    report.has_psd = !prepared_->program.cones.schur_cones().empty();
    report.diverged = oriented(outcome.diverged);
    report.certificate_error = std::log10(outcome.certificate_error);
    if (outcome.infeasible && outcome.infeasibility[*outcome.infeasible] <= tolerance_) {
      run_.remark_barely_infeasible(outcome.infeasibility[*outcome.infeasible]);
    }
    if (outcome.ending == Ending::accepted) return report;

    if (!outcome.best) {
      const Index rows = prepared_->program.source_rows;
      outcome.best = {zeros<Real>(prepared_->program.variables()), zeros<Real>(rows),
                      zeros<Real>(rows)};
    }
    prepared_.reset();
    refuted_ = outcome.refuted;
    // The best point of a loop that was on its way to a certificate is no answer.
    offer(Claim::solution, *std::move(outcome.best), outcome.refuted || outcome.best_is_hollow);
    report.refuted = refuted_;
    report.no_optimum = no_optimum_;
    report.rested_on_rounding = rested_on_rounding_;
    if (outcome.centred && !run_.is_over()) {
      auto& [x, s, y] = *outcome.centred;
      report.resumption = {
          {to_numbers(std::move(x)), to_numbers(std::move(s)), to_numbers(std::move(y)), {}}};
    }
    return report;
  }

 private:
  [[nodiscard]] std::string name_of(LinearMethod solver) const {
    const auto& backend = prepared_->backend;
    return backend ? backend->name(solver) : std::string(method_name(solver));
  }

  [[nodiscard]] Method method(LinearMethod solver) const {
    const PsdCensus& psd = prepared_->program.census;
    const bool hkm = psd.completions > 0 || (direction_ == Direction::hkm && psd.blocks > 0);
    return {hkm ? "hkm" : "nt", std::string(structure_name(presolved_->structure())),
            name_of(solver)};
  }

  template <class T>
  [[nodiscard]] Sides<T> oriented(const Sides<T>& sides) const {
    return presolved_->dualized() ? Sides<T>{sides[dual], sides[primal]} : sides;
  }

  [[nodiscard]] Start<Real> start(const Approach& approach) const {
    const Program<Real>& program = prepared_->program;
    if (approach.resumption) {
      const Solution& from = approach.resumption->point;
      if (std::ssize(from.x) == program.variables() && std::ssize(from.s) == program.source_rows) {
        return {Point<Real>{to_reals<Real>(from.x), to_reals<Real>(from.s), to_reals<Real>(from.y)},
                true};
      }
    }
    if (approach.initial == nullptr)
      return {std::nullopt, false, approach.boldness, approach.balanced};
    Point<Real> point = to_point<Real>(run_.problem, *approach.initial);
    presolved_->forward(point);
    return {std::move(point)};
  }

  /// The checkpoint's best solution is judged again, so that no status rests on a file's word.
  [[nodiscard]] Start<Real> resume(const Approach& approach) {
    Checkpoint& saved = *run_.checkpoint;
    if (saved.layout != digest(layout_bytes(prepared_->program))) {
      throw Malformed("it was written by a build that arranges this problem differently");
    }
    if (saved.best) {
      try {
        validate(run_.problem, *saved.best);
      } catch (const Error&) {
        throw Malformed();
      }
      const Check check =
          verify(run_.problem, *saved.best, Claim::solution, tolerance_, run_.compact.patterns());
      run_.offer(*std::exchange(saved.best, std::nullopt), check);
    }
    started_ = saved.stepped;
    run_.note(fmt::format("Resuming from the checkpoint at iteration {}, in precision {}.",
                          saved.iterations + saved.stepped, precision_name(approach.bits)));
    return {std::nullopt, false, 1, approach.balanced, std::exchange(saved.loop, {})};
  }

  [[nodiscard]] std::function<void(std::string)> saver(int earlier_iterations) {
    run_.checkpoint->earlier_iterations = earlier_iterations;
    run_.checkpoint->layout = digest(layout_bytes(prepared_->program));
    return [this](std::string loop) {
      run_.checkpoint->stepped = started_;
      run_.checkpoint->loop = std::move(loop);
      run_.save();
    };
  }

  bool tell(const Measures<Real>& now, const Sides<double>& lengths) {
    const bool negated = presolved_->dualized() != (run_.problem.sense == Sense::maximize);
    const double sign = negated ? -1 : 1;
    const Sides<Real> objective = oriented(now.objective);
    const Sides<Real> infeasibility = oriented(now.infeasibility);
    Iteration record;
    record.primal_objective = sign * static_cast<double>(objective[primal]);
    record.dual_objective = sign * static_cast<double>(objective[dual]);
    record.primal_infeasibility = static_cast<double>(infeasibility[primal]);
    record.dual_infeasibility = static_cast<double>(infeasibility[dual]);
    record.gap = static_cast<double>(now.gap);
    record.primal_step = oriented(lengths)[primal];
    record.dual_step = oriented(lengths)[dual];
    return run_.report(std::move(record), std::exchange(started_, true));
  }

  bool offer(Claim claim, Point<Real> point, bool doubtful = false) {
    const Timed timed(run_.watch, Phase::verify);
    claim = presolved_->undo(claim, point);
    Solution solution = to_solution(run_.problem, std::move(point), claim);
    Check check = verify(run_.problem, solution, claim, tolerance_, run_.compact.patterns());
    if (claim != Claim::solution && check.status == Status::stalled) {
      refuted_ = true;
      no_optimum_ = no_optimum_ || fails_only_by_units(run_.problem, solution, claim, tolerance_,
                                                       run_.compact.patterns());
      return false;
    }
    if (check.status == Status::optimal && rests_on_rounding(run_.problem, solution, tolerance_)) {
      rested_on_rounding_ = doubtful = true;
    }
    if (check.status == Status::optimal && (doubtful || no_optimum_)) {
      check.status = Status::near_optimal;
    }
    return run_.offer(std::move(solution), check);
  }

  Run& run_;
  Real tolerance_;
  double fixed_;
  double completion_;
  bool no_optimum_;
  Direction direction_ = Direction::hkm;
  std::optional<Presolved<Real>> presolved_;
  std::optional<Prepared<Real>> prepared_;
  bool started_ = false;
  bool refuted_ = false;
  bool rested_on_rounding_ = false;
};

}  // namespace

AttemptReport attempt(Run& run, const Approach& approach) {
  return with_precision(approach.bits, [&]<class Real>() {
    return Attempt<Real>(run, approach, true).solve(approach);
  });
}

PlanSummary plan_attempt(Run& run, const Approach& approach) {
  return with_precision(
      approach.bits, [&]<class Real>() { return Attempt<Real>(run, approach, false).summary(); });
}

}  // namespace symcone
