// One pass through the pipeline in one precision: presolve, analyse, the loop, postsolve, verify.
#pragma once

#include "driver/run.hpp"
#include "engine/interior_point/monitor.hpp"

namespace symcone {

/// An iterate of the presolved problem, which an attempt with the same presolve can take up.
struct Resumption {
  Solution point;  // z is unused
};

struct Approach {
  int bits = 0;
  bool presolve = true;
  bool facial_reduction = true;
  bool avoid_conversion = false;
  double boldness = 1;  // these two are those of engine/interior_point/path_following.hpp
  bool balanced = false;
  bool no_optimum = false;  // an earlier certificate failed only by the data's units
  double handover = 0;      // see engine/interior_point/monitor.hpp
  double widest_cost = 0;   // of an iteration whose Newton system may be factored in double-double
  const Solution* initial = nullptr;
  std::optional<Resumption> resumption;
};

struct AttemptReport {
  Ending ending = Ending::stalled;
  Method method;
  int iterations = 0;
  double iteration_cost = 0;  // in the units of linalg/cost_model.hpp, for its scalar
  double bytes = 0;
  bool has_psd = false;
  bool presolved = false;
  bool reduced_a_face = false;
  Sides<bool> diverged{false, false};  // in the user's terms
  std::optional<Resumption> resumption;
  bool refuted = false;  // the loop or presolve had a certificate that verify() turned down
  bool no_optimum = false;
  bool rested_on_rounding = false;  // an optimum did; see verify/data_rounding.hpp
  double certificate_error = 0;     // the decimal logarithm of the loop's best, or 0
};

/// Offers its answer, or its best iterate, to `run`.
AttemptReport attempt(Run& run, const Approach& approach);

PlanSummary plan_attempt(Run& run, const Approach& approach);

}  // namespace symcone
