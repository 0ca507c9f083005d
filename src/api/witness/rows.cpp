#include "api/witness/rows.hpp"

namespace symcone::proof {
namespace {

/// Of the typical size. Even a row on the boundary must be able to move.
constexpr double least_depth = 1e-10;

double rounded_value(const Form& form, const Doubles& point) {
  double sum = 0;
  for (const Term& term : form) {
    sum += coefficient(term) * (term.unknown == constant ? 1 : point[term.unknown]);
  }
  return sum;
}

bool has_interior(const Cone& cone) {
  return cone.kind != ConeKind::free && cone.kind != ConeKind::zero;
}

}  // namespace

Doubles plus(Doubles a, double factor, const Doubles& b) {
  for (std::size_t i = 0; i < a.size(); ++i) a[i] += factor * b[i];
  return a;
}

Doubles rounded_slack(const Program& program, const Doubles& point) {
  Doubles values(program.rows.size());
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = rounded_value(program.rows[i], point);
  return values;
}

double rounded_objective(const Program& program, const Doubles& point) {
  double sum = rounded_value(program.linear, point);
  for (const auto& [i, j, factor, value] : program.quadratic) {
    sum += coefficient({i, factor, value}) * point[i] * point[j] / (i == j ? 2 : 1);
  }
  return sum;
}

Doubles to_doubles(const Point& point) {
  Doubles values(point.size());
  std::ranges::transform(point, values.begin(), [](const Rational& v) { return to_double(v); });
  return values;
}

std::vector<Index> equality_rows(const Program& program) {
  std::vector<Index> rows;
  for_each_cone(program.cones, [&](const Cone& cone, Index first) {
    if (cone.kind != ConeKind::zero) return;
    for (Index i = 0; i < cone.size; ++i) rows.push_back(first + i);
  });
  return rows;
}

Point residuals(const Program& program, const std::vector<Index>& rows, const Point& point) {
  Point values(rows.size());
  Sum sum;
  for (std::size_t k = 0; k < rows.size(); ++k) {
    evaluate(program.rows[rows[k]], point, sum, values[k]);
  }
  return values;
}

bool holds_unknowns(const Program& program, const Cone& cone, Index first) {
  Index previous = constant;
  for (const Form& row : std::span(program.rows).subspan(first, cone.dimension())) {
    if (row.size() != 1 || row[0].factor != 1 || *row[0].value != 1) return false;
    if (std::exchange(previous, row[0].unknown) >= row[0].unknown) return false;
  }
  return true;
}

Doubles identity(const Program& program) {
  Doubles e(program.rows.size());
  for_each_cone(program.cones, [&](const Cone& cone, Index first) {
    if (!has_interior(cone) || cone.size == 0) return;
    if (is_matrix(cone.kind)) {
      for_each_diagonal(cone, [&](Index coordinate, Index /*i*/) { e[first + coordinate] = 1; });
    } else {
      std::fill_n(&e[first], is_separable(cone.kind) ? cone.size : traits(cone.kind).heads, 1);
    }
  });
  return e;
}

double typical_size(const Program& program, const Doubles& slack) {
  const Doubles e = identity(program);
  double sum = 0;
  double count = 0;
  for (std::size_t i = 0; i < e.size(); ++i) {
    if (e[i] != 0) sum += std::abs(slack[i]);
    count += e[i];
  }
  return std::isnormal(sum) ? sum / count : 1;
}

Doubles depths(const Program& program, const Doubles& slack) {
  const double least = least_depth * typical_size(program, slack);
  Doubles depth(slack.size());
  for_each_cone(program.cones, [&](const Cone& cone, Index first) {
    if (!has_interior(cone)) return;
    const auto root = [&](Index k) { return std::sqrt(std::max(slack[first + k], least)); };
    if (is_matrix(cone.kind)) {
      Doubles roots;
      for_each_diagonal(cone, [&](Index k, Index /*i*/) { roots.push_back(root(k)); });
      for_each_place(ConeBlock<double>{cone.kind, cone.size}, [&](Index k, MatrixPlace at) {
        depth[first + k] = roots[at.i] * roots[at.j];
      });
      return;
    }
    const Index heads = is_separable(cone.kind) ? cone.size : traits(cone.kind).heads;
    for (Index k = 0; k < cone.size; ++k) {
      depth[first + k] = k < heads ? root(k) * root(k) : root(0) * root(heads - 1);
    }
  });
  return depth;
}

}  // namespace symcone::proof
