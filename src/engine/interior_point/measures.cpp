#include "engine/interior_point/measures.hpp"

#include "linalg/flat.hpp"

namespace symcone {

template <class Real>
Real mu_after(const Program<Real>& program, const Vectors<Real>& at, const Vectors<Real>& step,
              const Sides<double>& lengths) {
  const auto product = [&](Index first, Index last) {
    Real sum(0);
    for (Index i = first; i < last; ++i) {
      sum += (at.s[i] + lengths[primal] * step.s[i]) * (at.y[i] + lengths[dual] * step.y[i]);
    }
    return sum;
  };
  Real excess = sum_ranges<Real>(program.coordinates(), product);
  for (const ConeState<Real>* cone : program.cones.weighted()) {
    const auto& range = cone->range;
    excess -= std::min<Real>(product(range.offset, range.offset + range.dimension),
                             range.weight * static_cast<double>(range.degree));
  }
  return std::max<Real>(excess, Real(0)) /
         static_cast<double>(std::max<Index>(program.cones.degree(), 1));
}

template <class Real>
Measures<Real> measure(const Prepared<Real>& problem, const Vectors<Real>& at,
                       Residuals<Real>& residuals) {
  const Program<Real>& program = problem.program;
  std::vector<Real>& rp = residuals.primal;
  std::vector<Real>& rd = residuals.dual;
  const auto norm = [](const std::vector<Real>& v) { return sqrt(dot(v, v)); };

  for_column_dots(program.a_rows, at.x.data(), [&](Index i, Real sum) { rp[i] = sum - at.s[i]; });
  for_column_dots(program.p, at.x.data(), [&](Index j, const Real& sum) { rd[j] = sum; });
  const Real ray_error = norm(rp) + norm(rd);
  const Real half_quadratic = dot(at.x, rd) / 2;
  std::vector<Real> image(program.variables());
  for_column_dots(program.a, at.y.data(), [&](Index j, const Real& sum) {
    image[j] = sum;
    rd[j] += program.c[j] - sum;
  });
  // A residual that is only rounding error is dropped, which keeps dS as sparse as the data.
  const Real rounding = 4 * epsilon<Real>();
  for_each_index<Real>(program.coordinates(), [&](Index i) {
    rp[i] += program.b[i];
    if (abs(rp[i]) <= rounding * (abs(at.s[i]) + abs(program.b[i]))) rp[i] = Real(0);
  });

  const Real linear = dot(program.c, at.x);
  const Real bound = -dot(program.b, at.y);
  Sides<Real> objective{linear + half_quadratic + program.c0, bound - half_quadratic + program.c0};
  double deficit = 0;
  Real fenchel = dot(at.s, at.y);
  for (const ConeState<Real>* cone : program.cones.weighted()) {
    const Real& w = cone->range.weight;
    const Real slack = w * cone->log_det(primal, at);
    const Real multiplier =
        w * (cone->log_det(dual, at) + static_cast<double>(cone->range.degree) * (1 - log(w)));
    objective[primal] -= slack;
    objective[dual] += multiplier;
    fenchel -= slack + multiplier;
    const Real mean = (slack + multiplier) / (w * static_cast<double>(cone->range.degree));
    deficit = std::max(deficit, static_cast<double>(1 - mean));
  }

  const double unit = problem.scaling.objective();
  const Real infinity(std::numeric_limits<double>::infinity());
  const auto size_about = [&](const Real& origin) {
    return abs(objective[primal] - origin) + abs(objective[dual] - origin);
  };
  Measures<Real> m;
  m.objective = {objective[primal] * unit, objective[dual] * unit};
  m.infeasibility = {weighted_norm(rp, problem.weights.primal),
                     weighted_norm(rd, problem.weights.dual)};
  m.gap_scale = 1 / unit + std::min(size_about(Real(0)), size_about(program.c0));
  m.complementarity = abs(fenchel) / m.gap_scale;
  m.gap = std::max<Real>(abs(objective[primal] - objective[dual]) / m.gap_scale, m.complementarity);
  m.log_det_deficit = deficit;
  m.mu = mu_after(program, at, at, {0, 0});
  m.scaled_error = std::max({norm(rp) / (1 + norm(program.b)), norm(rd) / (1 + norm(program.c)),
                             m.gap * m.gap_scale / (1 + size_about(program.c0))});
  const Sides<Real> miss{norm(image), ray_error};
  const Sides<Real> gain{bound, -linear};
  for (const Side side : both_sides) {
    m.certificate[side] = m.ray_error[side] = gain[side] > 0 ? miss[side] / gain[side] : infinity;
    // A logarithm grows along a ray on which the cost merely does not rise.
    if (!(gain[side] > 0) && program.cones.weighted().empty()) continue;
    const Real size = norm(side == primal ? at.y : at.x);
    const Real loss = std::max<Real>(-gain[side], Real(0));
    if (size > 1) m.ray_error[side] = std::min<Real>(m.ray_error[side], (miss[side] + loss) / size);
  }
  return m;
}

#define INSTANTIATE(Real)                                                                         \
  template Measures<Real> measure(const Prepared<Real>&, const Vectors<Real>&, Residuals<Real>&); \
  template Real mu_after(const Program<Real>&, const Vectors<Real>&, const Vectors<Real>&,        \
                         const Sides<double>&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
