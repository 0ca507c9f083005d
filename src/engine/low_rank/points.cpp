#include "engine/low_rank/points.hpp"

#include "linalg/compress.hpp"
#include "linalg/dense.hpp"

namespace symcone::low_rank {
namespace {

/// A column vanishes if no square in it reaches this share of the largest square in R.
constexpr double vanishing_share = 1e-15;
/// Rounding moves an eigenvalue of a full RRᵀ by about √n epsilons of its diagonal. This many times
/// that is added, so that a Cholesky factorisation shows it to be definite.
constexpr double definite_margin = 16;

/// R, with the slack of each soft face in its row.
Thin with_slacks(const Model& model, const Iterate& at) {
  Thin r = at.r;
  for (Index f = 0; f < at.t.rows(); ++f) {
    const Face& face = model.faces[f];
    if (!face.is_soft()) continue;
    std::transform(at.t.row(f), at.t.row(f + 1), r.row(face.slack_row),
                   [&](double t) { return std::sqrt(face.slack_per_square) * t; });
  }
  return r;
}

LowRankFactor principal_factor(const Model& model, const Thin& r, Index number) {
  const Index first = model.lifting.first_row(number);
  const Index rows = model.lifting.first_row(number + 1) - first;
  const Index w = r.width();
  Thin part(rows, w);
  for (Index i = 0; i < rows; ++i) {
    axpy(w, model.scale[first + i], r.row(model.row_of[first + i]), part.row(i));
  }
  Matrix<double> axes(w, w);
  std::vector<double> values(w);
  gemm<double>(1, part.view(), Op::plain, part.view(), Op::adjoint, 0, axes.view());
  if (hermitian_eigen(axes.view(), std::span(values), true)) {
    const Thin before = part;
    gemm<double>(1, axes, Op::adjoint, before.view(), Op::plain, 0, part.view());
  }
  std::vector<double> largest(w, 0);
  for (Index i = 0; i < rows; ++i) {
    for (Index k = 0; k < w; ++k) largest[k] = std::max(largest[k], std::pow(part.row(i)[k], 2));
  }
  std::vector<Index> kept;
  for (Index k = w - 1; k >= 0; --k) {
    if (kept.empty() || !(largest[k] <= vanishing_share * std::ranges::max(largest)))
      kept.push_back(k);
  }
  LowRankFactor factor{number, std::ssize(kept)};
  for (Index i = 0; i < rows; ++i) {
    std::vector<double>& target =
        i < model.form.cones[number].size ? factor.real : factor.imaginary;
    for (const Index k : kept) target.push_back(part.row(i)[k]);
  }
  return factor;
}

}  // namespace

std::vector<double> variables_of(const Model& model, const Iterate& at, const Shift& shift) {
  std::vector<double> x(model.form.variables(), 0);
  const auto set = [&](const auto& sources, const std::vector<double>& values, double more) {
    for (std::size_t k = 0; k < sources.size(); ++k) {
      x[sources[k].variable] = sources[k].unit * (values[k] + more);
    }
  };
  set(model.spheres, at.lambda, shift.on_spheres);
  set(model.faces, shift.on_faces, 0);
  set(model.general, at.x, 0);
  return x;
}

std::vector<LowRankFactor> factors_of(const Model& model, const Iterate& at) {
  const Thin r = with_slacks(model, at);
  std::vector<LowRankFactor> factors;
  for (Index number = 0; number < std::ssize(model.form.cones); ++number) {
    if (is_matrix(model.form.cones[number].kind))
      factors.push_back(principal_factor(model, r, number));
  }
  return factors;
}

Point<double> point_of(const Model& model, const Iterate& at, const Shift& shift,
                       const std::vector<LowRankFactor>& factors) {
  const ConicForm<double>& form = model.form;
  Point<double> point{variables_of(model, at, shift), std::vector<double>(form.rows(), 0),
                      std::vector<double>(form.rows(), 0)};
  for_each_entry(form.a, [&](Index i, Index k, double value) { point.s[i] += value * point.x[k]; });
  for (std::size_t e = 0; e < form.b.index.size(); ++e) point.s[form.b.index[e]] += form.b.value[e];

  const Thin r = with_slacks(model, at);
  auto factor = factors.begin();
  for (Index number = 0; number < std::ssize(form.cones); ++number) {
    const ConeBlock<double>& cone = form.cones[number];
    const Index first = model.lifting.first_coordinate(number);
    double* s = point.s.data() + first;
    double* y = point.y.data() + first;
    const auto residual = [&](Index i) {
      const Index row = model.row_of[model.lifting.first_row(number) + i];
      return row < model.sphere_rows() ? 0 : shift.elsewhere;
    };
    if (is_matrix(cone.kind)) {
      for_each_place(cone,
                     [&](Index k, const MatrixPlace& place) { y[k] = entry_of(*factor, place); });
      const double margin = definite_margin * epsilon<double>() * std::sqrt(cone.size);
      for_each_diagonal(cone, [&](Index k, Index i) {
        s[k] += residual(i);
        if (!cone.pattern) y[k] *= 1 + margin;
      });
      ++factor;
      continue;
    }
    for (Index i = 0; i < cone.size; ++i) {
      s[i] = cone.kind == ConeKind::zero ? 0 : s[i] + residual(i);
      model.lifting.for_each_term(first + i, [&](Index p, Index /*p again*/, double sign) {
        const double* row = r.row(model.row_of[p]);
        y[i] += sign * model.scale[p] * model.scale[p] * dot(r.width(), row, row);
      });
    }
  }
  return point;
}

std::optional<Thin> lift(const Model& model, const std::vector<double>& y,
                         const std::vector<LowRankFactor>& factors) {
  Index rank = 1;
  for (const LowRankFactor& factor : factors) rank = std::max(rank, factor.rank);
  Thin r(model.bordered_rows(), width_for(rank));
  auto factor = factors.begin();
  for (Index number = 0; number < std::ssize(model.form.cones); ++number) {
    const ConeBlock<double>& cone = model.form.cones[number];
    const auto put = [&](Index p, Index column, double value) {
      r.row(model.row_of[p])[column] = value / model.scale[p];
    };
    if (!is_matrix(cone.kind)) {
      const Index first = model.lifting.first_coordinate(number);
      for (Index i = first; i < first + cone.size; ++i) {
        model.lifting.for_each_term(i, [&](Index p, Index /*p again*/, double sign) {
          put(p, 0, std::sqrt(std::max(0.0, sign * y[i])));
        });
      }
      continue;
    }
    if (factor == factors.end() || factor->cone != number) return std::nullopt;
    const Index first = model.lifting.first_row(number);
    for (Index e = 0; e < std::ssize(factor->real); ++e) {
      const Index p = first + e / factor->rank;
      put(p, e % factor->rank, factor->real[e]);
      if (!factor->imaginary.empty()) put(p + cone.size, e % factor->rank, factor->imaginary[e]);
    }
    ++factor;
  }
  return r;
}

}  // namespace symcone::low_rank
