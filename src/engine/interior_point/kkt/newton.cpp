#include "engine/interior_point/kkt/newton.hpp"

#include "linalg/flat.hpp"

namespace symcone {
namespace {

/// The predictor only shapes the target. It is refined only if its error is this many times the
/// allowance, and conjugate gradients stops this much earlier on it.
constexpr double rough_slack = 100;
constexpr double rough_gradient_slack = 4;
/// How far the errors in E's inequalities may disturb complementarity.
constexpr double complementarity_share = 0.03;

}  // namespace

template <class Real>
bool scale_system(Program<Real>& program, TermRows<Real>& rows, SchurComplement<Real>& schur,
                  const Vectors<Real>& at) {
  std::atomic<bool> scaled = true;
  program.cones.for_each([&](ConeState<Real>& cone) {
    if (!cone.scale(at, program.terms)) scaled = false;
  });
  if (!scaled) return false;
  rows.update();
  schur.update();
  return true;
}

template <class Real>
NewtonSystem<Real>::NewtonSystem(Program<Real>& program, TermRows<Real>& rows, const Plan& plan,
                                 const ResidualWeights& weights, Watch& watch,
                                 Backend<Real>* backend)
    : program_(program),
      rows_(rows),
      plan_(plan),
      weights_(weights),
      watch_(watch),
      backend_(backend),
      schur_(std::in_place, program, rows, plan),
      right_(program.variables() + plan.border.size()),
      solution_(right_.size()),
      weight_(right_.size()),
      g_(program.coordinates()),
      change_(program.coordinates()),
      image_(program.coordinates()),
      z_(program.terms.count() - program.linear_rows),
      border_h_(plan.border.size()),
      border_z_(plan.border.size()) {}

template <class Real>
void NewtonSystem<Real>::restart(bool may_widen) {
  if (solver() != LinearMethod::sparse || widened_) solver_.reset();
  schur_.emplace(program_, rows_, plan_);
  rung_ = 0;
  outgrown_ = widened_ = false;
  trusted_ = true;
  may_widen_ = may_widen;
}

template <class Real>
bool NewtonSystem<Real>::prepare(const Vectors<Real>& at) {
  {
    const Timed timed(watch_, Phase::scaling, program_.cones.costs().scale_flops);
    if (backend_) backend_->announce(at);
    if (!scale_system(program_, rows_, *schur_, at)) return false;
    if (backend_ && !backend_->is_ready()) return false;
    mu_ = dot(at.s, at.y) / static_cast<double>(std::max<Index>(program_.cones.degree(), 1));
  }
  return (outgrown_ && climb()) || factor();
}

template <class Real>
bool NewtonSystem<Real>::factor() {
  if (!solver_) {
    const SystemParts<Real> parts{program_, rows_, *schur_, plan_, watch_};
    solver_ = solver() == LinearMethod::matrix_free ? make_diagonal_solver(parts)
              : backend_                            ? backend_->make_solver(parts, solver())
              : solver() == LinearMethod::sparse
                  ? make_sparse_solver(parts)
                  : make_dense_solver(parts, solver() == LinearMethod::dense_single);
  }
  return solver_->factor() || climb();
}

template <class Real>
bool NewtonSystem<Real>::climb() {
  if (rung_ + 1 == plan_.ladder.size()) return false;
  ++rung_;
  solver_.reset();
  outgrown_ = false;
  trusted_ = true;
  return factor();
}

/// The rounding errors of a Schur cone arise as it forms its part, where no factor can mend them.
template <class Real>
bool NewtonSystem<Real>::widen() {
  if (!std::exchange(may_widen_, false) || solver() != LinearMethod::sparse ||
      schur_->has_schur_cones() || backend_) {
    return false;
  }
  solver_.reset();
  solver_ = make_wide_sparse_solver<Real>({program_, rows_, *schur_, plan_, watch_});
  widened_ = solver_ != nullptr;
  return factor();
}

/// y −= U z. A folded term has zₜ = uₜᵀv / dₜ, and the k-th of the border zₜ = border(k, uₜᵀv). The
/// first terms are unit vectors, and skip U.
template <class Real>
template <class Border>
void NewtonSystem<Real>::subtract_terms(const Vector& v, const Border& border, Vector& y) {
  const SparseMatrix<Real>& u = program_.terms.u;
  const Real* const weight = schur_->fold_weights().data();
  const Index linear = program_.linear_rows;
  for_each_index<Real>(linear, [&](Index t) { y[t] -= v[t] * weight[t]; });
  for_column_dots(
      u, v.data(), [&](Index t, const Real& sum) { z_[t - linear] = sum; }, linear);
  const auto linear_border = std::ranges::lower_bound(plan_.border, linear) - plan_.border.begin();
  for_each_index<Real>(linear_border,
                       [&](Index k) { y[plan_.border[k]] -= border(k, v[plan_.border[k]]); });
  for (Index t = linear, k = linear_border; t < u.cols(); ++t) {
    const Real& sum = z_[t - linear];
    const Real z = plan_.roles[t] == Role::border ? border(k++, sum) : sum * weight[t];
    for (Index e = u.start[t]; e < u.start[t + 1]; ++e) y[u.index[e]] -= u.value[e] * z;
  }
}

template <class Real>
void NewtonSystem<Real>::multiply(const Vector& v, Vector& out) {
  const Index m = program_.variables();
  watch_.progress(Phase::solve, 0);
  for_column_dots(program_.a_rows, v.data(), [&](Index i, const Real& sum) { change_[i] = sum; });
  program_.cones.for_each_schur([&](SchurCone<Real>& cone) { cone.apply(change_, image_); });
  std::fill_n(image_.begin(), program_.term_rows, Real(0));
  const auto border = [&](Index k, const Real& row) {
    out[m + k] = row - program_.terms.d[plan_.border[k]] * v[m + k];
    return v[m + k];
  };
  subtract_terms(change_, border, image_);
  for_each_index<Real>(program_.term_rows, [&](Index i) { image_[i] = -image_[i]; });
  for_column_dots(program_.a, image_.data(), [&](Index j, const Real& sum) { out[j] = sum; });
  if (program_.p.nonzeros() == 0) return;
  for_column_dots(program_.p, v.data(), [&](Index j, const Real& sum) { out[j] += sum; });
}

/// solution_ = K⁻¹ right_, which it uses up. Unless `checked`, that is one use of the factor.
template <class Real>
void NewtonSystem<Real>::solve_reduced(bool checked) {
  if (!checked && solver() != LinearMethod::matrix_free) {
    const Timed timed(watch_, Phase::solve);
    solution_ = right_;
    return solver_->solve(solution_);
  }
  const typename Krylov<Real>::System system{
      [&](const Vector& v, Vector& out) { multiply(v, out); },
      [&](Vector& v) { solver_->solve(v); }, weight_};
  std::fill(solution_.begin(), solution_.end(), Real(0));
  for (bool converged = false; !converged;) {
    {
      const Timed timed(watch_, Phase::solve);
      const int steps = plan_.ladder[rung_].steps;
      typename Krylov<Real>::Outcome outcome;
      if (solver() == LinearMethod::matrix_free) {
        outcome = krylov_.conjugate_gradients(system, steps, right_, solution_);
      } else {
        // A whole first step keeps the accuracy that the weighted residual does not see.
        Vector& first = scratch_[0] = right_;
        Vector& image = scratch_[1] = right_;
        solver_->solve(first);
        multiply(first, image);
        axpy(Real(1), first, solution_);
        axpy(Real(-1), image, right_);
        outcome = krylov_.minimal_residual(system, steps, right_, solution_);
      }
      converged = outcome.converged;
      trusted_ = outcome.steps == 0;
      // The steps grow several times over from one iteration to the next.
      outgrown_ = outgrown_ || 5 * outcome.steps > 2 * steps;
    }
    if (!converged && !climb()) break;
  }
}

/// Adds length · solution_ to dx, and what follows from it to ds and to the terms' dy.
template <class Real>
void NewtonSystem<Real>::add_to_step(const Real& length, Vectors<Real>& step) {
  const Index m = program_.variables();
  for_each_index<Real>(m, [&](Index j) { step.x[j] += length * solution_[j]; });
  for_column_dots(program_.a_rows, solution_.data(), [&](Index i, const Real& sum) {
    change_[i] = length * sum;
    if (i >= program_.equalities) step.s[i] += change_[i];
  });
  const auto border = [&](Index k, const Real& /*row*/) {
    const Real z = length * solution_[m + k];
    border_z_[k] += z;
    return z;
  };
  subtract_terms(change_, border, step.y);
}

/// Also takes from g_ the part of U z that does not depend on dx.
template <class Real>
void NewtonSystem<Real>::set_right_hand_side(const Residuals<Real>& residuals) {
  const Index m = program_.variables();
  const auto border = [&](Index k, const Real& h) {
    border_h_[k] = h;
    right_[m + k] = -h;
    return Real(0);
  };
  subtract_terms(residuals.primal, border, g_);
  for_column_dots(program_.a, g_.data(),
                  [&](Index j, const Real& sum) { right_[j] = sum - residuals.dual[j]; });
}

/// Leaves in right_ what the step lacks of the linearised equations.
template <class Real>
double NewtonSystem<Real>::measure_error(const Residuals<Real>& residuals,
                                         const Vectors<Real>& step) {
  const Index m = program_.variables();
  const SparseMatrix<Real>& b = rows_.rows();
  for_column_dots(program_.a, step.y.data(),
                  [&](Index j, const Real& sum) { right_[j] = sum - residuals.dual[j]; });
  if (program_.p.nonzeros() > 0) {
    for_column_dots(program_.p, step.x.data(), [&](Index j, const Real& sum) { right_[j] -= sum; });
  }
  for_each_index<Real>(std::ssize(plan_.border), [&](Index k) {
    const Index t = plan_.border[k];
    const Real row = sparse_dot(rows_.length(t), b.index.data() + b.start[t],
                                b.value.data() + b.start[t], step.x.data());
    right_[m + k] = program_.terms.d[t] * border_z_[k] - row - border_h_[k];
  });
  return static_cast<double>(weighted_norm(right_, weight_));
}

/// Corrects dy by increments, whose rounding errors are as small as they are.
template <class Real>
double NewtonSystem<Real>::refine(const Residuals<Real>& residuals, double error,
                                  Vectors<Real>& step) {
  constexpr int most_rounds = 4;
  const auto add = [&](double length) {
    const Timed timed(watch_, Phase::direction, program_.cones.costs().direction_flops);
    add_to_step(Real(length), step);
    program_.cones.for_each_schur([&](SchurCone<Real>& cone) { cone.correct(change_, step); });
    return measure_error(residuals, step);
  };
  for (int round = 0; round < most_rounds && error > 1; ++round) {
    solve_reduced(true);
    trusted_ = false;
    const double before = std::exchange(error, add(1));
    if (error > before) error = add(-1);
    if (!(error < before / 2)) break;
  }
  return error;
}

template <class Real>
double NewtonSystem<Real>::solve(const Target<Real>& target, const Vectors<Real>& at,
                                 const Residuals<Real>& residuals, const Sides<Real>& allowed,
                                 bool rough, Vectors<Real>& step) {
  const Index m = program_.variables();
  const Terms<Real>& terms = program_.terms;
  {
    const Timed timed(watch_, Phase::direction);
    const double slack = rough && solver() == LinearMethod::matrix_free ? rough_gradient_slack : 1;
    const Sides<Real> strictness{1 / (slack * allowed[primal]), 1 / (slack * allowed[dual])};
    for_each_index<Real>(m, [&](Index j) { weight_[j] = weights_.dual[j] * strictness[dual]; });
    for_each_index<Real>(std::ssize(plan_.border), [&](Index k) {
      const Index t = plan_.border[k];
      weight_[m + k] = strictness[primal] * weights_.primal[terms.u.index[terms.u.start[t]]];
      if (t < program_.equalities) return;
      // Here an error disturbs complementarity instead, whose scale is √(μ |dₜ|).
      weight_[m + k] = 1 / (complementarity_share * sqrt(abs(terms.d[t]) * mu_));
    });
    program_.cones.for_each(
        [&](ConeState<Real>& cone) { cone.right_hand_side(target, at, residuals.primal, g_); });
    set_right_hand_side(residuals);
  }
  solve_reduced(!trusted_ && schur_->has_schur_cones());
  double error = 0;
  {
    const Timed timed(watch_, Phase::direction, program_.cones.costs().direction_flops);
    std::fill(step.x.begin(), step.x.end(), Real(0));
    std::fill(border_z_.begin(), border_z_.end(), Real(0));
    step.s = residuals.primal;
    std::fill_n(step.s.begin(), program_.equalities, Real(0));
    std::copy_n(g_.begin(), program_.term_rows, step.y.begin());
    add_to_step(Real(1), step);
    program_.cones.for_each_schur([&](SchurCone<Real>& cone) { cone.recover(target, step); });
    error = measure_error(residuals, step);
  }
  if (error > 1) trusted_ = false;
  if (rough && error < rough_slack) return error;
  error = refine(residuals, error, step);
  if (!rough && error > harmful_error && widen())
    return solve(target, at, residuals, allowed, rough, step);
  return error;
}

#define INSTANTIATE(Real)                                                             \
  template bool scale_system(Program<Real>&, TermRows<Real>&, SchurComplement<Real>&, \
                             const Vectors<Real>&);                                   \
  template class NewtonSystem<Real>;
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
