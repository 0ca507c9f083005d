#include "chordal/packing.hpp"

#include "base/parallel.hpp"
#include "chordal/completion.hpp"
#include "problem/coordinates.hpp"

namespace symcone {
namespace {

template <class T>
void pack(const CliqueTree& tree, const RealOf<T>* rows, RealOf<T>* packed) {
  std::vector<T> entries(tree.entries());
  tree.for_each_entry([&](Index e, [[maybe_unused]] Row i, [[maybe_unused]] Row j) {
    entries[e] = T(rows[e]);
    if constexpr (is_complex<T>) {
      const RealOf<T>& upper = rows[tree.entries() + e];
      if (i != j) entries[e].im = tree.original(i) < tree.original(j) ? upper : -upper;
    }
  });
  const Matrix<T> y = complete(tree, std::move(entries));
  const Index n = tree.vertices();
  parallel_ranges(n, 32, static_cast<double>(n * n), [&](Index first, Index last) {
    for (Index j = first; j < last; ++j) {
      const T* column = &y(0, tree.vertex(j));
      for (Index i = 0; i <= j; ++i) {
        packed[packed_index(i, j)] = real_part(column[tree.vertex(i)]);
        if constexpr (is_complex<T>) {
          if (i < j) packed[imaginary_index(n, i, j)] = column[tree.vertex(i)].im;
        }
      }
    }
  });
}

}  // namespace

Index pattern_row(const CliqueTree& tree, Index packed) {
  const auto [i, j, imaginary] = matrix_entry(tree.vertices(), packed);
  const Index entry = tree.entry(tree.vertex(i), tree.vertex(j));
  return entry >= 0 && imaginary ? tree.entries() + entry : entry;
}

std::vector<Index> packed_rows(const CliqueTree& tree, bool hermitian) {
  std::vector<Index> rows((hermitian ? 2 : 1) * tree.entries(), -1);
  tree.for_each_entry([&](Index e, Row a, Row b) {
    const Index i = std::min(tree.original(a), tree.original(b));
    const Index j = std::max(tree.original(a), tree.original(b));
    rows[e] = packed_index(i, j);
    if (hermitian && i < j) rows[tree.entries() + e] = imaginary_index(tree.vertices(), i, j);
  });
  return rows;
}

template <class Real>
void pack_completion(const CliqueTree& tree, bool hermitian, const Real* rows, Real* packed) {
  hermitian ? pack<Complex<Real>>(tree, rows, packed) : pack<Real>(tree, rows, packed);
}

#define INSTANTIATE(Real) \
  template void pack_completion(const CliqueTree&, bool, const Real*, Real*);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
