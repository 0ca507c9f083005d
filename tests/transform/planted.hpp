// Small random forms with a known solution or certificate, rich in what presolve looks for.
#pragma once

#include <random>
#include <vector>

#include "linalg/compress.hpp"
#include "problem/conic_form.hpp"
#include "problem/coordinates.hpp"

namespace symcone::test {

struct Planted {
  ConicForm<double> form;
  Point<double> point;
};

/// The data is made of small integers and their halves, so that the planted point is exact.
class Planter {
 public:
  Planter(int seed, Claim claim) : random_(seed), claim_(claim) {}

  Planted plant() {
    for (int k = pick(1, 6); k > 0; --k) x_.push_back(chance(2) ? 0 : pick(-3, 3));
    const bool standard_form = chance(3);
    for (int count = pick(0, 3); count > 0; --count) add_curved_cone(standard_form);
    for (int count = pick(0, 2 * variables()); count > 0; --count) add_bound();
    for (int count = pick(0, 5); count > 0; --count) add_linear_row();
    if (chance(3)) copy_variable();
    return finish();
  }

 private:
  using Vector = std::vector<double>;

  int pick(int low, int high) { return low + static_cast<int>(random_() % (high - low + 1)); }
  bool chance(int in) { return pick(1, in) == 1; }
  double coefficient() { return (chance(2) ? 1 : -1) * (chance(3) ? 2 : 1); }
  [[nodiscard]] int variables() const { return static_cast<int>(x_.size()); }

  Vector random_row(int entries) {
    Vector row(x_.size());
    for (; entries > 0; --entries) row[pick(0, variables() - 1)] = coefficient();
    return row;
  }
  [[nodiscard]] double activity(const Vector& row) const {
    return std::inner_product(row.begin(), row.end(), x_.begin(), 0.0);
  }
  void add_row(Vector row, double s, double y) {
    a_.push_back(std::move(row));
    s_.push_back(s);
    y_.push_back(y);
  }

  void add_linear(const Vector& row, bool equality) {
    cones_.push_back({equality ? ConeKind::zero : ConeKind::nonnegative, 1, 0});
    if (equality) return add_row(row, 0, pick(-2, 2));
    if (claim_ == Claim::dual_infeasible) return add_row(row, std::max(activity(row), 0.0), 0);
    if (chance(2)) return add_row(row, 0, pick(0, 2));
    add_row(row, pick(1, 3), 0);
  }
  void add_bound() { add_linear(random_row(1), false); }
  void add_linear_row() {
    Vector row = random_row(pick(0, 3));
    add_linear(row, chance(2));
    if (!chance(3)) return;
    const double ratio = coefficient();
    for (double& entry : row) entry *= ratio;
    add_linear(row, chance(4));
  }

  /// s and y are definite on disjoint sets of indices.
  void complementary_matrices(const Cone& cone, Vector& s, Vector& y) {
    std::vector<Vector*> owner(cone.size);
    const bool linked = chance(2);
    for (Index j = 0; j < cone.size; ++j) {
      owner[j] = chance(2) ? &s : &y;
      (*owner[j])[packed_index(j, j)] = 8;
      for (Index i = 0; i < j && linked; ++i) {
        if (owner[i] != owner[j]) continue;
        (*owner[j])[packed_index(i, j)] = pick(-1, 1);
        if (cone.kind != ConeKind::hermitian_psd) continue;
        (*owner[j])[imaginary_index(cone.size, i, j)] = pick(-1, 1);
      }
    }
  }

  void add_curved_cone(bool on_own_variables) {
    constexpr ConeKind kinds[] = {ConeKind::psd,          ConeKind::psd,
                                  ConeKind::psd,          ConeKind::hermitian_psd,
                                  ConeKind::second_order, ConeKind::rotated_second_order,
                                  ConeKind::nonnegative};
    const ConeKind kind = kinds[pick(0, 6)];
    const Cone cone(kind, is_second_order(kind) ? 3 : pick(1, 4));
    const bool weighted = kind == ConeKind::nonnegative || (is_matrix(kind) && chance(6));
    Vector s(cone.dimension());
    Vector y(cone.dimension());
    if (weighted) {
      for (Index i = 0; i < cone.size; ++i) {
        const Index place = is_matrix(kind) ? packed_index(i, i) : i;
        s[place] = pick(1, 2);
        y[place] = 2 / s[place];
      }
    } else if (is_matrix(kind)) {
      complementary_matrices(cone, s, y);
    } else {
      s = kind == ConeKind::second_order ? Vector{5, 3, 4} : Vector{1, 2, 2};
      y = kind == ConeKind::second_order ? Vector{5, -3, -4} : Vector{2, 1, -2};
    }
    cones_.push_back({kind, cone.size, weighted ? 2.0 : 0.0});
    for (Index i = 0; i < cone.dimension(); ++i) {
      Vector row = random_row(chance(2) ? 0 : pick(1, 2));
      if (on_own_variables && !chance(10)) {
        row.assign(x_.size(), 0);
        row.push_back(coefficient());
        x_.push_back(s[i] / row.back() + (chance(4) ? 1 : 0));
      }
      add_row(row, s[i], y[i]);
    }
  }

  void copy_variable() {
    const int original = pick(0, variables() - 1);
    const double ratio = coefficient();
    x_.push_back(1);
    x_[original] -= ratio;
    for (Vector& row : a_) {
      row.resize(x_.size());
      row.back() = ratio * row[original];
    }
  }

  static SparseMatrix<double> compressed(const std::vector<Vector>& rows, Index columns) {
    SparseMatrix<double> matrix =
        gather_columns<double>(std::ssize(rows), columns, [&](const auto& emit) {
          for (std::size_t i = 0; i < rows.size(); ++i) {
            for (std::size_t k = 0; k < rows[i].size(); ++k) emit(i, k, rows[i][k]);
          }
        });
    tidy_columns(matrix);
    return matrix;
  }

  /// Adds ½ (vᵀx)² for a sparse v, and takes its gradient out of c.
  void add_square(std::vector<Vector>& p, Vector& c) {
    const Vector v = random_row(2);
    for (int j = 0; j < variables(); ++j) {
      c[j] -= v[j] * activity(v);
      for (int i = 0; i <= j; ++i) p[i][j] += v[i] * v[j];
    }
  }

  /// One more row cancels A*y, and makes ⟨b, y⟩ = −1.
  void make_primal_infeasible(Vector& b, Vector c) {
    const std::vector<std::uint8_t> multiplicity = multiplicities(cones_);
    double product = 0;
    for (std::size_t i = 0; i < b.size(); ++i) product += multiplicity[i] * b[i] * y_[i];
    for (double& entry : c) entry = -entry;
    cones_.push_back({ConeKind::nonnegative, 1, 0});
    add_row(c, 0, 1);
    b.push_back(-1 - product);
    std::ranges::fill(x_, 0);
    std::ranges::fill(s_, 0);
  }

  /// One more variable carries b, and makes cᵀx = −1.
  void make_dual_infeasible(Vector& b, Vector& c) {
    c.push_back(-1 - activity(c));
    x_.push_back(1);
    for (std::size_t i = 0; i < b.size(); ++i) {
      a_[i].push_back(b[i]);
      if (chance(2)) b[i] = 0;
    }
    std::ranges::fill(y_, 0);
  }

  Planted finish() {
    const std::vector<std::uint8_t> multiplicity = multiplicities(cones_);
    Vector b;
    Vector c(x_.size());
    for (std::size_t i = 0; i < a_.size(); ++i) {
      a_[i].resize(x_.size());
      b.push_back(s_[i] - activity(a_[i]));
      for (int k = 0; k < variables(); ++k) c[k] += multiplicity[i] * a_[i][k] * y_[i];
    }
    if (claim_ == Claim::primal_infeasible) make_primal_infeasible(b, c);
    if (claim_ == Claim::dual_infeasible) make_dual_infeasible(b, c);
    std::vector<Vector> p(x_.size(), Vector(x_.size()));
    if (claim_ == Claim::solution && chance(3)) {
      for (int count = 0; count < 2; ++count) add_square(p, c);
    }

    ConicForm<double> form{cones_, compressed(p, variables()),  c,
                           3,      compressed(a_, variables()), {}};
    for (std::size_t i = 0; i < b.size(); ++i) {
      if (b[i] == 0) continue;
      form.b.index.push_back(static_cast<Index>(i));
      form.b.value.push_back(b[i]);
    }
    return {form, {x_, s_, y_}};
  }

  std::mt19937 random_;
  Claim claim_;
  std::vector<ConeBlock<double>> cones_;
  std::vector<Vector> a_;
  Vector x_;
  Vector s_;
  Vector y_;
};

}  // namespace symcone::test
