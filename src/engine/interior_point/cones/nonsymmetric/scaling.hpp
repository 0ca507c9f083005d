// The primal-dual scaling of Dahl and Andersen (2022). With the shadows ỹ = −f'(s) and s̃, which
// solves y = −f'(s̃), H is the BFGS update of μ f''(s) that has H s = y and H s̃ = ỹ.
#pragma once

#include "engine/interior_point/cones/nonsymmetric/barrier.hpp"

namespace symcone::nonsymmetric {

/// H = Σₜ weightₜ uₜuₜᵀ. Its condition number is 1/μ², which only factors can hold.
template <class Real>
struct Factors {
  std::array<Triple<Real>, 3> u;
  Triple<Real> weight;
};

/// Closer to the central path than this, as a square in the barrier's norm, s̃ is too like s to
/// tell a second direction, and μ f'' all but meets the second equation by itself.
constexpr double least_squared_deviation = 1e-7;

/// H = yyᵀ / ⟨s, y⟩ + B, where B acts across s. Errors in s̃ do not disturb H s = y.
template <class Real>
Factors<Real> primal_dual_scaling(const Barrier<Real>& at_s, const Real& mu, const Triple<Real>& y,
                                  const Triple<Real>& s_shadow) {
  Across<Real> dy = at_s.form_across(y, mu);  // y − μỹ
  Across<Real> ds = at_s.direction_across(s_shadow);
  ds = {-mu * ds.first, -mu * ds.second};  // s − μs̃
  if (!(dy.dot(at_s.inverse_curvature(dy)) > least_squared_deviation * mu * mu && dy.dot(ds) > 0)) {
    ds = {Real(1), Real(0)};
    dy = at_s.curvature({mu, Real(0)});
  }
  return {{y, at_s.form(dy), at_s.form({ds.second, -ds.first})},
          {1 / (3 * mu), 1 / dy.dot(ds), mu * at_s.determinant() / ds.dot(at_s.curvature(ds))}};
}

/// The same H with uₜ one in coordinate order[t] and zero in those before it, by modified
/// Gram-Schmidt.
template <class Real>
Factors<Real> triangular(Factors<Real> h, const std::array<int, 3>& order) {
  Factors<Real> result{};
  for (int t = 0; t < 3; ++t) {
    const int i = order[t];
    const Triple<Real> pivot{h.u[0][i], h.u[1][i], h.u[2][i]};
    const Triple<Real> weighted{pivot[0] * h.weight[0], pivot[1] * h.weight[1],
                                pivot[2] * h.weight[2]};
    result.weight[t] = inner(pivot, weighted);
    result.u[t][i] = Real(1);
    for (int later = t + 1; later < 3; ++later) {
      const int j = order[later];
      result.u[t][j] = inner(weighted, {h.u[0][j], h.u[1][j], h.u[2][j]}) / result.weight[t];
      for (int row = 0; row < 3; ++row) h.u[row][j] -= result.u[t][j] * pivot[row];
    }
  }
  return result;
}

}  // namespace symcone::nonsymmetric
