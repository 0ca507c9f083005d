#include "engine/interior_point/active_set.hpp"

#include "linalg/flat.hpp"

namespace symcone {

template <class Real>
bool suits_active_set(const Program<Real>& program) {
  const bool only_linear_rows =
      !program.nonsymmetric && program.cones.degree() == program.coordinates() - program.equalities;
  return program.p.nonzeros() > 0 && only_linear_rows && program.cones.schur_cones().empty() &&
         program.cones.weighted().empty();
}

// The pair with the given difference and the product μ.
template <class Real>
void guess_active_set(const Program<Real>& program, const Real& tolerance, Vectors<Real>& at) {
  const Real mu = tolerance * tuning::active_set_gap_share;
  for (Index i = program.equalities; i < program.coordinates(); ++i) {
    const Real difference = at.s[i] - at.y[i];
    const Real larger = (abs(difference) + sqrt(difference * difference + 4 * mu)) / 2;
    at.s[i] = difference > 0 ? larger : Real(mu / larger);
    at.y[i] = difference > 0 ? Real(mu / larger) : larger;
  }
}

template <class Real>
bool take_active_set_step(Stepper<Real>& stepper) {
  State<Real>& state = stepper.state;
  if (!std::isfinite(stepper.solve({Real(0)}, state.residuals, Real(0), state.step))) return false;
  axpy(Real(1), state.step.x, state.at.x);
  axpy(Real(1), state.step.s, state.at.s);
  axpy(Real(1), state.step.y, state.at.y);
  guess_active_set(stepper.program, stepper.accuracy, state.at);
  return true;
}

#define INSTANTIATE(Real)                                                            \
  template bool suits_active_set(const Program<Real>&);                              \
  template void guess_active_set(const Program<Real>&, const Real&, Vectors<Real>&); \
  template bool take_active_set_step(Stepper<Real>&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
