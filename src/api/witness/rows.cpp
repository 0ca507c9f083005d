#include "api/witness/rows.hpp"

namespace symcone::proof {
namespace {

/// Of the typical size. Even a row on the boundary must be able to move.
constexpr double least_depth = 1e-10;

bool has_interior(const Cone& cone) {
  return cone.kind != ConeKind::free && cone.kind != ConeKind::zero;
}

}  // namespace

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
    for (Index k = 0; k < cone.dimension(); ++k) {
      if (is_matrix(cone.kind)) {
        const auto [i, j, imaginary] = matrix_entry(cone.size, k);
        depth[first + k] = root(packed_index(i, i)) * root(packed_index(j, j));
      } else if (k < traits(cone.kind).heads || is_separable(cone.kind)) {
        depth[first + k] = root(k) * root(k);
      } else {
        depth[first + k] = root(0) * root(traits(cone.kind).heads - 1);
      }
    }
  });
  return depth;
}

}  // namespace symcone::proof
