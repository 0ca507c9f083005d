// All that the engine carries from one iteration to the next.
#pragma once

#include <limits>
#include <optional>
#include <string>

#include "engine/low_rank/lagrangian.hpp"

namespace symcone::low_rank {

/// A point of the run's history.
struct Milestone {
  double work = 0;
  double error = 0;  // the least so far

  template <class Archive>
  void transfer(Archive& archive) {
    archive(work, error);
  }
};

struct Course {
  static constexpr double none = std::numeric_limits<double>::infinity();

  double radius = 0;
  double last_residual = none;  // ‖ρ‖ at the last update of the multipliers
  double tolerance_share = 1;   // it falls when a point is refused, and to 0 at a hand-over
  double tested_error = none;   // when the slack last failed to be definite
  double tested_work = 0;
  double recent_products = 0;        // in the longest step of the last iteration
  double sweeps = 0;                 // of over-relaxation, in the next iteration
  std::vector<Milestone> history{};  // one for each iteration

  template <class Archive>
  void transfer(Archive& archive) {
    archive(radius, last_residual, tolerance_share, tested_error, tested_work, recent_products,
            sweeps, history);
  }
};

struct State {
  Thin r;
  Multipliers multipliers;
  Course course{};
  double work = 0;
};

/// A random R of about the size that the constraints ask for.
State initial_state(const Model& model);

std::string state_bytes(const State& state);
/// None unless state_bytes() wrote them, for a model of this shape.
std::optional<State> read_state(const Model& model, std::string_view bytes);

}  // namespace symcone::low_rank
