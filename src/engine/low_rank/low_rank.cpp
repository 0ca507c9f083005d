#include "engine/low_rank/low_rank.hpp"

#include <fmt/format.h>

#include "engine/low_rank/points.hpp"
#include "engine/low_rank/staircase.hpp"

namespace symcone {
namespace low_rank {
namespace {

/// Two iterates with their gradients, four matrices of CG, and those of an escape or a point.
constexpr double thin_matrices = 12;
constexpr double bytes_per_entry = 80;
/// For the plan: a common width, and the products with H in an iteration.
constexpr Index typical_width = 24;
constexpr double typical_products = 100;
/// A given R gets this much noise, so that no sphere and no column is exactly zero.
constexpr double start_noise = 1e-12;

class Method final : public Engine<double> {
 public:
  Method(ConicForm<double> form, const EngineSettings& settings) : memory_(settings.memory) {
    prepare(std::move(form));
  }

  [[nodiscard]] const EnginePlan& plan() const override { return plan_; }
  void update(ConicForm<double> form) override { prepare(std::move(form)); }

  Outcome<double> run(Start<double> start, const Goal<double>& goal, Supervisor<double>& supervisor,
                      Watch& watch) override {
    staircase_.emplace(*model_, *test_, widest_, first_state(start), goal, supervisor, watch);
    return staircase_->run();
  }

  [[nodiscard]] std::vector<LowRankFactor> factors() const override {
    return staircase_ ? staircase_->factors() : std::vector<LowRankFactor>();
  }

  [[nodiscard]] Forecast forecast() const { return low_rank::forecast(*model_, *test_); }

 private:
  void prepare(ConicForm<double> form) {
    staircase_.reset();
    form_ = std::move(form);
    const Model& model = model_.emplace(form_);
    test_.emplace(model);
    const double fixed =
        test_->bytes() + 3 * sizeof(double) * static_cast<double>(form_.rows()) +
        bytes_per_entry * static_cast<double>(model.pattern.entries() + model.a.nonzeros());
    const double column = thin_matrices * sizeof(double) * static_cast<double>(model.rows);
    widest_ = width_for(model.rank_bound);
    while (widest_ > simd::thin_step && fixed + column * static_cast<double>(widest_) > memory_) {
      widest_ -= simd::thin_step;
    }
    const Index width = std::min(widest_, typical_width);
    plan_.bytes = fixed + column * static_cast<double>(width);
    plan_.iteration_work = typical_products * Lagrangian::product_work(model, width);
    plan_.direction = "none";
    plan_.linear_solver = OverRelaxation::suits(model) ? "over-relaxation" : "truncated CG";
    plan_.summary = fmt::format(
        "low-rank factor of {} rows; constraints: {} as spheres, {} as faces, {} by a penalty",
        model.rows, model.spheres.size(), model.faces.size(), model.general.size());
  }

  [[nodiscard]] State first_state(const Start<double>& start) const {
    const Model& model = *model_;
    if (auto saved = read_state(model, start.state)) return *std::move(saved);
    State state = initial_state(model);
    if (!start.point) return state;
    std::optional<Thin> r = lift(model, start.point->y, start.factors);
    if (!r) return state;
    state.r = Thin(r->rows(), r->width());
    fill_random(state.r, model.rows, 0);
    std::transform(r->row(0), r->row(model.rows), state.r.row(0), state.r.row(0),
                   [](double value, double noise) { return value + start_noise * noise; });
    state.multipliers.mu = Thin(std::ssize(model.faces), r->width());
    for (std::size_t k = 0; k < model.general.size(); ++k) {
      state.multipliers.x[k] = start.point->x[model.general[k].variable] / model.general[k].unit;
    }
    return state;
  }

  double memory_;
  ConicForm<double> form_;
  std::optional<Model> model_;
  std::optional<DefinitenessTest> test_;
  Index widest_ = 0;
  EnginePlan plan_;
  std::optional<Staircase> staircase_;
};

}  // namespace
}  // namespace low_rank

std::string low_rank_obstacle(const ConicForm<double>& form) {
  if (form.p.nonzeros() > 0) return "the objective is quadratic";
  double rows = 0;
  bool has_matrix = false;
  for (const ConeBlock<double>& cone : form.cones) {
    if (cone.weight != 0) return "the objective has a log-det term";
    if (!is_matrix(cone.kind) && !is_separable(cone.kind)) {
      return fmt::format("the problem has a {} cone", traits(cone.kind).name);
    }
    has_matrix = has_matrix || is_matrix(cone.kind);
    rows += 2 * static_cast<double>(cone.size);
  }
  if (!has_matrix) return "the problem has no semidefinite cone";
  if (rows + static_cast<double>(form.variables()) > std::numeric_limits<std::int32_t>::max()) {
    return "the problem has too many rows";
  }
  return {};
}

LowRankEngine make_low_rank_engine(ConicForm<double> form, const EngineSettings& settings) {
  auto engine = std::make_unique<low_rank::Method>(std::move(form), settings);
  low_rank::Forecast forecast = engine->forecast();
  return {std::move(engine), std::move(forecast)};
}

}  // namespace symcone
