// The errors of a point of a ConicForm, by the plainest formulas.
#pragma once

#include "linalg/compress.hpp"
#include "linalg/dense.hpp"
#include "problem/conic_form.hpp"
#include "problem/coordinates.hpp"

namespace symcone::test {

inline std::vector<double> eigenvalues(const ConeBlock<double>& cone, const double* v) {
  const Index n = cone.size;
  if (is_second_order(cone.kind)) {
    std::vector<double> u(v, v + n);
    if (cone.kind == ConeKind::rotated_second_order) {
      u[0] = (v[0] + v[1]) / std::sqrt(2.0);
      u[1] = (v[0] - v[1]) / std::sqrt(2.0);
    }
    return {u[0] - std::sqrt(std::inner_product(u.begin() + 1, u.end(), u.begin() + 1, 0.0))};
  }
  if (!is_matrix(cone.kind)) return {v, v + n};
  Matrix<Complex<double>> a(n, n);
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i <= j; ++i) {
      const bool imaginary = cone.kind == ConeKind::hermitian_psd && i < j;
      a(j, i) = {v[packed_index(i, j)], imaginary ? v[imaginary_index(n, i, j)] : 0};
    }
  }
  std::vector<double> values(n);
  if (!hermitian_eigen(a.view(), std::span(values), false)) values[0] = -1;
  return values;
}

struct Judgement {
  double error = 0;
  double objective = 0;  // of a solution
};

/// A certificate's error is taken per unit of its gain.
inline Judgement judge(const ConicForm<double>& form, const Point<double>& point, Claim claim) {
  const std::vector<double>& x = point.x;
  const std::vector<double>& s = point.s;
  const std::vector<double>& y = point.y;
  if (x.size() != form.variables() || s.size() != form.rows() || y.size() != form.rows()) {
    return {1, 0};
  }
  const double affine = claim == Claim::solution ? 1 : 0;
  const std::vector<std::uint8_t> multiplicity = multiplicities(form.cones);
  std::vector<double> primal = s;
  std::vector<double> dual = form.c;
  for (double& entry : dual) entry *= affine;
  double objective = std::inner_product(x.begin(), x.end(), form.c.begin(), 0.0);
  double gap = objective;
  for (std::size_t e = 0; e < form.b.index.size(); ++e) {
    const Index i = form.b.index[e];
    primal[i] -= affine * form.b.value[e];
    gap += multiplicity[i] * form.b.value[e] * y[i];
  }
  for_each_entry(form.a, [&](Index i, Index k, double a) {
    primal[i] -= a * x[k];
    dual[k] -= multiplicity[i] * a * y[i];
  });
  for_each_entry(form.p, [&](Index i, Index j, double p) {
    dual[i] += p * x[j];
    if (i != j) dual[j] += p * x[i];
    objective += (i == j ? 0.5 : 1) * p * x[i] * x[j];
    gap += (i == j ? 1 : 2) * p * x[i] * x[j];
  });

  double error = 0;
  const auto count = [&](double value) { error = std::isnan(value) ? 1 : std::max(error, value); };
  for (const double entry : primal) count(std::abs(entry));
  for (const double entry : dual) count(std::abs(entry));
  for_each_cone(form.cones, [&](const ConeBlock<double>& cone, Index first) {
    const std::vector<double> of_s = eigenvalues(cone, &s[first]);
    const std::vector<double> of_y = eigenvalues(cone, &y[first]);
    for (std::size_t i = 0; i < of_s.size(); ++i) {
      count(-of_s[i]);
      count(cone.kind == ConeKind::zero ? of_s[i] : -of_y[i]);
      if (cone.weight == 0 || claim != Claim::solution) continue;
      objective -= cone.weight * std::log(of_s[i]);
      gap -= cone.weight * (std::log(of_s[i] * of_y[i] / cone.weight) + 1);
    }
  });
  if (claim != Claim::solution) return {gap < 0 ? error / -gap : 1, 0};
  count(std::abs(gap));
  return {error, objective + form.c0};
}

/// The promises of conic_form.hpp and sparse.hpp.
inline bool is_well_formed(const ConicForm<double>& form) {
  const auto is_tidy = [](const SparseMatrix<double>& matrix) {
    SparseMatrix<double> tidied = matrix;
    tidy_columns(tidied);
    return tidied.index == matrix.index && tidied.start == matrix.start &&
           std::ranges::all_of(matrix.index, [&](Index i) { return i >= 0 && i < matrix.rows; });
  };
  const SparseMatrix<double> b{{form.rows(), {0, std::ssize(form.b.index)}, form.b.index},
                               form.b.value};
  return is_tidy(form.a) && is_tidy(form.p) && is_tidy(b) && form.p.cols() == form.variables() &&
         form.p.rows == form.variables() && form.c.size() == form.variables() &&
         total_dimension(form.cones) == form.rows() &&
         std::ranges::all_of(form.cones, [](const auto& cone) { return cone.size > 0; });
}

}  // namespace symcone::test
