#include "engine/splitting/splitting.hpp"

#include <fmt/format.h>

#include "engine/splitting/admm.hpp"
#include "engine/splitting/iteration.hpp"
#include "engine/splitting/schedule.hpp"
#include "linalg/cost_model.hpp"
#include "linalg/partial_eigen.hpp"

namespace symcone {
namespace splitting {
namespace {

/// Beside ADMM's own: the data, the iterates, the Newton method's trials and the points offered.
constexpr double other_vectors = 24;

class SplittingEngine final : public Engine<double> {
 public:
  explicit SplittingEngine(ConicForm<double> form) : form_(std::move(form)), normal_(form_) {
    const auto entries = static_cast<double>(2 * form_.a.nonzeros() + form_.p.nonzeros());
    const auto length = static_cast<double>(form_.rows() + form_.variables());
    plan_.bytes = normal_.bytes() + (sizeof(double) + sizeof(Index)) * entries +
                  sizeof(double) * (Admm::passes + other_vectors) * length;
    for (const ConeBlock<double>& cone : form_.cones) plan_.bytes += projection_bytes(cone);
    plan_.iteration_work = (normal_.factor_work() + typical_steps * step_work(form_, normal_)) /
                           typical_splitting_iterations;
    plan_.newton_order = normal_.lower.cols();
    plan_.linear_solver = normal_.is_diagonal() ? "diagonal" : "sparse LDL";
    plan_.summary = fmt::format("splitting, by ADMM and Newton-CG; {} system of order {}",
                                normal_.is_diagonal() ? "diagonal" : "sparse", plan_.newton_order);
  }

  [[nodiscard]] const EnginePlan& plan() const override { return plan_; }

  // Rotating a cone can cancel an entry, so even the same nonzeros may need a new analysis.
  void update(ConicForm<double> form) override {
    ScaledForm next(std::move(form));
    const auto same = [](const SparsePattern& a, const SparsePattern& b) {
      return a.start == b.start && a.index == b.index;
    };
    if (!same(next.a, form_.a) || !same(next.p, form_.p)) normal_ = NormalPlan(next);
    form_ = std::move(next);
  }

  Outcome<double> run(Start<double> start, const Goal<double>& goal, Supervisor<double>& supervisor,
                      Watch& watch) override {
    return iterate(form_, normal_, std::move(start), goal, supervisor, watch);
  }

 private:
  ScaledForm form_;
  NormalPlan normal_;
  EnginePlan plan_;
};

}  // namespace
}  // namespace splitting

std::string splitting_obstacle(const ConicForm<double>& form) {
  for (const ConeBlock<double>& cone : form.cones) {
    if (cone.pattern) return "a semidefinite block is held only on its sparsity pattern";
    if (is_matrix(cone.kind) && cone.size > PartialEigen<double>::largest_order) {
      return fmt::format("a block of order {} is too large for an eigendecomposition", cone.size);
    }
  }
  return {};
}

double least_splitting_work(const ConicForm<double>& form) {
  const auto entries = static_cast<double>(2 * form.a.nonzeros() + form.p.nonzeros());
  const auto length = static_cast<double>(form.rows() + form.variables());
  double step =
      Rates<double>::plain * entries + Rates<double>::streamed * splitting::Admm::passes * length;
  for (const ConeBlock<double>& cone : form.cones) step += splitting::split_work(cone);
  return splitting::typical_steps * step;
}

std::unique_ptr<Engine<double>> make_splitting_engine(ConicForm<double> form) {
  return std::make_unique<splitting::SplittingEngine>(std::move(form));
}

}  // namespace symcone
