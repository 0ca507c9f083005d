// How the coordinates of a list of cones are laid out. ConeType is Cone or ConeBlock.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "linalg/sparse_matrix.hpp"
#include "problem/cone_kind.hpp"

namespace symcone {

/// A matrix cone may have coordinates only for these entries of its upper triangle: their real
/// parts and then, if it is Hermitian, their imaginary parts. Its slack is zero elsewhere, and its
/// multiplier must have a semidefinite completion.
struct MatrixPattern {
  std::vector<Position> entries;

  virtual ~MatrixPattern() = default;
};

/// A cone as the solver holds it.
template <class Weight>
struct ConeBlock {
  ConeKind kind = ConeKind::zero;
  Index size = 0;
  Weight weight{0};                                // of its log-det term
  std::shared_ptr<const MatrixPattern> pattern{};  // null if it has all its coordinates
  Weight exponent{0};                              // of a power cone or its dual

  [[nodiscard]] Index dimension() const {
    if (pattern) return (traits(kind).complex ? 2 : 1) * std::ssize(pattern->entries);
    if (!is_matrix(kind)) return size;
    return traits(kind).complex ? size * size : packed_index(0, size);
  }
};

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

/// Calls visit(coordinate, place) for each coordinate of a matrix cone, in order.
template <class Weight, class Visit>
void for_each_place(const ConeBlock<Weight>& cone, const Visit& visit) {
  Index next = 0;
  for (const bool imaginary : {false, true}) {
    if (imaginary && !traits(cone.kind).complex) return;
    if (cone.pattern) {
      for (const auto [i, j] : cone.pattern->entries) visit(next++, MatrixPlace{i, j, imaginary});
      continue;
    }
    for (Index j = 0; j < cone.size; ++j) {
      for (Index i = 0; i < j + (imaginary ? 0 : 1); ++i)
        visit(next++, MatrixPlace{i, j, imaginary});
    }
  }
}

/// Calls visit(coordinate, i) for each diagonal entry of a matrix cone.
template <class ConeType, class Visit>
void for_each_diagonal(const ConeType& cone, const Visit& visit) {
  if constexpr (requires { cone.pattern; }) {
    if (cone.pattern) {
      Index next = 0;
      for (const auto [i, j] : cone.pattern->entries) {
        if (i == j) visit(next, Index{i});
        ++next;
      }
      return;
    }
  }
  for (Index i = 0; i < cone.size; ++i) visit(packed_index(i, i), i);
}

/// How often each coordinate counts in the trace inner product: 2 off a matrix's diagonal, else 1.
template <class ConeType>
std::vector<std::uint8_t> multiplicities(const std::vector<ConeType>& cones) {
  std::vector<std::uint8_t> result(total_dimension(cones), 1);
  for_each_cone(cones, [&](const ConeType& cone, Index first) {
    if (!is_matrix(cone.kind)) return;
    std::fill_n(result.begin() + first, cone.dimension(), 2);
    for_each_diagonal(cone, [&](Index coordinate, Index /*i*/) { result[first + coordinate] = 1; });
  });
  return result;
}

}  // namespace symcone
