// A bound of 10¹⁰ that stands for "no limit" draws the iterates to the centre of the box, where x
// has lost its digits. Such rows are held back. If the answer without them breaks one, verification
// fails, and the caller asks again with fewer held back.
#include "transform/restriction.hpp"
#include "transform/rules.hpp"

namespace symcone {
namespace {

/// Rows are loose if they lie this many times further from the origin than all the others.
constexpr double loose_ratio = 1e4;

template <class Real>
double size_of(const Real& value) {
  return std::abs(static_cast<double>(value));
}

/// The size of x that the data other than the inequalities suggests, or 0 if there is no such data.
template <class Real>
double size_from_other_data(Reduction<Real>& reduction) {
  const ConicForm<Real>& form = reduction.form;
  double constant = 0;
  for (std::size_t e = 0; e < form.b.index.size(); ++e) {
    if (reduction.linear_rows().number(form.b.index[e]) >= 0) continue;
    constant = std::max(constant, size_of(form.b.value[e]));
  }
  double size = constant > 0 ? constant / size_of(largest_magnitude(form.a.value)) : 0;
  for (Index j = 0; j < form.variables(); ++j) {
    const Index last = form.p.start[j + 1] - 1;
    if (last < form.p.start[j] || form.p.index[last] != j) continue;
    size = std::max({size, 1.0, size_of(form.c[j] / form.p.value[last])});
  }
  return size;
}

}  // namespace

template <class Real>
StepPointer<Real> hold_back_loose_rows(Reduction<Real>& reduction, int restored_groups) {
  const LinearRows<Real>& linear = reduction.linear_rows();
  const SparseMatrix<Real>& entries = linear.entries;
  std::vector<std::pair<double, Index>> far;  // inequalities that hold at the origin, by distance
  double size = 0;
  for (Index r = 0; r < linear.size(); ++r) {
    if (linear.b[r] == 0 || linear.length(r) == 0) continue;
    double largest = 0;
    for (Index e = entries.start[r]; e < entries.start[r + 1]; ++e) {
      largest = std::max(largest, size_of(entries.value[e]));
    }
    const double distance = size_of(linear.b[r]) / largest;
    if (linear.is_equality[r] || linear.b[r] < 0 || distance < loose_ratio) {
      size = std::max(size, distance);
    } else {
      far.emplace_back(distance, r);
    }
  }
  if (far.empty()) return nullptr;
  size = std::max(size, size_from_other_data(reduction));
  std::ranges::sort(far);
  // Without other data, the nearest rows are all that gives x a size.
  size = size > 0 ? std::max(size, 1.0) : far.front().first;
  auto first = far.begin();
  for (; first != far.end(); ++first) {
    if (first->first >= loose_ratio * size && restored_groups-- == 0) break;
    size = std::max(size, first->first);
  }
  if (first == far.end()) return nullptr;

  std::vector<Fate> fates(linear.size(), Fate::keep);
  for (auto row = first; row != far.end(); ++row) fates[row->second] = Fate::drop;
  ConicForm<Real>& form = reduction.form;
  return std::make_unique<Restriction<Real>>(
      Change{"held back", far.end() - first, "loose row", Effect::relaxation}, form,
      RowSelection<Real>::of(form.cones, fates));
}

#define INSTANTIATE(Real) template StepPointer<Real> hold_back_loose_rows(Reduction<Real>&, int);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
