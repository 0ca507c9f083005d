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
  StartFrom start = StartFrom::data;
  std::optional<Side> ray_for{};  // it asks only whether this side is infeasible

  template <class Archive>
  void transfer(Archive& archive) {
    archive(bits, engine, formulation, presolve, facial_reduction, conversion, restored_groups,
            start, ray_for);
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
  bool converted = false;     // by the automatic choice, and presolve can do without
  double iteration_work = 0;  // in the units of linalg/cost_model.hpp, for its scalar
  double verification_work = 0;
  double bytes = 0;

  // How it ended. Sides are the user's, and errors are decimal logarithms.
  Ending ending = Ending::stalled;
  int iterations = 0;
  bool has_iterate = false;  // that a higher precision can go on from
  bool undo_failed = false;  // a point that had converged came back with large errors
  bool rests_on_rounding = false;
  bool broke_held_rows = false;
  bool found_feasible = false;             // so its search for a ray is over
  Sides<bool> rejected_ray{false, false};  // by the side that it would prove infeasible
  Sides<bool> diverged{false, false};      // x, or y
  std::optional<ReducedAnswer> reduced_answer{};
  double offered_error = std::numeric_limits<double>::infinity();  // of its best solution
  int stale_offers = 0;                                            // since that one
  double ray_error = 0;

  // What the attempts so far have in hand. Neither answer is conclusive.
  double best_error = std::numeric_limits<double>::infinity();
  bool has_optimum = false;
  std::optional<Side> has_ray{};

  template <class Archive>
  void transfer(Archive& archive) {
    archive(approach, engine, formulation, presolved, reduced_a_face, held_back_rows, converted,
            iteration_work, verification_work, bytes, ending, iterations, has_iterate, undo_failed,
            rests_on_rounding, broke_held_rows, found_feasible, rejected_ray, diverged,
            reduced_answer, offered_error, stale_offers, ray_error, best_error, has_optimum,
            has_ray);
  }
};

}  // namespace symcone
