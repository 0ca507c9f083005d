// Random problems with an interior point, in the shapes that choose the different fast paths.
#pragma once

#include <map>

#include "linalg/compress.hpp"
#include "problem/coordinates.hpp"
#include "support/jordan.hpp"

namespace symcone::test {

enum class Shape { dense, sparse, arrows, low_rank, spike_in_a, spike_in_b };

inline Vec part(const Vec& whole, const ConeBlock<double>& cone, Index first) {
  return {whole.begin() + first, whole.begin() + first + cone.dimension()};
}

inline Vec multiply(const ConicForm<double>& form, const Vec& x) {
  Vec image(form.rows());
  for_each_entry(form.a, [&](Index i, Index j, double a) { image[i] += a * x[j]; });
  return image;
}

inline Vec multiply_adjoint(const ConicForm<double>& form, const Vec& y) {
  const auto counts = multiplicities(form.cones);
  Vec image(form.variables());
  for_each_entry(form.a, [&](Index i, Index j, double a) { image[j] += counts[i] * a * y[i]; });
  return image;
}

inline Vec multiply_quadratic(const ConicForm<double>& form, const Vec& x) {
  Vec image(form.variables());
  for_each_entry(form.p, [&](Index i, Index j, double p) {
    image[i] += p * x[j];
    if (i != j) image[j] += p * x[i];
  });
  return image;
}

inline Vec constant(const ConicForm<double>& form) {
  Vec b(form.rows());
  for (std::size_t e = 0; e < form.b.index.size(); ++e) {
    b[form.b.index[e]] = form.b.value[e];
  }
  return b;
}

class RandomForm {
 public:
  RandomForm(const std::vector<ConeBlock<double>>& cones, Index variables, Shape shape,
             bool quadratic, std::uint64_t seed)
      : random(seed), shape_(shape) {
    form.cones = cones;
    form.a.rows = total_dimension(cones);
    form.p.rows = variables;
    for (Index j = 0; j < variables; ++j) {
      for (const auto& [row, value] : column(shape == Shape::spike_in_a && j == 3)) {
        form.a.index.push_back(row);
        form.a.value.push_back(value);
      }
      form.a.start.push_back(std::ssize(form.a.index));
      for (Index i = std::max<Index>(j - 1, 0); quadratic && i <= j; ++i) {
        form.p.index.push_back(i);
        form.p.value.push_back(i == j ? 2 : 0.5);
      }
      form.p.start.push_back(std::ssize(form.p.index));
      form.c.push_back(normal());
    }
    for (const auto& [row, value] : column(shape == Shape::spike_in_b)) {
      form.b.index.push_back(row);
      form.b.value.push_back(value);
    }
  }

  /// Its slack lies in the span of the data and the identity, as an iterate's does.
  Point<double> interior_point() {
    Point<double> point;
    Vec weights;
    for (Index j = 0; j < form.variables(); ++j) {
      point.x.push_back(normal());
      weights.push_back(normal() / 4);
    }
    const Vec spanned = sum(multiply(form, weights), 0.3, constant(form));
    for_each_cone(form.cones, [&](const ConeBlock<double>& cone, Index first) {
      const Algebra algebra(cone);
      Vec s = part(spanned, cone, first);
      const Vec values = algebra.eigenvalues(s);
      s = sum(s, 1 + 0.1 * values.back() - 1.1 * values.front(), algebra.identity());
      if (cone.kind == ConeKind::zero) s = times(0, s);
      const Vec y = algebra.random_interior(random);
      point.s.insert(point.s.end(), s.begin(), s.end());
      point.y.insert(point.y.end(), y.begin(), y.end());
    });
    return point;
  }

  std::mt19937_64 random;
  ConicForm<double> form;

 private:
  double normal() { return std::normal_distribution<>()(random); }
  Index below(Index n) { return static_cast<Index>(random() % n); }

  std::map<Index, double> column(bool spike) {
    std::map<Index, double> entries;
    for_each_cone(form.cones, [&](const ConeBlock<double>& cone, Index first) {
      const Index n = cone.size;
      const auto outer = [&](Index support, double sign) {
        Vec u(support);
        for (double& value : u) value = static_cast<double>(below(4)) - 1.5;
        for (Index j = 0; j < support; ++j) {
          for (Index i = 0; i <= j; ++i) entries[first + packed_index(i, j)] += sign * u[i] * u[j];
        }
      };
      if (shape_ == Shape::dense) {
        for (Index k = 0; k < cone.dimension(); ++k) entries[first + k] = normal();
      } else if (!is_matrix(cone.kind)) {
        for (int k = 0; k < 2; ++k) entries[first + below(n)] = normal();
      } else if (spike) {
        outer(n - 1, -0.125);
        entries[first + packed_index(2, n - 1)] = 1;
      } else if (shape_ == Shape::low_rank) {
        outer(n - below(3), 0.25);
        outer(n - below(3), -0.25);
      } else if (shape_ == Shape::arrows) {
        const Index hub = below(n);
        for (Index i = 0; i < n; ++i) entries[first + packed_index(i, hub)] = normal();
      } else {
        for (Index k = below(3); k >= 0; --k) entries[first + below(cone.dimension())] = normal();
        const Index i = below(n);
        entries[first + packed_index(i, i)] = normal();
      }
    });
    std::erase_if(entries, [](const auto& entry) { return entry.second == 0; });
    return entries;
  }

  Shape shape_;
};

}  // namespace symcone::test
