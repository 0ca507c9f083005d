#include "transform/equilibration.hpp"

#include <algorithm>
#include <utility>

#include "base/vectors.hpp"

namespace symcone {
namespace {

double power_of_two(double value) {
  constexpr double limit = 300;  // so that a product of three factors cannot overflow
  return std::exp2(std::clamp(std::round(std::log2(value)), -limit, limit));
}

template <class Real>
double magnitude(const Real& value) {
  return std::abs(static_cast<double>(value));
}

/// The geometric mean, which a few huge bounds or penalties do not sway. It is 0 if all values are.
template <class Real>
double typical(const std::vector<Real>& values) {
  double logs = 0;
  double count = 0;
  const double most = magnitude(largest_magnitude(values));
  for (const Real& value : values) {
    if (magnitude(value) <= 1e-10 * most) continue;
    logs += std::log2(magnitude(value));
    ++count;
  }
  return count > 0 ? std::exp2(logs / count) : 0;
}

/// (u, v) → (u + v, u − v) / √2, which is its own inverse.
template <class Real>
void rotate(Real& u, Real& v, const Real& root_half) {
  const Real sum = (u + v) * root_half;
  v = (u - v) * root_half;
  u = sum;
}

/// Appends a sparse vector, rotated.
template <class Real>
void append_rotated(const std::vector<Index>& heads, std::span<const Index> rows,
                    const Real* values, SparseVector<Real>& out) {
  const Real root_half = sqrt(Real(0.5));
  const auto append = [&](Index row, const Real& value) {
    if (value == 0) return;
    out.index.push_back(row);
    out.value.push_back(value);
  };
  for (std::size_t e = 0; e < rows.size(); ++e) {
    const auto head = std::lower_bound(heads.begin(), heads.end(), rows[e] - 1);
    if (head == heads.end() || *head > rows[e]) {
      append(rows[e], values[e]);
      continue;
    }
    Real pair[] = {Real(0), Real(0)};
    pair[rows[e] - *head] = values[e];
    if (e + 1 < rows.size() && rows[e + 1] == *head + 1) pair[1] = values[++e];
    rotate(pair[0], pair[1], root_half);
    append(*head, pair[0]);
    append(*head + 1, pair[1]);
  }
}

template <class Real>
void rotate_form(const std::vector<Index>& heads, ConicForm<Real>& form) {
  SparseVector<Real> a;
  for (Index j = 0, first = 0; j < form.variables(); ++j) {
    const Index last = form.a.start[j + 1];
    append_rotated(heads, {form.a.index.data() + first, form.a.index.data() + last},
                   form.a.value.data() + first, a);
    first = last;
    form.a.start[j + 1] = std::ssize(a.index);
  }
  form.a.index = std::move(a.index);
  form.a.value = std::move(a.value);
  SparseVector<Real> b;
  append_rotated(heads, form.b.index, form.b.value.data(), b);
  form.b = std::move(b);
}

}  // namespace

template <class Real>
Index Equilibration<Real>::Groups::find(Index row, Index from) const {
  if (row < start[from + 1]) return from;
  const auto count = std::ssize(start) - 1;
  if (row < count && start[row] == row) return row;
  return std::upper_bound(start.begin() + from, start.end(), row) - start.begin() - 1;
}

template <class Real>
Equilibration<Real>::Equilibration(ConicForm<Real>& form)
    : b_size_(1 + magnitude(largest_magnitude(form.b.value))),
      c_size_(1 + magnitude(largest_magnitude(form.c))) {
  Index row = 0;
  for (auto& cone : form.cones) {
    if (cone.kind == ConeKind::rotated_second_order) {
      rotated_.push_back(row);
      cone.kind = ConeKind::second_order;
    }
    const bool separate = is_separable(cone.kind);
    for (Index k = 0; k < (separate ? cone.size : 1); ++k) groups_.start.push_back(row + k);
    row += cone.dimension();
  }
  groups_.start.push_back(row);
  if (!rotated_.empty()) rotate_form(rotated_, form);
  equilibrate(form);
  scale(form);
}

// Ruiz's iteration on the largest entry of each column within each group.
template <class Real>
void Equilibration<Real>::equilibrate(const ConicForm<Real>& form) {
  constexpr int most_passes = 8;
  constexpr double close_enough = 1.5;
  const Index m = form.variables();
  SparseMatrix<double> sizes;
  for (Index j = 0; j < m; ++j) {
    Index group = 0;
    for (Index e = form.a.start[j]; e < form.a.start[j + 1]; ++e) {
      const Index before = std::exchange(group, groups_.find(form.a.index[e], group));
      if (e == form.a.start[j] || group != before) {
        sizes.index.push_back(group);
        sizes.value.push_back(0);
      }
      sizes.value.back() = std::max(sizes.value.back(), magnitude(form.a.value[e]));
    }
    sizes.start.push_back(std::ssize(sizes.index));
  }

  row_.assign(groups_.start.size() - 1, 1);
  column_.assign(m, 1);
  std::vector<double> row_size(row_.size());
  std::vector<double> column_size(m);
  const auto improve = [](std::vector<double>& factors, std::vector<double>& found) {
    bool settled = true;
    for (std::size_t i = 0; i < factors.size(); ++i) {
      const double size = std::exchange(found[i], 0);
      if (size == 0) continue;
      factors[i] /= std::sqrt(size);
      settled &= size < close_enough && size > 1 / close_enough;
    }
    return settled;
  };
  for (int pass = 0; pass < most_passes; ++pass) {
    for (Index j = 0; j < m; ++j) {
      for (Index e = sizes.start[j]; e < sizes.start[j + 1]; ++e) {
        const double size = sizes.value[e] * row_[sizes.index[e]] * column_[j];
        row_size[sizes.index[e]] = std::max(row_size[sizes.index[e]], size);
        column_size[j] = std::max(column_size[j], size);
      }
    }
    const bool rows_settled = improve(row_, row_size);
    if (improve(column_, column_size) && rows_settled) break;
  }
  for (double& factor : row_) factor = power_of_two(factor);
  for (double& factor : column_) factor = power_of_two(factor);
}

// A variable outside all constraints has no unit but the objective's, so it takes that one last.
template <class Real>
void Equilibration<Real>::choose_objective_unit(const ConicForm<Real>& form) {
  const auto is_loose = [&](Index j) { return form.a.start[j] == form.a.start[j + 1]; };
  std::vector<double> costs;
  std::vector<double> curvatures;
  std::vector<double> loose_gains;
  std::vector<std::pair<Index, double>> loose;  // with their diagonal entries of P
  for (Index j = 0; j < form.variables(); ++j) {
    const double cost = magnitude(form.c[j]);
    if (!is_loose(j)) costs.push_back(cost * column_[j]);
    for (Index e = form.p.start[j]; e < form.p.start[j + 1]; ++e) {
      const Index i = form.p.index[e];
      const double curvature = magnitude(form.p.value[e]);
      if (!is_loose(i) && !is_loose(j)) curvatures.push_back(curvature * column_[i] * column_[j]);
      if (i != j || !is_loose(j) || curvature == 0) continue;
      loose.emplace_back(j, curvature);
      loose_gains.push_back(cost / curvature * cost);
    }
  }
  double cost = std::max(typical(costs), beta_ * typical(curvatures));
  for (const auto& cone : form.cones) cost = std::max(cost, magnitude(cone.weight) / beta_);
  if (cost == 0) cost = typical(loose_gains) / beta_;
  if (cost == 0) cost = typical(form.c);
  if (cost > 0) gamma_ = power_of_two(cost);
  for (const auto& [j, curvature] : loose) {
    column_[j] = power_of_two(std::sqrt(gamma_ / beta_ / curvature));
  }
}

template <class Real>
void Equilibration<Real>::scale(ConicForm<Real>& form) {
  const auto scale_rows = [&](const Index* rows, Real* values, Index count, double factor) {
    for (Index e = 0, group = 0; e < count; ++e) {
      group = groups_.find(rows[e], group);
      values[e] *= row_[group] * factor;
    }
  };
  scale_rows(form.b.index.data(), form.b.value.data(), std::ssize(form.b.index), 1);
  if (const double size = typical(form.b.value); size > 0) beta_ = power_of_two(size);
  choose_objective_unit(form);
  for (Index j = 0; j < form.variables(); ++j) {
    const Index first = form.a.start[j];
    scale_rows(form.a.index.data() + first, form.a.value.data() + first,
               form.a.start[j + 1] - first, column_[j]);
    form.c[j] *= column_[j];
    for (Index e = form.p.start[j]; e < form.p.start[j + 1]; ++e) {
      form.p.value[e] *= column_[j] * column_[form.p.index[e]];
    }
  }
  for (Real& value : form.b.value) value *= 1 / beta_;
  for (Real& value : form.c) value *= 1 / gamma_;
  for (Real& value : form.p.value) value *= beta_ / gamma_;

  Index row = 0;
  for (auto& cone : form.cones) {
    for (Index k = 0; cone.weight > 0 && k < cone.size; ++k) {
      const Index group = groups_.find(is_separable(cone.kind) ? row + k : row, 0);
      form.c0 -= cone.weight * log(Real(beta_ / row_[group]));
    }
    cone.weight *= 1 / objective();
    row += cone.dimension();
  }
  form.c0 *= 1 / objective();
}

template <class Real>
double Equilibration<Real>::primal_weight(Index row) const {
  return beta_ / (row_[groups_.find(row, 0)] * b_size_);
}

template <class Real>
void Equilibration<Real>::convert(Point<Real>& point, bool to_scaled) const {
  const auto oriented = [&](double factor) { return to_scaled ? 1 / factor : factor; };
  for (std::size_t j = 0; j < column_.size(); ++j) point.x[j] *= oriented(beta_ * column_[j]);
  for (std::size_t g = 0; g < row_.size(); ++g) {
    const double slack = oriented(beta_ / row_[g]);
    const double multiplier = oriented(gamma_ * row_[g]);
    for (Index i = groups_.start[g]; i < groups_.start[g + 1]; ++i) {
      point.s[i] *= slack;
      point.y[i] *= multiplier;
    }
  }
  const Real root_half = sqrt(Real(0.5));  // a cone's rows share a factor, so the order is free
  for (const Index head : rotated_) {
    rotate(point.s[head], point.s[head + 1], root_half);
    rotate(point.y[head], point.y[head + 1], root_half);
  }
}

template <class Real>
void Equilibration<Real>::apply(Point<Real>& point) const {
  convert(point, true);
}

template <class Real>
void Equilibration<Real>::undo(Point<Real>& point) const {
  convert(point, false);
}

#define INSTANTIATE(Real) template class Equilibration<Real>;
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
