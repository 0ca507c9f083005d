#include "engine/low_rank/measures.hpp"

#include "base/vectors.hpp"
#include "engine/low_rank/points.hpp"
#include "linalg/dense.hpp"
#include "linalg/flat.hpp"

namespace symcone::low_rank {
namespace {

// Shares of the tolerance.
constexpr double gap_for_spheres = 0.5;
constexpr double gap_for_spheres_alone = 0.8;
constexpr double gap_for_other_rows = 0.2;
constexpr double gap_in_all = 0.9;
constexpr double residual_share = 0.5;
/// No single row or column may miss by more than this many tolerances, however large the others.
constexpr double row_tolerances = 5;

/// Outside the range of R, S is taken to have no eigenvalue below this share of its norm that
/// matters to a face.
constexpr double least_eigenvalue_share = 1e-5;
/// Columns of R with a smaller share of its squares are outside that range.
constexpr double least_column_share = 1e-8;

/// Su for the face in row f of the border.
std::vector<double> slack_times_face(const Model& model, const Iterate& at, Index f) {
  const SymmetricPattern& pattern = model.pattern;
  std::vector<double> product(model.bordered_rows(), 0);
  for (Index e = pattern.start[f]; e < pattern.start[f + 1]; ++e) {
    const Index i = pattern.index[e];
    for (Index k = pattern.start[i]; k < pattern.start[i + 1]; ++k) {
      product[pattern.index[k]] += at.slack[k] * model.objective[e];
    }
  }
  return product;
}

/// A face has no exact multiplier. By the Schur complement, S + δI + x uuᵀ is definite once x is
/// above about wᵀ(S + δI)⁻¹w, where w = Su. Most of that comes from the part of w in the range of
/// R, on which S vanishes. Any larger x would only add to the rounding of the slack.
double face_multiplier(const Model& model, const Iterate& at, Index f, double delta) {
  const std::vector<double> w = slack_times_face(model, at, model.rows + f);
  const std::vector<Index>& rows = model.components[model.faces[f].component];
  const Index width = at.r.width();
  Thin part(std::ssize(rows), width);
  std::vector<double> along(width, 0);
  double squares = 0;
  for (Index k = 0; k < part.rows(); ++k) {
    std::copy_n(at.r.row(rows[k]), width, part.row(k));
    axpy(width, w[rows[k]], part.row(k), along.data());
    squares += w[rows[k]] * w[rows[k]];
  }
  Matrix<double> gram(width, width);
  gemm<double>(1, part.view(), Op::plain, part.view(), Op::adjoint, 0, gram.view());
  const double ridge = least_column_share * dot(part.rows() * width, part.row(0), part.row(0));
  for (Index k = 0; k < width; ++k) gram(k, k) += ridge;
  double in_range = squares;
  if (cholesky(gram.view())) {
    solve_triangular<double>(gram, Op::plain, along.data());
    in_range = dot(along, along);
  }
  const double least = std::max(delta, least_eigenvalue_share * model.objective_scale);
  return 2 * in_range / delta + squares / least + std::sqrt(squares) + delta;
}

}  // namespace

Measures measure(const Model& model, const Iterate& at, double tolerance) {
  const ConicForm<double>& form = model.form;
  const Index w = at.r.width();
  const auto spheres = static_cast<double>(model.spheres.size());
  const Index others = model.rows - model.sphere_rows();
  const double* other_rows = at.r.row(model.sphere_rows());
  const double other_trace = dot(others * w, other_rows, other_rows);
  const double b_scale = 1 + largest_magnitude(form.b.value);
  const double dual_objective = form.c0 - at.objective;
  const double gap_scale = 1 + 2 * std::abs(dual_objective);

  Measures now;
  now.size = std::sqrt(spheres + other_trace);
  now.least_shift = std::numeric_limits<double>::infinity();
  Shift& shift = now.shift;
  if (spheres > 0) {
    const bool alone = others == 0 && model.general.empty();
    now.least_shift = shift.on_spheres =
        (alone ? gap_for_spheres_alone : gap_for_spheres) * tolerance * gap_scale / spheres;
  }
  if (others > 0) {
    shift.elsewhere =
        tolerance * std::min({residual_share * b_scale / std::sqrt(others),
                              gap_for_other_rows * gap_scale / other_trace, row_tolerances});
    now.least_shift = std::min(now.least_shift, shift.elsewhere);
  }

  double squares = 0;
  double worst = 0;
  const auto add_residual = [&](double residual, const Source& source) {
    squares += std::pow(residual / source.unit, 2);
    worst = std::max(worst, std::abs(residual / source.unit));
  };
  for (std::size_t k = 0; k < model.general.size(); ++k) {
    add_residual(at.residual[k], model.general[k]);
  }
  double x_times_residual = dot(at.x, at.residual);
  for (Index f = 0; f < at.t.rows(); ++f) {
    if (model.faces[f].is_soft()) {
      shift.on_faces.push_back(model.faces[f].weight);
      continue;
    }
    const bool on_spheres = model.components[model.faces[f].component].back() < model.sphere_rows();
    shift.on_faces.push_back(
        face_multiplier(model, at, f, on_spheres ? shift.on_spheres : now.least_shift));
    const double residual = dot(w, at.t.row(f), at.t.row(f));
    add_residual(residual, model.faces[f]);
    x_times_residual += shift.on_faces.back() * residual;
  }

  const double primal_objective = form.c0 + dot(form.c, variables_of(model, at, shift));
  const double gap = primal_objective - dual_objective;
  const double complementarity = gap + x_times_residual + shift.elsewhere * other_trace;
  const double unshifted_gap = gap - shift.on_spheres * spheres;
  const double infeasibility = std::sqrt(squares) / (1 + largest_magnitude(form.c));
  const double eigenvalue = at.gradient_norm / now.size;
  now.estimate = {.objective = {dual_objective + unshifted_gap, dual_objective},
                  .infeasibility = {eigenvalue / b_scale, infeasibility},
                  .gap = (std::abs(unshifted_gap) + eigenvalue * spheres) / gap_scale};
  now.known_error =
      std::max({infeasibility / residual_share, worst / row_tolerances,
                std::max(std::abs(gap), std::abs(complementarity)) / (gap_scale * gap_in_all)}) /
      tolerance;
  now.gradient_error = eigenvalue / now.least_shift;
  return now;
}

}  // namespace symcone::low_rank
