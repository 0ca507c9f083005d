#include "transform/row_index.hpp"

#include "linalg/compress.hpp"

namespace symcone {

template <class Real>
LinearRows<Real>::LinearRows(const ConicForm<Real>& form) {
  std::vector<Run>& runs = finder_.ranges;
  for_each_cone(form.cones, [&](const ConeBlock<Real>& cone, Index first) {
    if (!is_linear(cone)) return;
    if (runs.empty() || runs.back().end != first) {
      runs.push_back({first, first, std::ssize(is_equality)});
    }
    runs.back().end += cone.size;
    is_equality.insert(is_equality.end(), cone.size, cone.kind == ConeKind::zero ? 1 : 0);
  });
  if (runs.empty()) return;
  row.resize(is_equality.size());
  for (const Run& run : runs) {
    const auto first = row.begin() + run.first_number;
    std::iota(first, first + (run.end - run.first), run.first);
  }

  b.assign(size(), Real(0));
  for (std::size_t e = 0; e < form.b.index.size(); ++e) {
    if (const Index r = number(form.b.index[e]); r >= 0) b[r] = form.b.value[e];
  }
  entries = gather_columns<Real>(form.variables(), size(), [&](const auto& emit) {
    for_each_entry(form.a, [&](Index i, Index k, const Real& a) {
      if (const Index r = number(i); r >= 0) emit(k, r, a);
    });
  });
}

#define INSTANTIATE(Real) template class LinearRows<Real>;
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
