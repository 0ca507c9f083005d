// Between a matrix on a chordal pattern, held as its entries, and dense parts of one clique.
#pragma once

#include "base/complex.hpp"
#include "chordal/clique_tree.hpp"
#include "linalg/matrix.hpp"

namespace symcone {

/// Each entry (i, j) of the pattern, and its mirror (j, i). The diagonal is in both. For a
/// symmetric matrix the two are the same array.
template <class T>
struct Halves {
  T* lower;
  T* upper;

  [[nodiscard]] Halves transposed() const { return {upper, lower}; }
  operator Halves<const T>() const {  // NOLINT(google-explicit-constructor)
    return {lower, upper};
  }
};

template <class T>
using HalvesIn = std::type_identity_t<Halves<const T>>;

/// The clique's own columns, over all its members.
template <class T>
void gather_columns(const CliqueTree& tree, Row k, HalvesIn<T> from, View<T> to) {
  for (Row j = 0; j < to.cols; ++j) {
    const Index e = tree.diagonal(tree.first(k) + j);
    std::copy_n(from.lower + e, to.rows - j, &to(j, j));
    for (Index i = j + 1; i < to.cols; ++i) to(j, i) = from.upper[e + i - j];
  }
}

/// The lower trapezoid of the same.
template <class T>
void store_columns(const CliqueTree& tree, Row k, In<T> from, T* to) {
  for (Row j = 0; j < from.cols; ++j) {
    std::copy_n(&from(j, j), from.rows - j, to + tree.diagonal(tree.first(k) + j));
  }
}

template <class T>
void gather_separator(const CliqueTree& tree, Row k, HalvesIn<T> from, View<T> to) {
  const Row* entry = tree.separator_entries(k).data();
  for (Index j = 0; j < to.cols; ++j) {
    for (Index i = j; i < to.rows; ++i, ++entry) {
      to(i, j) = from.lower[*entry];
      to(j, i) = from.upper[*entry];
    }
  }
}

/// Adds the lower triangle of `from`, or of its transpose, to the entries of the separator.
template <class T>
void add_to_separator(const CliqueTree& tree, Row k, In<T> from, bool transpose, T* to) {
  const Row* entry = tree.separator_entries(k).data();
  const Index step = transpose ? from.stride : 1;
  for (Index j = 0; j < from.cols; ++j) {
    const T* value = &from(j, j);
    for (Index i = 0; i < from.rows - j; ++i) to[*entry++] += value[i * step];
  }
}

/// The lower triangle of a Hermitian matrix's whole clique, with the members in reverse order, so
/// that a Cholesky factorisation meets the separator first.
template <class T>
void gather_reversed(const CliqueTree& tree, Row k, const T* entries, View<T> to) {
  const Index last = to.rows - 1;
  for (Row j = 0; j < tree.width(k); ++j) {
    const T* column = entries + tree.diagonal(tree.first(k) + j) - j;
    for (Index i = j; i <= last; ++i) to(last - j, last - i) = conjugate(column[i]);
  }
  const Row* entry = tree.separator_entries(k).data();
  for (Index j = tree.width(k); j <= last; ++j) {
    for (Index i = j; i <= last; ++i) to(last - j, last - i) = conjugate(entries[*entry++]);
  }
}

/// Of all cliques, Σ height³: the scale of any work that factors each.
inline double clique_work(const CliqueTree& tree) {
  double work = 0;
  for (Row k = 0; k < tree.cliques(); ++k) work += std::pow(static_cast<double>(tree.height(k)), 3);
  return work;
}

}  // namespace symcone
