#include "transform/row_selection.hpp"

#include <numeric>

#include "base/pages.hpp"

namespace symcone {

template <class Real>
void RowSelection<Real>::add_rows(Index first, Index count) {
  if (runs_.empty() || runs_.back().first + runs_.back().count != first)
    runs_.push_back({first, 0});
  runs_.back().count += count;
  rows_ += count;
}

template <class Real>
void RowSelection<Real>::add(const ConeBlock<Real>& cone, Index first) {
  if (is_separable(cone.kind) && !cones_.empty() && cones_.back().kind == cone.kind &&
      cones_.back().weight == cone.weight) {
    cones_.back().size += cone.size;
  } else {
    cones_.push_back(cone);
  }
  add_rows(first, cone.dimension());
}

template <class Real>
void RowSelection<Real>::add_submatrix(const ConeBlock<Real>& cone, Index first,
                                       std::span<const Index> indices) {
  const Index order = std::ssize(indices);
  if (order == 0) return;
  if (order == 1) {
    return add({ConeKind::nonnegative, 1, cone.weight},
               first + packed_index(indices[0], indices[0]));
  }
  if (order == cone.size) return add(cone, first);
  cones_.push_back({cone.kind, order, cone.weight});
  for (Index q = 0; q < order; ++q) {
    for (Index p = 0; p <= q; ++p) add_rows(first + packed_index(indices[p], indices[q]), 1);
  }
  if (!traits(cone.kind).complex) return;
  for (Index q = 0; q < order; ++q) {
    for (Index p = 0; p < q; ++p) {
      add_rows(first + imaginary_index(cone.size, indices[p], indices[q]), 1);
    }
  }
}

template <class Real>
void RowSelection<Real>::add_linear(const ConeBlock<Real>& cone, Index first,
                                    std::span<const Fate> fates, std::vector<Index>& equalities) {
  for (Index i = 0; i < cone.size; ++i) {
    const Index from = i;
    while (i < cone.size && fates[i] == Fate::keep) ++i;
    if (i > from) add({cone.kind, i - from, Real(0)}, first + from);
    if (i < cone.size && fates[i] == Fate::equality) equalities.push_back(first + i);
  }
}

template <class Real>
RowSelection<Real> RowSelection<Real>::of(const std::vector<ConeBlock<Real>>& cones,
                                          std::span<const Fate> fates) {
  RowSelection selection;
  selection.add_all(cones, fates, [&](const ConeBlock<Real>& cone, Index first, Index /*number*/) {
    selection.add(cone, first);
  });
  return selection;
}

template <class Real>
std::vector<Index> RowSelection<Real>::new_rows(Index old_rows) const {
  std::vector<Index> result = zeros<Index>(old_rows);
  std::ranges::fill(result, -1);
  Index next = 0;
  for (const Run& run : runs_) {
    std::iota(result.begin() + run.first, result.begin() + run.first + run.count, next);
    next += run.count;
  }
  return result;
}

template <class Real>
std::vector<Real> RowSelection<Real>::gather(const std::vector<Real>& old_values) const {
  std::vector<Real> result;
  result.reserve(rows_);
  for (const Run& run : runs_) {
    const auto first = old_values.begin() + run.first;
    result.insert(result.end(), first, first + run.count);
  }
  return result;
}

template <class Real>
std::vector<Real> RowSelection<Real>::scatter(const std::vector<Real>& values,
                                              Index old_rows) const {
  std::vector<Real> result = zeros<Real>(old_rows);
  auto next = values.begin();
  for (const Run& run : runs_) {
    std::copy_n(next, run.count, result.begin() + run.first);
    next += run.count;
  }
  return result;
}

#define INSTANTIATE(Real) template class RowSelection<Real>;
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
