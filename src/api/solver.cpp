#include "symcone/solver.hpp"

#include "api/guard.hpp"
#include "api/options.hpp"
#include "linalg/scratch.hpp"
#include "problem/standardize.hpp"

namespace symcone {
namespace {

/// Done twice, it changes nothing.
void exchange(Problem& problem, Update& changes) {
  const auto swap_if_given = [](auto& part, auto& change) {
    if (change) std::swap(part, *change);
  };
  swap_if_given(problem.c, changes.c);
  swap_if_given(problem.b, changes.b);
  swap_if_given(problem.a, changes.a);
  swap_if_given(problem.p, changes.p);
  swap_if_given(problem.c0, changes.c0);
}

}  // namespace

struct Solver::State {
  State(Problem given_problem, Options given_options)
      : problem(std::move(given_problem)), options(std::move(given_options)) {}
  State(const State&) = delete;
  State& operator=(const State&) = delete;
  ~State() {
    driver.reset();
    const ThreadScope threads(usable_threads(options));
    release_buffers();
  }

  Problem problem;
  Options options;
  std::optional<Driver> driver;
  bool updated = false;  // since the driver last looked
  bool solving = false;

  void require_idle() const {
    if (solving) throw Error("a Solver cannot be updated or solved from its own callback");
  }
};

Solver::Solver(Problem problem, Options options) {
  validate(options);
  validate(problem);
  guarded(options, [&] { require_convex(problem); });
  state_ = std::make_unique<State>(std::move(problem), std::move(options));
}

Solver::~Solver() = default;
Solver::Solver(Solver&&) noexcept = default;
Solver& Solver::operator=(Solver&&) noexcept = default;

const Problem& Solver::problem() const { return state_->problem; }

void Solver::update(Update changes) {
  state_->require_idle();
  Problem& problem = state_->problem;
  exchange(problem, changes);
  try {
    validate(problem);
    if (changes.p) guarded(state_->options, [&] { require_convex(problem); });
  } catch (...) {
    exchange(problem, changes);
    throw;
  }
  state_->updated = true;
}

Result Solver::solve(const Callbacks& callbacks) {
  State& state = *state_;
  state.require_idle();
  state.solving = true;
  try {
    Result result = guarded(state.options, [&] {
      if (!state.driver) state.driver.emplace(state.problem, state.options, true);
      if (std::exchange(state.updated, false)) state.driver->update();
      return with_advice(state.driver->solve({.known_convex = true}, callbacks), state.options);
    });
    state.solving = false;
    return result;
  } catch (...) {  // whatever was half done goes
    state.driver.reset();
    state.solving = false;
    throw;
  }
}

}  // namespace symcone
