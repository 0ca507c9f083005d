#include "engine/interior_point/interior_point.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "engine/interior_point/path_following.hpp"
#include "linalg/cost_model.hpp"

namespace symcone {
namespace {

template <class Real>
class InteriorPoint final : public Engine<Real> {
 public:
  InteriorPoint(ConicForm<Real> form, const EngineSettings& settings)
      : settings_(settings),
        direction_(settings.direction == Direction::automatic ? Direction::hkm
                                                              : settings.direction),
        problem_(std::move(form), direction_, settings.memory, settings.backends) {
    describe();
  }

  [[nodiscard]] const EnginePlan& plan() const override { return plan_; }

  void update(ConicForm<Real> form) override {
    if (!problem_.update(std::move(form), direction_, settings_.memory)) newton_.reset();
    describe();
  }

  Outcome<Real> run(Start<Real> start, const Goal<Real>& goal, Supervisor<Real>& supervisor,
                    Watch& watch) override {
    if (std::exchange(watch_, &watch) != &watch || !newton_) {
      newton_.emplace(problem_.program, problem_.rows, problem_.plan, problem_.weights, watch,
                      problem_.backend.get());
    }
    newton_->restart(plan_.iteration_work < goal.widening_budget &&
                     2 * plan_.bytes <= settings_.memory);
    Outcome<Real> outcome = follow_path(problem_, *newton_, plan_.formulation, std::move(start),
                                        goal, supervisor, watch);
    outcome.linear_solver = name_of(newton_->solver());
    outcome.widened = newton_->widened();
    outcome.lacked_memory =
        newton_->solver() == LinearMethod::matrix_free && problem_.plan.ladder.size() == 1;
    return outcome;
  }

 private:
  [[nodiscard]] std::string name_of(LinearMethod method) const {
    return problem_.backend ? problem_.backend->name(method) : std::string(method_name(method));
  }

  [[nodiscard]] Formulation formulation() const {
    if (settings_.formulation != Formulation::automatic) return settings_.formulation;
    const Program<Real>& program = problem_.program;
    const bool embeds =
        !program.cones.weighted().empty() || program.nonsymmetric || settings_.has_moments;
    return embeds ? Formulation::embedding : Formulation::infeasible_start;
  }

  void describe() {
    const Program<Real>& program = problem_.program;
    const Plan& plan = problem_.plan;
    const PsdCensus& psd = program.census;
    const bool hkm = psd.completions > 0 || (direction_ == Direction::hkm && psd.blocks > 0);
    plan_ = {.bytes = plan.bytes,
             .iteration_work = plan.iteration_cost,
             .newton_order = program.variables() + std::ssize(plan.border),
             .formulation = formulation(),

             .direction = hkm ? "hkm" : "nt",
             .linear_solver = name_of(plan.ladder.back().solver),
             .summary = {},
             .details = {}};
    const bool embedded = plan_.formulation == Formulation::embedding;
    if (embedded) {  // it holds one more direction, and scaled residuals
      plan_.bytes += bytes_of<Real>() *
                     static_cast<double>(3 * program.coordinates() + 2 * program.variables());
      if (std::ranges::none_of(plan.ladder, &Rung::correctors))
        plan_.bytes += program.cones.costs().kept_bytes;
    }
    std::vector<std::string> ladder;
    for (const Rung& rung : plan.ladder) ladder.push_back(name_of(rung.solver));
    plan_.summary =
        fmt::format("{} direction{}{}{}; Newton system of order {} by {}", hkm ? "HKM" : "NT",
                    psd.completions > 0 ? " with matrix completion" : "",
                    program.nonsymmetric ? " with Dahl-Andersen scaling" : "",
                    embedded ? ", in the self-dual embedding" : "", plan_.newton_order,
                    fmt::join(ladder, ", then "));
    if (plan.ladder.back().solver == LinearMethod::sparse) {
      plan_.details.push_back(fmt::format("Factor: {:.0f} nonzeros under {}, with {} rows in E",
                                          plan.analysis.factor_nonzeros, plan.analysis.ordering,
                                          plan.border.size()));
    }
    if (psd.blocks == 0) return;
    plan_.details.push_back(fmt::format("Schur formulas: {} sparse, {} mixed, {} dense",
                                        psd.formulas[0], psd.formulas[1], psd.formulas[2]));
    plan_.details.push_back(fmt::format(
        "PSD blocks: {}, of which {} with a sparse slack factor and {} with a rank-one spike",
        psd.blocks, psd.sparse_slacks, psd.spikes));
    if (psd.batched > 0) plan_.details.push_back(fmt::format("In batches: {} blocks", psd.batched));
    if (psd.by_classes > 0)
      plan_.details.push_back(
          fmt::format("By classes of equal entries: {} blocks", psd.by_classes));
  }

  EngineSettings settings_;
  Direction direction_;
  Prepared<Real> problem_;
  EnginePlan plan_;
  Watch* watch_ = nullptr;  // that `newton_` reports to
  std::optional<NewtonSystem<Real>> newton_;
};

}  // namespace

template <class Real>
std::unique_ptr<Engine<Real>> make_interior_point(ConicForm<Real> form,
                                                  const EngineSettings& settings) {
  return std::make_unique<InteriorPoint<Real>>(std::move(form), settings);
}

#define INSTANTIATE(Real)                                                     \
  template std::unique_ptr<Engine<Real>> make_interior_point(ConicForm<Real>, \
                                                             const EngineSettings&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
