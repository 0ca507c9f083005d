// The data of one PSD block, in the basis that its slack needs.
//
// The basis has one element for each entry that some Fₖ touches, and for the diagonal. If one Fₖ
// holds a dense rank-one matrix among sparse data (all ones, in graph problems), it is the last
// element by itself, the spike uuᵀ, and the rest stays sparse.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "chordal/structure.hpp"
#include "engine/interior_point/cones/psd/slack_pattern.hpp"
#include "linalg/sparse_matrix.hpp"
#include "linalg/vector_ops.hpp"
#include "symcone/problem.hpp"

namespace symcone {

/// The part of one column of A, or of b, that lies in a block. Rows are those of the problem.
template <class Real>
struct BlockColumn {
  Index variable;
  std::span<const Index> rows;
  std::span<const Real> values;
};

template <class Real>
struct BlockSource {
  Index order = 0;
  bool hermitian = false;
  Index first_row = 0;
  std::vector<BlockColumn<Real>> columns;  // by ascending variable
  BlockColumn<Real> constant;
  std::shared_ptr<const ChordalBlock> chordal{};  // if it has rows only on a pattern
};

template <class Real>
struct Block {
  Index n = 0;
  Index first_row = 0;
  std::vector<Index> original;  // the problem's index of each of our rows

  /// Sorted so that the constraints from k on touch only the first reach[k] positions.
  std::vector<Position> positions;  // row ≤ column in the problem's numbering
  std::vector<bool> imaginary;      // per position, in a Hermitian block
  std::vector<Index> reach;

  /// The constraints Fₖ, as columns over the positions, and the constant −F₀.
  std::vector<Index> variables;
  std::vector<Index> start;
  std::vector<std::int32_t> index;
  std::vector<Real> value;
  SparseVector<Real> constant;

  std::vector<Real> spike;  // u; empty if there is none
  Real spike_value{0};      // its coefficient in its owner
  Index spike_owner = -1;   // a constraint, or −1 for the constant
  Position spike_probe{};   // an entry that only the spike touches

  /// Both triangles by columns, unless products are dense: each entry's row and position.
  bool dense = false;
  std::vector<Index> neighbour_start;
  std::vector<std::int32_t> neighbour;
  std::vector<std::int32_t> neighbour_position;

  std::optional<SlackPattern> slack_pattern;  // if a sparse factor of the slack pays
  /// For a completion cone. The positions are then the tree's entries, and `reach` is unused.
  std::shared_ptr<const ChordalBlock> chordal;

  [[nodiscard]] Index entries() const { return static_cast<Index>(positions.size()); }
  [[nodiscard]] Index dimension() const { return entries() + (spike.empty() ? 0 : 1); }
  [[nodiscard]] Index constraints() const { return static_cast<Index>(variables.size()); }
  [[nodiscard]] bool on_diagonal(Index e) const { return positions[e].row == positions[e].column; }

  /// What coordinate e with this value puts at (row, column); its mirror gets the conjugate.
  template <class T>
  [[nodiscard]] T entry(Index e, const Real& coordinate) const {
    if constexpr (is_complex<T>) {
      return imaginary[e] ? T(Real(0), coordinate) : T(coordinate);
    } else {
      return coordinate;
    }
  }

  /// For a matrix with `upper` at position e and `lower` at its mirror, its inner product with
  /// basis element e; twice that on the diagonal.
  template <class T>
  [[nodiscard]] Real pair(Index e, const T& upper, const T& lower) const {
    if constexpr (is_complex<T>) {
      return imaginary[e] ? upper.im - lower.im : upper.re + lower.re;
    } else {
      return upper + lower;
    }
  }
};

template <class Real>
Block<Real> make_block(BlockSource<Real> source);

}  // namespace symcone
