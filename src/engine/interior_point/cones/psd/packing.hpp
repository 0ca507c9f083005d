// Between a block's matrices and the packed rows of the problem.
#pragma once

#include "base/parallel.hpp"
#include "engine/interior_point/cones/psd/block.hpp"
#include "symcone/problem.hpp"

namespace symcone {

/// The problem's row for position e.
template <class Real>
Index packed_row(const Block<Real>& block, Index e) {
  const Index i = block.original[block.positions[e].row];
  const Index j = block.original[block.positions[e].column];
  const bool imaginary = !block.imaginary.empty() && block.imaginary[e];
  return block.first_row + (imaginary ? imaginary_index(block.n, i, j) : packed_index(i, j));
}

/// Entries outside the block's basis are dropped. A block with a spike is never renumbered.
template <class Real>
void unpack_slack(const Block<Real>& block, const std::vector<Real>& packed, Real* coordinates) {
  for (Index e = 0; e < block.entries(); ++e) coordinates[e] = packed[packed_row(block, e)];
  if (block.spike.empty()) return;
  const auto outer = [&](Position p) { return block.spike[p.row] * block.spike[p.column]; };
  const Position probe = block.spike_probe;
  const Real weight =
      packed[block.first_row + packed_index(probe.row, probe.column)] / outer(probe);
  for (Index e = 0; e < block.entries(); ++e) coordinates[e] -= weight * outer(block.positions[e]);
  coordinates[block.entries()] = weight;
}

template <class Real>
void pack_slack(const Block<Real>& block, const Real* coordinates, std::vector<Real>& packed) {
  Real* own = packed.data() + block.first_row;
  std::fill_n(own, block.imaginary.empty() ? packed_index(0, block.n) : block.n * block.n, Real(0));
  for (Index j = 0; j < std::ssize(block.spike); ++j) {
    axpy<Real>(j + 1, coordinates[block.entries()] * block.spike[j], block.spike.data(),
               own + packed_index(0, j));
  }
  for (Index e = 0; e < block.entries(); ++e) packed[packed_row(block, e)] += coordinates[e];
}

/// Calls visit(i, j, real row, imaginary row or −1) for our entry (i, j) of each packed one.
template <class Real, class Visit>
void for_packed_entries(const Block<Real>& block, const Visit& visit) {
  std::vector<Index> ours(block.n);
  for (Index i = 0; i < block.n; ++i) ours[block.original[i]] = i;
  parallel_ranges(block.n, 32, static_cast<double>(block.n * block.n),
                  [&](Index first, Index last) {
                    for (Index j = first; j < last; ++j) {
                      for (Index i = 0; i <= j; ++i) {
                        visit(ours[i], ours[j], block.first_row + packed_index(i, j),
                              i < j ? block.first_row + imaginary_index(block.n, i, j) : -1);
                      }
                    }
                  });
}

template <class T>
void unpack_matrix(const Block<RealOf<T>>& block, const std::vector<RealOf<T>>& packed, View<T> a) {
  for_packed_entries(block, [&](Index i, Index j, Index real, [[maybe_unused]] Index imaginary) {
    a(i, j) = T(packed[real]);
    if constexpr (is_complex<T>) {
      if (imaginary >= 0) a(i, j).im = packed[imaginary];
    }
    a(j, i) = conjugate(a(i, j));
  });
}

template <class T>
void pack_matrix(const Block<RealOf<T>>& block, In<T> a, std::vector<RealOf<T>>& packed) {
  for_packed_entries(block, [&](Index i, Index j, Index real, [[maybe_unused]] Index imaginary) {
    packed[real] = real_part(a(i, j));
    if constexpr (is_complex<T>) {
      if (imaginary >= 0) packed[imaginary] = a(i, j).im;
    }
  });
}

}  // namespace symcone
