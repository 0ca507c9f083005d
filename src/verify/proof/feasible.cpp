#include "verify/proof/feasible.hpp"

#include <algorithm>
#include <numeric>

#include "base/stop.hpp"

namespace symcone::proof {
namespace {

using Values = std::span<const Rational>;

/// An entry of a dense matrix while is_semidefinite() works on it.
constexpr double bytes_per_entry = 64;

Rational sum_of_squares(Values values) {
  Sum sum;
  for (const Rational& value : values) sum.add(1, value, value);
  Rational result;
  sum.take(result);
  return result;
}

/// Removes from `indices` the one that the vector makes redundant. False if it is no null vector.
bool strike(const Entries& entry, const NullVector& vector, std::vector<Index>& indices) {
  if (vector.empty() || vector[0].second == 0) return false;
  for (std::size_t k = 0; k < vector.size(); ++k) {
    if (!std::ranges::binary_search(indices, vector[k].first)) return false;
    if (k > 0 && vector[k].first == vector[0].first) return false;
  }
  const Rational one = 1;
  Sum sum;
  Rational product;
  for (const Index i : indices) {
    for (const auto& [j, value] : vector) sum.add(value, one, entry(i, j));
    sum.take(product);
    if (product != 0) return false;
  }
  std::erase(indices, vector[0].first);
  return true;
}

bool in_matrix_cone(const Cone& cone, Values v, std::span<const NullVector> null_vectors) {
  const Rational zero;
  Point negated;
  if (cone.kind == ConeKind::hermitian_psd) {
    for (const Rational& value : v) negated.emplace_back(-value);
  }
  const Entries entry = [&](Index i, Index j) -> const Rational& {
    const auto [coordinate, sign] = real_entry(cone, i, j);
    if (sign == 0) return zero;
    return sign > 0 ? v[coordinate] : negated[coordinate];
  };
  std::vector<Index> indices(real_order(cone));
  std::iota(indices.begin(), indices.end(), 0);
  for (const NullVector& vector : null_vectors) {
    if (!strike(entry, vector, indices)) return false;
  }
  return is_semidefinite(entry, indices);
}

bool in_cone(const Cone& cone, Values v, std::span<const NullVector> null_vectors) {
  using enum ConeKind;
  if (cone.kind == ConeKind::free || v.empty()) return true;
  if (cone.kind == zero) return std::ranges::all_of(v, [](const Rational& s) { return s == 0; });
  if (cone.kind == nonnegative) {
    return std::ranges::all_of(v, [](const Rational& s) { return s >= 0; });
  }
  if (cone.kind == second_order) return v[0] >= 0 && v[0] * v[0] >= sum_of_squares(v.subspan(1));
  if (cone.kind == rotated_second_order) {
    return v[0] >= 0 && v[1] >= 0 && 2 * v[0] * v[1] >= sum_of_squares(v.subspan(2));
  }
  return (cone.kind == psd || cone.kind == hermitian_psd) && in_matrix_cone(cone, v, null_vectors);
}

}  // namespace

Index real_order(const Cone& cone) {
  return cone.kind == ConeKind::hermitian_psd ? 2 * cone.size : cone.size;
}

SignedCoordinate real_entry(const Cone& cone, Index i, Index j) {
  const Index n = cone.size;
  if (i > j) std::swap(i, j);
  if (j < n) return {packed_index(i, j), 1};
  j -= n;
  if (i >= n) return {packed_index(i - n, j), 1};
  if (i == j) return {0, 0};
  return i < j ? SignedCoordinate{imaginary_index(n, i, j), -1}
               : SignedCoordinate{imaginary_index(n, j, i), 1};
}

bool is_feasible(const Program& program, const Point& point, const NullVectors& null_vectors) {
  if (std::ssize(point) != program.unknowns) return false;
  Point values;
  Index first = 0;
  for (Index number = 0; number < std::ssize(program.cones); ++number) {
    poll_stop();
    const Cone& cone = program.cones[number];
    values.resize(cone.dimension());
    evaluate_rows(program, first, point, values);
    first += cone.dimension();
    std::span<const NullVector> vectors;
    if (null_vectors.contains(number)) vectors = null_vectors.at(number);
    if (!in_cone(cone, values, vectors)) return false;
  }
  return true;
}

bool is_convex(const Program& program, double memory) {
  std::map<Index, std::map<Index, Rational>> p;
  for (const auto& [i, j, factor, value] : program.quadratic) {
    p[i][j] += factor * *value;
    if (i != j) p[j][i] += factor * *value;
  }
  const Rational zero;
  const Entries entry = [&](Index i, Index j) -> const Rational& {
    const auto& row = p.at(i);
    const auto found = row.find(j);
    return found == row.end() ? zero : found->second;
  };
  // P is a direct sum over the connected components of its graph.
  std::vector<bool> seen(program.unknowns);
  for (const auto& start : p) {
    if (seen[start.first]) continue;
    seen[start.first] = true;
    std::vector<Index> component{start.first};
    bool diagonally_dominant = true;
    for (std::size_t k = 0; k < component.size(); ++k) {
      const Index i = component[k];
      Rational excess = entry(i, i);
      for (const auto& [j, value] : p.at(i)) {
        if (j != i) excess -= abs(value);
        if (!seen[j]) component.push_back(j);
        seen[j] = true;
      }
      diagonally_dominant = diagonally_dominant && excess >= 0;
    }
    if (diagonally_dominant) continue;
    const auto order = static_cast<double>(component.size());
    if (bytes_per_entry * order * order > memory) return false;
    if (!is_semidefinite(entry, component)) return false;
  }
  return true;
}

}  // namespace symcone::proof
