// The two-dimensional block-cyclic layout of a matrix.
#pragma once

#include <algorithm>

#include "symcone/number.hpp"

namespace symcone::mpi {

/// One dimension: blocks of indices are dealt to `places` in turn.
struct Deal {
  Index block = 1;
  int places = 1;

  [[nodiscard]] int owner(Index i) const { return static_cast<int>(i / block % places); }
  /// How many of the indices below i a place has. For one of its own, that is the local index.
  [[nodiscard]] Index below(Index i, int place) const {
    const Index round = block * places;
    return i / round * block + std::clamp<Index>(i % round - place * block, 0, block);
  }
  [[nodiscard]] Index global(Index local, int place) const {
    return (local / block * places + place) * block + local % block;
  }
};

/// Ranks fill the grid row by row.
struct BlockCyclic {
  Deal rows;
  Deal columns;

  [[nodiscard]] int rank(int row, int column) const { return row * columns.places + column; }
  [[nodiscard]] int row_of(int rank) const { return rank / columns.places; }
  [[nodiscard]] int column_of(int rank) const { return rank % columns.places; }
};

}  // namespace symcone::mpi
