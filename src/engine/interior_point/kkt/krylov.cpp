#include "engine/interior_point/kkt/krylov.hpp"

#include "linalg/flat.hpp"

namespace symcone {

template <class Real>
auto Krylov<Real>::conjugate_gradients(const System& system, int most_steps, Vector& residual,
                                       Vector& v) -> Outcome {
  Vector direction(v.size(), Real(0));
  Vector work(v.size());
  Real previous(1);
  for (int step = 0;; ++step) {
    const bool converged = step > 0 && weighted_norm(residual, system.weight) <= 1;
    if (converged || step == most_steps) return {step, converged};
    work = residual;
    system.precondition(work);
    const Real energy = dot(residual, work);
    if (energy == 0) return {step, true};
    axpy<Real>(energy / previous, direction, work);
    std::swap(direction, work);
    previous = energy;
    system.multiply(direction, work);
    const Real curvature = dot(direction, work);
    if (!(curvature > 0)) return {step, false};
    axpy<Real>(energy / curvature, direction, v);
    axpy<Real>(-energy / curvature, work, residual);
  }
}

template <class Real>
auto Krylov<Real>::minimal_residual(const System& system, int most_steps, Vector& residual,
                                    Vector& v) -> Outcome {
  constexpr int kept_directions = 24;
  constexpr int most_idle_steps = 3;
  constexpr double idle_ratio = 0.9;
  const auto n = std::ssize(v);
  const Vector& weight = system.weight;
  const auto inner = [&](const Vector& a, const Vector& b) {
    return sum_ranges<Real>(n, [&](Index first, Index last) {
      Real sum(0);
      for (Index i = first; i < last; ++i) sum += (a[i] * weight[i]) * (b[i] * weight[i]);
      return sum;
    });
  };
  std::vector<Real> squares(kept_directions);
  Real norm = weighted_norm(residual, weight);
  int step = 0;
  for (int idle = 0; norm > 1 && step < most_steps && idle < most_idle_steps; ++step) {
    const int k = step % kept_directions;
    if (k >= std::ssize(directions_)) {
      directions_.emplace_back(n);
      images_.emplace_back(n);
    }
    directions_[k] = residual;
    system.precondition(directions_[k]);
    system.multiply(directions_[k], images_[k]);
    for (int j = 0; j < k; ++j) {
      const Real overlap = -inner(images_[k], images_[j]) / squares[j];
      axpy(overlap, images_[j], images_[k]);
      axpy(overlap, directions_[j], directions_[k]);
    }
    squares[k] = inner(images_[k], images_[k]);
    const Real length = inner(images_[k], residual) / squares[k];
    if (!isfinite(length)) break;
    axpy(length, directions_[k], v);
    axpy<Real>(-length, images_[k], residual);
    const Real before = std::exchange(norm, weighted_norm(residual, weight));
    idle = norm > before * idle_ratio ? idle + 1 : 0;
  }
  return {step, norm <= 1};
}

#define INSTANTIATE(Real) template class Krylov<Real>;
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
