// How an attempt goes about a problem, and what came of it. Both are plain values.
#pragma once

#include "engine/engine.hpp"

namespace symcone {

enum class StartFrom : std::uint8_t {
  data,     // alone
  given,    // the caller's point, or the last solution of a Solver
  best,     // the best point of the earlier attempts
  iterate,  // the last attempt's, in the same presolved problem
};

struct Approach {
  int bits = 53;
  EngineKind engine = EngineKind::automatic;
  Formulation formulation = Formulation::automatic;
  bool presolve = true;
  bool facial_reduction = true;
  bool conversion = true;                 // whether the automatic choice may take it
  std::optional<int> restored_groups{0};  // of loose rows; see PresolveSettings
  double initial_point_scale = 1;
  StartFrom start = StartFrom::data;

  template <class Archive>
  void transfer(Archive& archive) {
    archive(bits, engine, formulation, presolve, facial_reduction, conversion, restored_groups,
            initial_point_scale, start);
  }
};

/// What a facial reduction showed, although its undo may have failed. Such a reduction is exact.
struct ReducedAnswer {
  std::optional<double> objective;  // none if the reduced problem has no optimum

  template <class Archive>
  void transfer(Archive& archive) {
    archive(objective);
  }
};

struct AttemptRecord {
  Approach approach{};

  // What the automatic choices came to.
  EngineKind engine = EngineKind::interior_point;
  Formulation formulation = Formulation::infeasible_start;
  bool presolved = false;
  bool reduced_a_face = false;
  bool held_back_rows = false;
  bool converted = false;  // by the automatic choice, and presolve can do without
  bool has_psd = false;
  double iteration_work = 0;  // in the units of linalg/cost_model.hpp, for its scalar
  double bytes = 0;

  // How it ended.
  Ending ending = Ending::stalled;
  int iterations = 0;
  bool has_iterate = false;  // that a higher precision can go on from
  bool rejected_solution = false;
  bool rejected_ray = false;
  bool broke_held_rows = false;
  int stale_offers = 0;                // in a row, that did not improve on an optimum
  Sides<bool> diverged{false, false};  // in the user's terms
  std::optional<ReducedAnswer> reduced_answer{};
  // Decimal logarithms: of the best candidate of all attempts so far, and of this one's best ray.
  double best_error = std::numeric_limits<double>::infinity();
  double ray_error = 0;
  bool has_answer = false;  // the best candidate is one, but is not conclusive

  template <class Archive>
  void transfer(Archive& archive) {
    archive(approach, engine, formulation, presolved, reduced_a_face, held_back_rows, converted,
            has_psd, iteration_work, bytes, ending, iterations, has_iterate, rejected_solution,
            rejected_ray, broke_held_rows, stale_offers, diverged, reduced_answer, best_error,
            ray_error, has_answer);
  }
};

}  // namespace symcone
