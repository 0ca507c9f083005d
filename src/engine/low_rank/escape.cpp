#include "engine/low_rank/escape.hpp"

#include "linalg/cost_model.hpp"
#include "linalg/dense.hpp"

namespace symcone::low_rank {
namespace {

constexpr Index block = simd::thin_step;
/// The filter makes its block orthonormal this often, before one eigenvector has swamped the rest.
constexpr Index steps_between_whitening = 24;
/// The filter damps the eigenvalues above (this / degree)² ‖S‖, by a factor of about exp(2 · this).
constexpr double damping = 2;
/// A column is spare if its squared singular value is below this share of the largest.
constexpr double spare_share = 1e-3;
/// Of the lowest curvature, for a direction whose own is higher.
constexpr double least_share = 1e-2;
constexpr int most_halvings = 12;

/// AᵀB over the first `rows` rows.
Matrix<double> inner_products(const Thin& a, const Thin& b, Index rows) {
  Matrix<double> result(a.width(), b.width());
  gemm<double>(1, a.view(0, rows), Op::plain, b.view(0, rows), Op::adjoint, 0, result.view());
  return result;
}

/// Overwrites `a` with its eigenvectors. The eigenvalues are NaN if there are none.
std::vector<double> eigenvalues(Matrix<double>& a) {
  std::vector<double> values(a.rows());
  if (!hermitian_eigen(a.view(), std::span(values), true)) std::ranges::fill(values, std::nan(""));
  return values;
}

/// Z = Z T
void transform(Thin& z, const Matrix<double>& t) {
  Thin result(z.rows(), z.width());
  gemm<double>(1, t, Op::adjoint, z.view(), Op::plain, 0, result.view());
  z = std::move(result);
}

/// T such that Z T has orthonormal columns, or shorter ones where Z has lost its rank.
Matrix<double> whitening(const Thin& z, Index rows) {
  Matrix<double> t = inner_products(z, z, rows);
  const std::vector<double> values = eigenvalues(t);
  for (Index j = 0; j < t.cols(); ++j) {
    const double norm = std::sqrt(std::max(values[j], 1e3 * epsilon<double>() * values.back()));
    for (Index i = 0; i < t.rows(); ++i) t(i, j) /= norm;
  }
  return t;
}

/// Makes Zᵀu = 0 for each face in turn, by the least change in the norm of diag(d).
void leave_faces(const Model& model, const std::vector<double>& d, Thin& z) {
  const SymmetricPattern& pattern = model.pattern;
  for (Index f = model.rows; f < z.rows(); ++f) {
    const double* u = model.objective.data();
    combine_columns<double>(z.view(), pattern.rows(u, f, f + 1), false, nullptr, z.view());
    double squares = 0;
    for (Index e = pattern.start[f]; e < pattern.start[f + 1]; ++e) {
      squares += u[e] * u[e] / d[pattern.index[e]];
    }
    for (Index e = pattern.start[f]; e < pattern.start[f + 1]; ++e) {
      const double factor = u[e] / (d[pattern.index[e]] * squares);
      for (Index k = 0; k < block; ++k) z.row(pattern.index[e])[k] -= factor * z.row(f)[k];
    }
    std::fill_n(z.row(f), block, 0.0);
  }
}

/// Removes from Z its part along the columns of R that are not spare, in the inner product of
/// diag(d). S has about the eigenvalue 0 there, which would crowd out those just below it.
class Deflation {
 public:
  Deflation(const Thin& r, const std::vector<double>& d) : r_(r), dual_(std::ssize(d), r.width()) {
    const Index w = r.width();
    for (Index i = 0; i < dual_.rows(); ++i) axpy(w, d[i], r.row(i), dual_.row(i));
    Matrix<double> axes = inner_products(r, dual_, dual_.rows());
    const std::vector<double> values = eigenvalues(axes);
    for (Index j = 0; j < w; ++j) {
      const double factor = values[j] > spare_share * values.back() ? 1 / std::sqrt(values[j]) : 0;
      for (Index i = 0; i < w; ++i) axes(i, j) *= factor;
    }
    Matrix<double> inverse(w, w);
    gemm<double>(1, axes, Op::plain, axes, Op::adjoint, 0, inverse.view());
    transform(dual_, inverse);
  }

  void apply(Thin& z) const {
    const Index n = dual_.rows();
    gemm<double>(-1, inner_products(dual_, z, n), Op::adjoint, r_.view(0, n), Op::plain, 1,
                 z.view(0, n));
  }

 private:
  const Thin& r_;
  Thin dual_;  // D R (RᵀD R)⁺
};

/// The principal axes of some rows of R, the weakest first, and how many of them are spare.
std::pair<Matrix<double>, Index> principal_axes(const Thin& r, const std::vector<Index>& rows) {
  Thin part(std::ssize(rows), r.width());
  for (Index i = 0; i < part.rows(); ++i) std::copy_n(r.row(rows[i]), r.width(), part.row(i));
  Matrix<double> axes = inner_products(part, part, part.rows());
  const std::vector<double> values = eigenvalues(axes);
  const auto is_spare = [&](double value) { return value <= spare_share * values.back(); };
  return {std::move(axes), std::ranges::count_if(values, is_spare)};
}

}  // namespace

Curvatures lowest_curvatures(Lagrangian& lagrangian, const Iterate& at, Index degree,
                             std::uint64_t seed, const std::function<bool()>& may_go_on) {
  const Model& model = lagrangian.model;
  const SymmetricPattern& pattern = model.pattern;
  const Index n = model.rows;
  // With d the absolute row sums, D⁻¹S has the inertia of S and no eigenvalue above 1. The filter
  // is Z₊ = 2MZ − Z₋, where M = ((1 + low) I − 2 D⁻¹S) / (1 − low) maps [low, 1] to [−1, 1].
  const double low = std::pow(damping / static_cast<double>(degree), 2);
  std::vector<double> d(n, epsilon<double>() * model.objective_scale);
  std::vector<double> minus_twice_m(pattern.entries());
  for (Index i = 0; i < n; ++i) {
    for (Index e = pattern.start[i]; e < pattern.start[i + 1]; ++e) {
      if (pattern.index[e] < n) d[i] += std::abs(at.slack[e]);
    }
    for (Index e = pattern.start[i]; e < pattern.start[i + 1]; ++e) {
      minus_twice_m[e] = 4 * at.slack[e] / (d[i] * (1 - low));
    }
    minus_twice_m[model.diagonal[i]] -= 2 * (1 + low) / (1 - low);
  }
  const std::vector<double> minus_one(n, -1);
  const auto multiply = [&](const std::vector<double>& values, const Thin& from, bool recur,
                            Thin& to) {
    split_over_threads(n, pattern.entries() * block, [&](Index first, Index last) {
      combine_columns<double>(from.view(), pattern.rows(values.data(), first, last), recur,
                              recur ? minus_one.data() : nullptr, to.view());
    });
    lagrangian.work +=
        Rates<double>::cached * static_cast<double>((pattern.entries() + 4 * n) * block);
  };

  Thin z(model.bordered_rows(), block);
  Thin other(model.bordered_rows(), block);
  const Deflation deflation(at.r, d);
  fill_random(z, n, seed);
  deflation.apply(z);
  leave_faces(model, d, z);
  for (Index step = 1; step <= degree && may_go_on(); ++step) {
    // Z₋ = −Z starts the polynomials of the fourth kind, which fall off towards the top of the
    // spectrum. A short one goes first, and leaves the long one less to damp.
    if (step == 1 || step == degree / 4)
      std::transform(z.row(0), z.row(n), other.row(0), std::negate());
    multiply(minus_twice_m, z, true, other);
    leave_faces(model, d, other);
    std::swap(z, other);
    if (step % steps_between_whitening != 0) continue;
    deflation.apply(z);
    deflation.apply(other);
    const Matrix<double> t = whitening(z, n);
    transform(z, t);
    transform(other, t);
  }
  deflation.apply(z);
  leave_faces(model, d, z);
  transform(z, whitening(z, n));
  multiply(at.slack, z, false, other);
  Matrix<double> ritz = inner_products(z, other, n);
  std::vector<double> values = eigenvalues(ritz);
  transform(z, ritz);
  return {std::move(z), std::move(values)};
}

Index spare_columns(const Model& model, const Thin& r) {
  Index spare = r.width();
  for (const std::vector<Index>& rows : model.components) {
    if (std::ssize(rows) > r.width()) spare = std::min(spare, principal_axes(r, rows).second);
  }
  return spare;
}

bool escape(Lagrangian& lagrangian, Iterate& at, const Curvatures& directions, Index widest) {
  const Model& model = lagrangian.model;
  if (spare_columns(model, at.r) == 0 && at.r.width() < widest) {
    const Index wider = std::min(widest, width_for(at.r.width() + at.r.width() / 4));
    at.r = at.r.widened(wider);
    lagrangian.multipliers.mu = lagrangian.multipliers.mu.widened(wider);
    lagrangian.evaluate(at);
  }
  // A column that is exactly zero stays so. Each spare one gets a start, at least a small one.
  const Index count = std::clamp<Index>(spare_columns(model, at.r), 1, block);

  // Along a unit vector of curvature θ, L changes by θα² + O(α⁴ ‖S‖ / ‖R‖²).
  const Index w = at.r.width();
  const double size = dot(model.rows * w, at.r.row(0), at.r.row(0));
  Thin move(model.rows, w);
  for (const std::vector<Index>& rows : model.components) {
    Matrix<double> axes(w, w);
    for (Index k = 0; k < w; ++k) axes(w - 1 - k, k) = 1;
    if (std::ssize(rows) > simd::thin_step) axes = principal_axes(at.r, rows).first;
    for (Index k = 0; k < count; ++k) {
      const double share =
          std::min(1.0, std::max(-directions.values[k], -least_share * directions.values[0]) /
                            model.objective_scale);
      for (const Index i : rows) {
        axpy(w, std::sqrt(share * size) * directions.vectors.row(i)[k], &axes(0, k), move.row(i));
      }
    }
  }
  Iterate trial;
  for (int halvings = 0; halvings <= most_halvings; ++halvings) {
    trial.r = at.r;
    axpy(model.rows * w, std::ldexp(1.0, -halvings), move.row(0), trial.r.row(0));
    lagrangian.evaluate(trial);
    if (trial.value < at.value + at.value_rounding) {
      at = std::move(trial);
      return true;
    }
  }
  return false;
}

}  // namespace symcone::low_rank
