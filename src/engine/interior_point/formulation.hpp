// What differs between the two formulations of the loop: the direction, and the step along it.
#pragma once

#include "engine/interior_point/rules.hpp"
#include "engine/interior_point/start.hpp"

namespace symcone {

/// Directions and distances at the current iterate, which both formulations use.
template <class Real>
struct Stepper {
  /// A direction that removes `residuals`, as accurate as aiming at `mu` needs. Returns its error
  /// over what is allowed. One without a predictor is rough.
  double solve(const Target<Real>& target, const Residuals<Real>& residuals, const Real& mu,
               Vectors<Real>& direction) {
    const bool rough = target.predictor == nullptr;
    watch.progress(Phase::direction, rough ? 0 : 0.5);
    const Sides<Real> allowed = rules.allowed_errors(now, state.at, mu, accuracy, turned_down);
    return newton.solve(target, state.at, residuals, allowed, rough, direction);
  }

  Sides<double> distances(const Vectors<Real>& direction, double bound, bool rough) {
    watch.progress(Phase::step, rough ? 0 : 0.5);
    const Timed timed(watch, Phase::step);
    return program.cones.largest_steps(state.at, direction, bound, rough);
  }

  Program<Real>& program;
  NewtonSystem<Real>& newton;
  const Rules<Real>& rules;
  State<Real>& state;
  Watch& watch;
  const Real& accuracy;  // that is being sought
  Measures<Real> now{};
  bool turned_down = false;  // although the iterate meets the tolerance
};

template <class Real>
class Homotopy {
 public:
  virtual ~Homotopy() = default;

  /// Finds state.predictor, which aims at the solution. How far that gets gives the μ to aim at.
  virtual Real predict() = 0;
  /// Finds state.step, which aims at the central path and makes up for the predictor's curvature,
  /// and how far to go along it. Returns its error over what is allowed.
  virtual double correct(const Real& mu, Sides<double>& lengths) = 0;
  /// The step has been taken, with these lengths.
  virtual void moved(const Sides<double>& /*lengths*/) {}
  [[nodiscard]] virtual bool moves_both_sides_alike() const = 0;
};

template <class Real>
std::unique_ptr<Homotopy<Real>> make_infeasible_start(Stepper<Real>& stepper);
template <class Real>
std::unique_ptr<Homotopy<Real>> make_embedding(Stepper<Real>& stepper);

}  // namespace symcone
