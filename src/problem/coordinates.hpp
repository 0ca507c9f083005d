// How the coordinates of a list of cones are laid out. ConeType is Cone or ConeBlock.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>
#include <vector>

#include "symcone/problem.hpp"

namespace symcone {

constexpr bool is_matrix(ConeKind kind) {
  return kind == ConeKind::psd || kind == ConeKind::hermitian_psd;
}

constexpr bool is_second_order(ConeKind kind) {
  return kind == ConeKind::second_order || kind == ConeKind::rotated_second_order;
}

/// The (i, j), i ≤ j, with packed_index(i, j) = packed.
inline std::pair<Index, Index> unpack_index(Index packed) {
  auto j = static_cast<Index>((std::sqrt(8.0 * static_cast<double>(packed) + 1) - 1) / 2);
  while (packed_index(0, j) > packed) --j;
  while (packed_index(0, j + 1) <= packed) ++j;
  return {packed - packed_index(0, j), j};
}

struct MatrixPlace {
  Index i;  // at most j
  Index j;
  bool imaginary;
};

/// What a coordinate of a real or Hermitian matrix of order n stands for.
inline MatrixPlace matrix_entry(Index n, Index coordinate) {
  const Index reals = packed_index(0, n);
  const bool imaginary = coordinate >= reals;
  const auto [i, j] = unpack_index(imaginary ? coordinate - reals : coordinate);
  return {i, imaginary ? j + 1 : j, imaginary};
}

template <class ConeType>
Index total_dimension(const std::vector<ConeType>& cones) {
  Index total = 0;
  for (const ConeType& cone : cones) total += cone.dimension();
  return total;
}

/// Calls visit(cone, first), where `first` is the cone's first coordinate.
template <class ConeType, class Visit>
void for_each_cone(const std::vector<ConeType>& cones, const Visit& visit) {
  Index first = 0;
  for (const ConeType& cone : cones) {
    visit(cone, first);
    first += cone.dimension();
  }
}

/// How often each coordinate counts in the trace inner product: 2 off a matrix's diagonal, else 1.
template <class ConeType>
std::vector<std::uint8_t> multiplicities(const std::vector<ConeType>& cones) {
  std::vector<std::uint8_t> result(total_dimension(cones), 1);
  for_each_cone(cones, [&](const ConeType& cone, Index first) {
    if (!is_matrix(cone.kind)) return;
    std::fill_n(result.begin() + first, cone.dimension(), 2);
    for (Index i = 0; i < cone.size; ++i) result[first + packed_index(i, i)] = 1;
  });
  return result;
}

}  // namespace symcone
