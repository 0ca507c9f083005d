// The engine's loop. An iteration looks for negative curvature, and then tries to gain a digit: by
// over-relaxation if there are only spheres, and otherwise by trust-region steps and updates of the
// multipliers. The slack is tested when all else holds.
#pragma once

#include "engine/low_rank/escape.hpp"
#include "engine/low_rank/measures.hpp"
#include "engine/low_rank/relaxation.hpp"
#include "engine/low_rank/state.hpp"
#include "engine/low_rank/trust_region.hpp"
#include "problem/low_rank_factor.hpp"

namespace symcone::low_rank {

class Staircase {
 public:
  /// R will have no more than `widest` columns, unless it starts with more.
  Staircase(const Model& model, const DefinitenessTest& test, Index widest, State state,
            const Goal<double>& goal, Supervisor<double>& supervisor, Watch& watch);

  Outcome<double> run();

  [[nodiscard]] State state() const {
    return {at_.r, lagrangian_.multipliers, course_, lagrangian_.work};
  }
  /// Of the point that was made last.
  [[nodiscard]] const std::vector<LowRankFactor>& factors() const { return factors_; }

 private:
  Ending iterate();
  void look_for_curvature();
  void descend();
  void relax();
  void update_multipliers();
  [[nodiscard]] bool is_worth_a_test() const;
  /// True if the point was accepted.
  bool test_and_offer();
  Point<double> point();
  void take_measures();
  bool may_go_on();

  const Model& model_;
  const DefinitenessTest& test_;
  Index widest_;
  const Goal<double>& goal_;
  Supervisor<double>& supervisor_;
  Watch& watch_;

  Lagrangian lagrangian_;
  TrustRegion trust_region_;
  std::optional<OverRelaxation> relaxation_;
  Course course_;
  Iterate at_;
  Measures now_;
  std::vector<LowRankFactor> factors_;
  double polled_work_ = 0;
};

}  // namespace symcone::low_rank
