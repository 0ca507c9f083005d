#include "engine/splitting/scaled_form.hpp"

#include "linalg/compress.hpp"
#include "linalg/cost_model.hpp"
#include "linalg/flat.hpp"

namespace symcone::splitting {
namespace {

/// An equality is always active, so it takes a larger penalty: the square of this factor.
constexpr double equality_factor = 8;
/// The DIMACS errors are absolute where data is small, so the scaled problem's errors count too,
/// divided by this.
constexpr double scaled_allowance = 100;

}  // namespace

double norm(const Vector& v) { return std::sqrt(dot(v, v)); }

double distance(const Vector& a, const Vector& b) {
  return std::sqrt(sum_ranges<double>(std::ssize(a), [&](Index first, Index last) {
    double sum = 0;
    for (Index i = first; i < last; ++i) sum += (a[i] - b[i]) * (a[i] - b[i]);
    return sum;
  }));
}

Iterate make_iterate(Vector x, Parts parts, double penalty) {
  for (double& entry : parts.u) entry *= penalty;
  return {std::move(x), std::move(parts.s), std::move(parts.u), parts.barrier};
}

ScaledForm::ScaledForm(ConicForm<double> form)
    : equilibration_(form), c0_(form.c0), multiplicity_(multiplicities(form.cones)) {
  cones = std::move(form.cones);
  a = std::move(form.a);
  c = std::move(form.c);
  for_each_cone(cones, [&](const ConeBlock<double>& cone, Index first) {
    for (Index i = first, last = first + cone.dimension(); i < last; ++i) {
      const double root = std::sqrt(multiplicity_[i]);
      row_factor_.push_back(cone.kind == ConeKind::zero ? equality_factor : root);
      weights_[primal].push_back(equilibration_.primal_weight(i) * root / row_factor_[i]);
    }
  });
  for (Index j = 0; j < variables(); ++j) weights_[dual].push_back(equilibration_.dual_weight(j));
  for (Index e = 0; e < a.nonzeros(); ++e) a.value[e] *= row_factor_[a.index[e]];
  a_rows = transposed(a);
  b.assign(rows(), 0);
  for (std::size_t e = 0; e < form.b.index.size(); ++e) {
    b[form.b.index[e]] = form.b.value[e] * row_factor_[form.b.index[e]];
  }
  p = gather_columns<double>(variables(), variables(), [&](const auto& emit) {
    for_each_entry(form.p, [&](Index i, Index j, double value) {
      emit(i, j, value);
      if (i != j) emit(j, i, value);
    });
  });
}

void ScaledForm::times(const Vector& x, Vector& out) const {
  out.resize(rows());
  for_column_dots(a_rows, x.data(), [&](Index i, double sum) { out[i] = sum; });
}

void ScaledForm::gradient(const Vector& x, double scale, const Vector& y, Vector& out) const {
  out.resize(variables());
  for_column_dots(a, y.data(), [&](Index j, double sum) { out[j] = scale * sum; });
  if (p.nonzeros() > 0) for_column_dots(p, x.data(), [&](Index j, double sum) { out[j] += sum; });
}

Vector ScaledForm::curvature(const Vector& x) const {
  Vector out(variables());
  if (p.nonzeros() > 0) for_column_dots(p, x.data(), [&](Index j, double sum) { out[j] = sum; });
  return out;
}

double ScaledForm::product_work() const {
  const Index terms = 2 * a.nonzeros() + p.nonzeros() + rows() + variables();
  return Rates<double>::plain * static_cast<double>(terms);
}

double ScaledForm::pass_work() const {
  return Rates<double>::streamed * static_cast<double>(rows() + variables()) + Rates<double>::call;
}

Errors ScaledForm::errors(const Iterate& at) const {
  Sides<Vector> residual;
  times(at.x, residual[primal]);
  for_each_index<double>(rows(), [&](Index i) { residual[primal][i] += b[i] - at.s[i]; });
  gradient(at.x, -1, at.y, residual[dual]);
  axpy(1.0, c, residual[dual]);

  // The Fenchel gap is zero, so the objectives differ by the residuals' terms alone.
  const double objective = dot(at.x, curvature(at.x)) / 2 + dot(c, at.x) + c0_ + at.barrier;
  const double gap = dot(at.x, residual[dual]) + dot(at.y, residual[primal]);
  const double size = std::abs(objective) + std::abs(objective - gap);
  const double unit = equilibration_.objective();

  Errors errors;
  Estimate& estimate = errors.estimate;
  estimate.objective = {objective * unit, (objective - gap) * unit};
  estimate.gap = std::abs(gap) / (1 / unit + size);
  for (const Side side : both_sides) {
    estimate.infeasibility[side] = weighted_norm(residual[side], weights_[side]);
  }
  const double scaled =
      std::max({norm(residual[primal]) / (1 + norm(b)), norm(residual[dual]) / (1 + norm(c)),
                std::abs(gap) / (1 + size)});
  errors.worst = std::max({estimate.infeasibility[primal], estimate.infeasibility[dual],
                           estimate.gap, scaled / scaled_allowance});
  if (!std::isfinite(gap + size)) errors.worst = std::numeric_limits<double>::infinity();
  return errors;
}

Point<double> ScaledForm::unscaled(const Iterate& at) const {
  Point<double> point{at.x, at.s, at.y};
  for (Index i = 0; i < rows(); ++i) {
    point.s[i] /= row_factor_[i];
    point.y[i] *= row_factor_[i] / multiplicity_[i];
  }
  equilibration_.undo(point);
  return point;
}

Point<double> ScaledForm::scaled(Point<double> point) const {
  equilibration_.apply(point);
  for (Index i = 0; i < rows(); ++i) {
    point.s[i] *= row_factor_[i];
    point.y[i] *= multiplicity_[i] / row_factor_[i];
  }
  return point;
}

}  // namespace symcone::splitting
