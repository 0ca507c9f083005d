#include "symcone/model.hpp"

#include <algorithm>

#include "model/convex.hpp"
#include "model/symmetry.hpp"

namespace symcone {

using namespace detail;

namespace {

/// The last solve, and how much of the model it knew.
struct Answer {
  Status status;
  Solution solution;
  Index variables;
  Index constraints;
};

Values evaluate(const Expression& x, const Answer& answer) {
  Values values(entry_count(x));
  const auto add_part = [&](const Terms& part, std::complex<double> unit) {
    for (const auto& [entry, variable, coefficient] : part.all()) {
      if (variable >= answer.variables) throw Error("this variable is newer than the last solve");
      const double factor = variable == no_variable ? 1 : answer.solution.x[variable];
      values[entry] += unit * (coefficient * factor);
    }
  };
  add_part(data(x).real, 1);
  add_part(data(x).imag, {0, 1});
  for (const auto& [weight, function] : data(x).functions) {
    const Values v = evaluate(function->argument, answer);
    if (function->kind != Function::Kind::gram) {
      values[0] += weight * function->evaluate(v);
      continue;
    }
    const Index depth = function->argument.rows();
    for (Index entry = 0; entry < std::ssize(values); ++entry) {
      const Index i = entry % x.rows();
      const Index j = entry / x.rows();
      for (Index k = 0; k < depth; ++k) {
        values[entry] += weight * std::conj(v[k + i * depth]) * v[k + j * depth];
      }
    }
  }
  return values;
}

}  // namespace

struct detail::ModelState {
  Builder builder;
  std::vector<Placement> placements;
  Expression objective;
  Sense sense = Sense::minimize;
  std::optional<Answer> answer;

  void require_own(const Expression& x) const {
    if (data(x).owner && data(x).owner != builder.owner()) {
      throw Error("this expression has variables of a different model");
    }
  }

  void aim(const Expression& new_objective, Sense new_sense) {
    require_own(new_objective);
    objective = checked_objective(new_objective, new_sense);
    sense = new_sense;
  }

  [[nodiscard]] const Answer& last_answer() const {
    if (!answer) throw Error("the model has not been solved; call solve() first");
    if (answer->status != Status::dual_infeasible) return *answer;
    throw Error("the model has no solution: its status is dual_infeasible (unbounded)");
  }
};

Model::Model() : state_(std::make_unique<ModelState>()) {}
Model::Model(Model&&) noexcept = default;
Model& Model::operator=(Model&&) noexcept = default;
Model::~Model() = default;

Expression Model::scalar() { return matrix(1, 1); }
Expression Model::vector(Index n) { return matrix(n, 1); }
Expression Model::matrix(Index rows, Index cols) { return state_->builder.variable(rows, cols); }
Expression Model::symmetric(Index n) { return state_->builder.self_adjoint_variable(n, false); }
Expression Model::hermitian(Index n) { return state_->builder.self_adjoint_variable(n, true); }

Constraint Model::add(const Relation& relation) {
  state_->require_own(relation.slack_);
  Constraint constraint;
  constraint.owner_ = state_->builder.owner();
  constraint.number_ = std::ssize(state_->placements);
  constraint.rows_ = relation.slack_.rows();
  constraint.cols_ = relation.slack_.cols();
  state_->placements.push_back(add_constraint(state_->builder, relation.slack_, relation.cone_));
  return constraint;
}

void Model::minimize(const Expression& objective) { state_->aim(objective, Sense::minimize); }
void Model::maximize(const Expression& objective) { state_->aim(objective, Sense::maximize); }

// The objective's own variables and cones go into a copy, so that it can be replaced later.
Problem Model::problem() const {
  Builder builder = state_->builder;
  set_objective(builder, state_->objective, state_->sense);
  return std::move(builder.problem());
}

Result Model::solve(const Options& options, const Callbacks& callbacks) {
  Options whole = options;
  whole.multiplier = Multiplier::full;  // dual() returns whole matrices
  Result result = symcone::solve(problem(), whole, callbacks);
  state_->answer = {result.status, result.solution, state_->builder.variable_count(),
                    std::ssize(state_->placements)};
  return result;
}

Values Model::values(const Expression& x, bool must_be_real) const {
  state_->require_own(x);
  const Answer& answer = state_->last_answer();
  if (answer.status == Status::primal_infeasible) {
    throw Error("the model has no solution: its status is primal_infeasible");
  }
  const auto is_complex_matrix = [](const WeightedFunction& term) {
    return term.function->kind == Function::Kind::gram && is_complex(term.function->argument);
  };
  if (must_be_real && (is_complex(without_imaginary_rounding(x)) ||
                       std::ranges::any_of(data(x).functions, is_complex_matrix))) {
    throw Error("this expression is complex; use complex_value()");
  }
  return evaluate(x, answer);
}

Values Model::multipliers(const Constraint& c, bool must_be_real) const {
  if (c.owner_ != state_->builder.owner()) throw Error("this constraint is not in this model");
  const Answer& answer = state_->last_answer();
  if (c.number_ >= answer.constraints) throw Error("this constraint is newer than the last solve");
  const Placement& at = state_->placements[c.number_];
  if (must_be_real && (at.kind == ConeKind::hermitian_psd || at.imag.count > 0)) {
    throw Error("this constraint is complex; use complex_dual()");
  }
  return state_->builder.multiplier(at, c.rows_, c.cols_, answer.solution);
}

}  // namespace symcone
