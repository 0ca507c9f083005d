// Multiple centrality correctors (Gondzio, 1996), with the weights of Colombo and Gondzio (2008).
// A step of an LP or QP is cut short by a few products sᵢyᵢ that lie far from the rest. Each
// corrector aims at a longer step, and moves only those products towards μ.
#pragma once

#include "engine/interior_point/formulation.hpp"

namespace symcone {

template <class Real>
class CentralityCorrectors {
 public:
  explicit CentralityCorrectors(Stepper<Real>& stepper);

  /// Corrects state.step, which aims at `mu` and has these distances to the boundary, and updates
  /// them. If `alike`, both sides get one distance. Overwrites state.predictor.
  void correct(const Real& mu, bool alike, Sides<double>& distances);

 private:
  /// Distances along step + weight · corrector, for each of tuning::corrector_weights.
  using Distances = std::array<double, tuning::corrector_weights.size()>;

  void aim(const Real& mu, const Sides<double>& distances);
  [[nodiscard]] Distances weighted_distances(Side side) const;
  /// Returns how much longer the two steps have become together.
  double add_best_multiple(bool alike, Sides<double>& distances);

  Stepper<Real>& stepper_;
  State<Real>& state_;
  Vectors<Real> corrector_;
  Residuals<Real> no_residuals_;
};

}  // namespace symcone
