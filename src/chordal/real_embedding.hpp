// A Hermitian matrix A + iB of order n is semidefinite if and only if the real [A, −B; B, A] is.
#pragma once

#include <array>

#include "problem/coordinates.hpp"

namespace symcone {

struct RealEmbedding {
  Index n = 0;
  bool interleaved = false;  // index i has the rows 2i and 2i + 1, and otherwise i and n + i

  struct Signed {
    Index coordinate;
    double sign;
  };

  /// The two coordinates of the real matrix that hold one of the Hermitian matrix.
  [[nodiscard]] std::array<Signed, 2> copies(Index hermitian) const {
    const auto [i, j, imaginary] = matrix_entry(n, hermitian);
    if (imaginary) return {{{at(i, 0, j, 1), -1}, {at(i, 1, j, 0), 1}}};
    return {{{at(i, 0, j, 0), 1}, {at(i, 1, j, 1), 1}}};
  }

  /// The reverse. The diagonal of B has no coordinate, and gets the sign 0.
  [[nodiscard]] Signed original(Index real) const {
    const auto [a, b] = unpack_index(real);
    const auto [i, part_i] = split(a);
    const auto [j, part_j] = split(b);
    if (part_i == part_j) return {packed_index(i, j), 1};
    if (i == j) return {0, 0};
    return {imaginary_index(n, std::min(i, j), std::max(i, j)),
            (i < j ? part_i : part_j) == 0 ? -1.0 : 1.0};
  }

 private:
  [[nodiscard]] Index at(Index i, Index part_i, Index j, Index part_j) const {
    return interleaved ? packed_index(2 * i + part_i, 2 * j + part_j)
                       : packed_index(i + n * part_i, j + n * part_j);
  }
  [[nodiscard]] std::pair<Index, Index> split(Index a) const {
    return interleaved ? std::pair(a / 2, a % 2) : std::pair(a % n, a / n);
  }
};

}  // namespace symcone
