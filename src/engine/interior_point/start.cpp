#include "engine/interior_point/start.hpp"

#include "base/vectors.hpp"
#include "engine/interior_point/tuning.hpp"
#include "linalg/flat.hpp"

namespace symcone {
namespace {

template <class Real>
bool is_interior(const Program<Real>& program, const Vectors<Real>& at) {
  const Sides<bool> inside = program.cones.try_steps(at, at, {0, 0});
  return inside[primal] && inside[dual];
}

/// Multiples of the identity that are likely to dominate a solution (Toh, Todd and Tütüncü, 1999):
/// the slack's from the size of the data, and the multiplier's from what Aᵀy = c asks of it.
template <class Real>
Sides<double> dominating_shifts(const Program<Real>& program, double known_multiple) {
  const SparseMatrix<Real>& a = program.a;
  const auto size = [&](Index i, const Real& value) {
    return std::pow(static_cast<double>(value) * program.basis_norm[i], 2);
  };
  double order = 1;
  for (const auto* cone : program.cones.schur_cones()) {
    order = std::max(order, static_cast<double>(cone->range.degree));
  }
  double data = 0;
  double demand = 0;
  for (Index i = 0; i < program.coordinates(); ++i) data += size(i, program.b[i]);
  for (Index j = 0; j < a.cols(); ++j) {
    double squares = 0;
    for (Index e = a.start[j]; e < a.start[j + 1]; ++e) squares += size(a.index[e], a.value[e]);
    data = std::max(data, squares);
    demand = std::max(demand,
                      (1 + std::abs(static_cast<double>(program.c[j]))) / (1 + std::sqrt(squares)));
  }
  const double least = std::max(tuning::least_dominating_shift, std::sqrt(order));
  const double slack = std::max(least, std::sqrt(data));
  if (known_multiple > 0) return {tuning::slack_beside_known_multiplier * slack, known_multiple};
  return {tuning::slack_headroom * slack, std::max(least, std::sqrt(order) * demand)};
}

/// The t > 0 for which y = t e satisfies Aᵀy = c, or 0 if there is none. state.at holds e.
template <class Real>
double feasible_multiple(const Program<Real>& program, State<Real>& state) {
  std::vector<Real> traces(program.variables());
  for_column_dots(program.a, state.at.y.data(), [&](Index j, const Real& sum) { traces[j] = sum; });
  const Real along = dot(traces, program.c);
  const Real squares = dot(traces, traces);
  const bool parallel = along * along > (1 - 1e-12) * squares * dot(program.c, program.c);
  return along > 0 && parallel ? static_cast<double>(along / squares) : 0;
}

/// The mean of y's diagonal if Aᵀy = c fixes each of its entries, and otherwise 0. It uses up the e
/// that state.at holds.
template <class Real>
double fixed_diagonal(const Program<Real>& program, State<Real>& state) {
  std::vector<Real>& unfixed = state.at.s;  // 1 on the diagonal
  const SparseMatrix<Real>& a = program.a;
  Index count = 0;
  double sum = 0;
  for (Index j = 0; j < a.cols(); ++j) {
    const Index e = a.start[j];
    if (a.start[j + 1] != e + 1 || std::exchange(unfixed[a.index[e]], Real(0)) == 0) continue;
    sum += static_cast<double>(program.c[j] / a.value[e]);
    ++count;
  }
  return count == program.cones.degree() && sum > 0 ? sum / static_cast<double>(count) : 0;
}

/// The size of the multiplier if the equations tell it, and otherwise 0.
template <class Real>
double known_multiple(const Program<Real>& program, State<Real>& state) {
  if (program.p.nonzeros() > 0) return 0;
  program.load(nullptr, {Real(1), Real(1)}, state.at);
  const double feasible = feasible_multiple(program, state);
  return feasible > 0 ? feasible : fixed_diagonal(program, state);
}

/// The least-squares solution of the equations whose residuals at zero are in `state`. The Newton
/// system must be prepared at the identity, which state.predictor holds. There H is the identity
/// too, so a direction is a projection.
template <class Real>
bool project(NewtonSystem<Real>& newton, State<Real>& state, Vectors<Real>& out) {
  const Real loose(std::numeric_limits<float>::max());
  const Target<Real> target{.mu = Real(0), .share = Real(0)};
  return std::isfinite(
      newton.solve(target, state.predictor, state.residuals, {loose, loose}, true, out));
}

template <class Real>
bool prepare_at_identity(Program<Real>& program, NewtonSystem<Real>& newton, State<Real>& state) {
  program.load(nullptr, {Real(1), Real(1)}, state.predictor);
  return is_interior(program, state.predictor) && newton.prepare(state.predictor);
}

/// A log-det weight fixes s ∘ y, so y is large where the feasible set is small, and Newton's method
/// can only double it. The least-squares residual measures that set wherever the origin lies.
template <class Real>
bool log_det_start(Program<Real>& program, NewtonSystem<Real>& newton, State<Real>& state) {
  if (!prepare_at_identity(program, newton, state)) return false;
  state.residuals.primal = program.b;
  if (!project(newton, state, state.step)) return false;
  Real weight(0);
  for (const auto* cone : program.cones.weighted()) weight = std::max(weight, cone->range.weight);
  const Real cost = largest_magnitude(program.c);
  Real slack = largest_magnitude(state.step.s);
  if (cost > 0) slack = std::max(slack, std::min<Real>(Real(1), weight / cost));
  if (!(slack > tuning::noise_in_epsilons * epsilon<Real>())) slack = Real(1);
  const Real multiplier = std::max<Real>(cost, tuning::log_det_headroom * weight / slack);
  program.load(nullptr, {slack, multiplier}, state.at);
  state.at.x = state.step.x;
  return is_interior(program, state.at);
}

/// Mehrotra's point: least-squares solutions of the equations, shifted well into the cones.
template <class Real>
bool least_squares_start(Program<Real>& program, NewtonSystem<Real>& newton, State<Real>& state) {
  const Vectors<Real>& identity = state.predictor;
  Vectors<Real>& at = state.at;
  if (!prepare_at_identity(program, newton, state)) return false;
  const bool quadratic = program.p.nonzeros() > 0;
  state.residuals.primal = program.b;
  if (quadratic) state.residuals.dual = program.c;
  if (!project(newton, state, at)) return false;
  if (!quadratic) {
    std::fill(state.residuals.primal.begin(), state.residuals.primal.end(), Real(0));
    state.residuals.dual = program.c;
    if (!project(newton, state, state.step)) return false;
    at.y = state.step.y;
  }

  constexpr double far = 1e30;
  const Sides<double> lengths = program.cones.largest_steps(identity, at, far, false);
  if (!(lengths[primal] > 0 && lengths[dual] > 0)) return false;
  axpy(Real(tuning::least_squares_overshoot / lengths[primal]), identity.s, at.s);
  axpy(Real(tuning::least_squares_overshoot / lengths[dual]), identity.y, at.y);
  const Real product = dot(at.s, at.y);
  const auto degree = static_cast<double>(program.cones.degree());
  const Real least(tuning::least_squares_floor);
  const Real slack = std::max<Real>(product / (2 * dot(identity.s, at.y) + least * degree), least);
  const Real multiplier =
      std::max<Real>(product / (2 * dot(identity.y, at.s) + least * degree), least);
  axpy<Real>(slack, identity.s, at.s);
  axpy<Real>(multiplier, identity.y, at.y);
  return is_interior(program, at);
}

}  // namespace

template <class Real>
void cold_start(Prepared<Real>& problem, NewtonSystem<Real>& newton, Formulation formulation,
                State<Real>& state) {
  Program<Real>& program = problem.program;
  if (!program.cones.weighted().empty() && log_det_start(program, newton, state)) return;
  const bool has_vectors_only = program.cones.schur_cones().empty() &&
                                program.census.batched == 0 && program.cones.degree() > 0;
  if (has_vectors_only && least_squares_start(program, newton, state)) return;
  // The embedding finds the solution's size by itself.
  const Sides<double> shift = formulation == Formulation::embedding
                                  ? Sides<double>{1, 1}
                                  : dominating_shifts(program, known_multiple(program, state));
  program.load(nullptr, {Real(shift[primal]), Real(shift[dual])}, state.at);
  if (!is_interior(program, state.at))
    throw Error("the data is too large to find a starting point");
}

template <class Real>
bool warm_start(Prepared<Real>& problem, const Point<Real>& point, bool centred,
                State<Real>& state) {
  constexpr int most_tries = 40;
  const Program<Real>& program = problem.program;
  const auto load = [&](const Real& shift) {
    program.load(&point, {shift, shift}, state.at);
    return is_interior(program, state.at);
  };
  if (centred) return load(Real(0));
  Real shift(tuning::least_warm_shift);
  for (int tries = 0; !load(shift); shift *= 10) {
    if (++tries == most_tries) return false;
  }
  measure(problem, state.at, state.residuals);
  const Real residual =
      std::max(largest_magnitude(state.residuals.primal), largest_magnitude(state.residuals.dual));
  return load(2 * shift + residual);
}

#define INSTANTIATE(Real)                                                                    \
  template void cold_start(Prepared<Real>&, NewtonSystem<Real>&, Formulation, State<Real>&); \
  template bool warm_start(Prepared<Real>&, const Point<Real>&, bool, State<Real>&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
