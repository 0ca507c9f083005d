#include "engine/interior_point/measures.hpp"

#include "linalg/flat.hpp"

namespace symcone {
namespace {

/// The sum in one row or column, beside the size of its terms.
template <class Real>
class Balance {
 public:
  Balance(const Real& constant, const Real& slack) : sum_(constant - slack), size_(abs(constant)) {}

  void add(double sign, const SparseMatrix<Real>& a, const SparseMatrix<Real>& transpose,
           Index column, const std::vector<Real>& v) {
    for (Index e = a.start[column]; e < a.start[column + 1]; ++e) {
      const Index k = a.index[e];
      sum_ += sign * a.value[e] * v[k];
      size_ += abs(a.value[e] * v[k]);
      (transpose.start[k + 1] - transpose.start[k] > 1 ? shared_ : own_) += abs(a.value[e]);
    }
  }

  /// Terms may all vanish, so each unknown also counts as 1, its ordinary size once scaled. One
  /// that occurs only here, as a slack does, has no such size of its own.
  [[nodiscard]] Real error() const {
    const Real size = size_ + (shared_ > 0 ? shared_ : own_);
    return size > 0 ? Real(abs(sum_) / size) : Real(0);
  }

 private:
  Real sum_;
  Real size_;
  Real shared_{0};
  Real own_{0};
};

}  // namespace

template <class Real>
Real entrywise_error(const Program<Real>& program, const Vectors<Real>& at) {
  Real worst(0);
  for (Index i = 0; i < program.coordinates(); ++i) {
    Balance<Real> row(program.b[i], at.s[i]);
    row.add(1, program.a_rows, program.a, i, at.x);
    worst = std::max(worst, row.error());
  }
  for (Index j = 0; j < program.variables(); ++j) {
    Balance<Real> column(program.c[j], Real(0));
    column.add(1, program.p, program.p, j, at.x);
    column.add(-1, program.a, program.a_rows, j, at.y);
    worst = std::max(worst, column.error());
  }
  return worst;
}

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
  Real fenchel = dot(at.s, at.y);
  for (const ConeState<Real>* cone : program.cones.weighted()) {
    const Real& w = cone->range.weight;
    const Real slack = w * cone->log_det(primal, at);
    const Real multiplier =
        w * (cone->log_det(dual, at) + static_cast<double>(cone->range.degree) * (1 - log(w)));
    objective[primal] -= slack;
    objective[dual] += multiplier;
    fenchel -= slack + multiplier;
  }

  const double unit = problem.scaling.objective();
  const Real infinity(std::numeric_limits<double>::infinity());
  Measures<Real> m;
  m.objective = {objective[primal] * unit, objective[dual] * unit};
  m.infeasibility = {weighted_norm(rp, problem.weights.primal),
                     weighted_norm(rd, problem.weights.dual)};
  m.gap_scale = 1 / unit + abs(objective[primal]) + abs(objective[dual]);
  m.complementarity = abs(fenchel) / m.gap_scale;
  m.gap = std::max<Real>(abs(objective[primal] - objective[dual]) / m.gap_scale, m.complementarity);
  m.mu = mu_after(program, at, at, {0, 0});
  m.scaled_error =
      std::max({norm(rp) / (1 + norm(program.b)), norm(rd) / (1 + norm(program.c)),
                m.gap * m.gap_scale / (1 + abs(objective[primal]) + abs(objective[dual]))});
  m.certificate = {bound > 0 ? norm(image) / bound : infinity,
                   linear < 0 ? ray_error / -linear : infinity};
  return m;
}

#define INSTANTIATE(Real)                                                                         \
  template Measures<Real> measure(const Prepared<Real>&, const Vectors<Real>&, Residuals<Real>&); \
  template Real entrywise_error(const Program<Real>&, const Vectors<Real>&);                      \
  template Real mu_after(const Program<Real>&, const Vectors<Real>&, const Vectors<Real>&,        \
                         const Sides<double>&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
