// Between a matrix cone's packed rows and its rows on a pattern. Those are the real parts of the
// tree's entries and then, if it is Hermitian, the imaginary parts, with the packed rows' signs.
#pragma once

#include "chordal/clique_tree.hpp"

namespace symcone {

/// The row on the pattern for a packed one, or −1.
Index pattern_row(const CliqueTree& tree, Index packed);

/// The packed row for each row on the pattern; −1 for the imaginary part of the diagonal.
std::vector<Index> packed_rows(const CliqueTree& tree, bool hermitian);

/// Writes a slack's rows on the pattern among its packed rows.
template <class Real>
void unpack_pattern(const CliqueTree& tree, bool hermitian, const Real* rows, Real* packed) {
  for (const Index row : packed_rows(tree, hermitian)) {
    if (row >= 0) packed[row] = *rows;
    ++rows;
  }
}

/// Writes all packed rows of the max-determinant completion of a multiplier's rows on the pattern.
template <class Real>
void pack_completion(const CliqueTree& tree, bool hermitian, const Real* rows, Real* packed);

}  // namespace symcone
