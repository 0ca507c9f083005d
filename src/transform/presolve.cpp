#include "transform/presolve.hpp"

#include <fmt/format.h>

#include "base/stop.hpp"
#include "transform/chordal_steps.hpp"
#include "transform/moments.hpp"
#include "transform/native_forms.hpp"
#include "transform/rules.hpp"

namespace symcone {
namespace {

/// A round costs a few passes over the data. One that shrinks it by less is the last, unless it
/// reduced a face: that restores an interior, which is worth more than its size.
constexpr double least_progress = 0.05;
constexpr int most_rounds = 50;

/// When a rule runs, relative to the choice of primal or dual form.
enum class Stage {
  always,
  after,
  again_after,  // always, but it can do more afterwards
};

template <class Real>
struct Rule {
  StepPointer<Real> (*apply)(Reduction<Real>&);
  Stage stage;
  bool settled = false;  // it found nothing in the form as it is now
};

/// Rules that make equalities come before the one that substitutes them.
template <class Real>
std::vector<Rule<Real>> rules_for(const PresolveSettings& settings) {
  const Rule<Real> column_rank{remove_dependent_variables<Real>, Stage::after};
  const Rule<Real> row_rank{remove_dependent_equalities<Real>, Stage::after};
  if (!settings.reduce && settings.full_rank) return {column_rank, row_rank};
  if (!settings.reduce) return {};
  return {
      {condense_squares<Real>, Stage::always},
      {split_blocks<Real>, Stage::after},
      {reduce_zero_diagonals<Real>, Stage::after},
      {merge_parallel_rows<Real>, Stage::always},
      {remove_rows_by_bounds<Real>, Stage::always},
      {tighten_dominated_variables<Real>, Stage::always},
      {substitute_variables<Real>, Stage::again_after},
      {remove_constant_rows<Real>, Stage::always},
      {recognize_logarithms<Real>, Stage::always},
      {recognize_log_determinants<Real>, Stage::always},
      {fold_real_embeddings<Real>, Stage::always},
      {drop_imaginary_parts<Real>, Stage::always},
      {remove_repeated_blocks<Real>, Stage::always},
      {align_semidefinite_face<Real>, Stage::after},
      {remove_one_sided_variables<Real>, Stage::again_after},
      {remove_parallel_variables<Real>, Stage::again_after},
      column_rank,
      row_rank,
  };
}

template <class Real>
class Reducer {
 public:
  Reducer(ConicForm<Real>& form, const PresolveSettings& settings)
      : reduction_(form, settings), rules_(rules_for<Real>(settings)), settings_(settings) {}

  std::vector<StepPointer<Real>> run() {
    reduce();
    if (!concluded_ && settings_.reduce && settings_.restored_groups)
      record(hold_back_loose_rows(reduction_, *settings_.restored_groups));
    if (uses_symmetry()) record(reduce_by_permutations(reduction_, settings_.spare_bytes));
    if (!concluded_) record(choose_form(reduction_));
    reduction_.form_is_chosen = true;
    // An embedding is a symmetry too, but is cheaper to find, and keeps its sparsity this way.
    if (settings_.reduce && reduction_.is_dual) record(fold_real_embeddings(reduction_));
    has_moments_ = has_moment_matrix(reduction_.form.a, reduction_.matrix_rows());
    if (uses_symmetry()) reduce_by_symmetry();
    for (Rule<Real>& rule : rules_) rule.settled = rule.settled && rule.stage == Stage::always;
    reduce();
    if (!concluded_) record(balance_blocks(reduction_));
    if (!concluded_ && settings_.reduce) record(convert_order_two(reduction_));
    return std::move(steps_);
  }

  [[nodiscard]] bool has_moments() const { return has_moments_; }
  [[nodiscard]] const Reduction<Real>& reduction() const { return reduction_; }

 private:
  [[nodiscard]] double size() const {
    const ConicForm<Real>& form = reduction_.form;
    return static_cast<double>(form.a.nonzeros() + form.variables() + form.rows());
  }

  [[nodiscard]] bool uses_symmetry() const {
    return !concluded_ && settings_.reduce && settings_.symmetry;
  }

  /// This comes before the rules that choose among equals, and so would break the symmetry.
  void reduce_by_symmetry() {
    record(reduce_by_signs(reduction_));
    record(split_blocks(reduction_));
    record(reduce_by_permutations(reduction_, settings_.spare_bytes));
  }

  void reduce() {
    for (int round = 0; round < most_rounds; ++round) {
      const double before = size();
      reduced_a_face_ = false;
      for (Rule<Real>& rule : rules_) {
        if (concluded_) return;
        if (rule.settled || (rule.stage == Stage::after && !reduction_.form_is_chosen)) continue;
        rule.settled = true;
        poll_stop(size());
        record(rule.apply(reduction_));
      }
      if (!reduced_a_face_ && size() >= (1 - least_progress) * before) return;
    }
  }

  void record(StepPointer<Real> step) {
    if (!step) return;
    concluded_ = step->change().effect == Effect::infeasible;
    if (step->change().effect == Effect::dual) reduction_.is_dual = true;
    reduced_a_face_ = reduced_a_face_ || step->change().effect == Effect::face;
    steps_.push_back(std::move(step));
    reduction_.forget();
    for (Rule<Real>& rule : rules_) rule.settled = false;
  }

  Reduction<Real> reduction_;
  std::vector<Rule<Real>> rules_;
  const PresolveSettings& settings_;
  std::vector<StepPointer<Real>> steps_;
  bool concluded_ = false;
  bool has_moments_ = false;
  bool reduced_a_face_ = false;
};

template <class Real>
bool any_step(const std::vector<StepPointer<Real>>& steps, Effect effect) {
  return std::ranges::any_of(steps,
                             [&](const auto& step) { return step->change().effect == effect; });
}

/// One phrase for all the changes of a kind.
std::vector<std::string> phrases(const std::vector<Change>& changes) {
  std::vector<Change> totals;
  for (const Change& change : changes) {
    const auto same = std::ranges::find_if(totals, [&](const Change& total) {
      return total.verb == change.verb && total.noun == change.noun;
    });
    if (same == totals.end()) {
      totals.push_back(change);
    } else {
      same->count += change.count;
    }
  }
  std::vector<std::string> result;
  for (const auto& [verb, count, noun, effect] : totals) {
    result.push_back(noun.empty()
                         ? std::string(verb)
                         : fmt::format("{} {} {}{}", verb, count, noun, count == 1 ? "" : "s"));
  }
  return result;
}

}  // namespace

template <class Real>
Presolved<Real>::Presolved(ConicForm<Real> form, const PresolveSettings& settings)
    : form_(std::move(form)) {
  if (settings.ray_for) steps_.push_back(ask_for_ray(form_, *settings.ray_for));
  {
    Reducer<Real> reducer(form_, settings);
    std::ranges::move(reducer.run(), std::back_inserter(steps_));
    has_moments_ = reducer.has_moments();
    search_bytes_ = reducer.reduction().search_bytes;
    reasons_ = reducer.reduction().findings;
  }
  if (auto step = keep_patterns(form_, settings.structure, reasons_))
    steps_.push_back(std::move(step));
  if (has_patterns(form_)) structure_ = Structure::completion;
  if (auto step = convert_to_cliques(form_)) {
    steps_.push_back(std::move(step));
    structure_ = Structure::conversion;
  }
}

template <class Real>
Presolved<Real>::~Presolved() = default;

template <class Real>
bool Presolved<Real>::dualized() const {
  return any_step<Real>(steps_, Effect::dual);
}

template <class Real>
bool Presolved<Real>::reduced_a_face() const {
  return any_step<Real>(steps_, Effect::face);
}

template <class Real>
bool Presolved<Real>::held_back_rows() const {
  return any_step<Real>(steps_, Effect::relaxation);
}

template <class Real>
bool Presolved<Real>::found_a_ray() const {
  return any_step<Real>(steps_, Effect::infeasible) || any_step<Real>(steps_, Effect::unbounded);
}

template <class Real>
bool Presolved<Real>::reduced() const {
  return std::ranges::any_of(steps_, [](const auto& step) {
    const Effect effect = step->change().effect;
    return effect != Effect::dual && effect != Effect::structure && effect != Effect::units;
  });
}

template <class Real>
std::vector<std::string> Presolved<Real>::summary() const {
  std::vector<Change> changes;
  for (const auto& step : steps_) changes.push_back(step->change());
  return phrases(changes);
}

template <class Real>
Claim Presolved<Real>::undo(Claim claim, Point<Real>& point) const {
  for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) {
    claim = (*step)->undo(claim, point);
  }
  return claim;
}

template <class Real>
void Presolved<Real>::forward(Point<Real>& point) const {
  for (const auto& step : steps_) step->forward(point);
}

#define INSTANTIATE(Real) template class Presolved<Real>;
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
