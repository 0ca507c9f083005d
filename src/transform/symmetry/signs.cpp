// A sign symmetry maps s to DsD, for a diagonal D of signs, and negates some variables and
// equalities. Averaging over all of them leaves a solution in which whatever can be negated is
// zero. Complex conjugation is one too.
//
// What cannot be negated is the least set that holds the support of b, c and the diagonals, holds
// every row of each of its variables and every variable of each of its rows, and fills each
// connected component of a matrix (Permenter and Parrilo, 2020).
#include <fmt/format.h>

#include "linalg/compress.hpp"
#include "transform/components.hpp"
#include "transform/restriction.hpp"
#include "transform/rules.hpp"

namespace symcone {
namespace {

/// A set that still grows after this many passes over the data is creeping along a chain, and will
/// cover all of it.
constexpr int most_passes = 32;

template <class Real>
class EvenPart {
 public:
  explicit EvenPart(Reduction<Real>& reduction)
      : form_(reduction.form),
        matrices_(reduction.matrix_rows()),
        components_(matrices_.nodes()),
        is_complex_(matrices_.blocks().size()),
        is_odd_row_(form_.rows()) {
    for_each_cone(form_.cones, [&](const ConeBlock<Real>& cone, Index first) {
      if (cone.kind == ConeKind::zero) std::fill_n(is_odd_row_.begin() + first, cone.size, true);
    });
    for (const Index row : form_.b.index) include(row);
  }

  /// Narrows `odd` down to the variables outside the set. False if that takes too long.
  bool close(std::vector<Index>& odd) {
    std::vector<bool> is_candidate(form_.variables());
    for (const Index k : odd) is_candidate[k] = true;
    for (Index k = 0; k < form_.variables(); ++k) {
      if (!is_candidate[k]) include_rows_of(k);
    }
    for (int pass = 0; pass < most_passes; ++pass) {
      std::vector<Index> left;
      for (const Index k : odd) {
        if (std::ranges::any_of(rows_of(k), [&](Index row) { return holds(row); })) {
          include_rows_of(k);
        } else {
          left.push_back(k);
        }
      }
      if (left.size() == odd.size()) return true;
      odd.assign(left.rbegin(), left.rend());  // a chain may run either way
    }
    return false;
  }

  [[nodiscard]] bool is_real(const ConeBlock<Real>& cone, Index number) const {
    return !traits(cone.kind).complex || !is_complex_[number];
  }

  RowSelection<Real> selection(const LinearRows<Real>& linear) {
    std::vector<Fate> fates;
    for (const Index row : linear.row) fates.push_back(is_odd_row_[row] ? Fate::drop : Fate::keep);
    RowSelection<Real> rows;
    rows.add_all(form_.cones, fates, [&](ConeBlock<Real> cone, Index first, Index number) {
      if (is_real(cone, number)) cone.kind = ConeKind::psd;
      for (const std::vector<Index>& part : components_.parts_of(matrices_.blocks()[number]))
        rows.add_submatrix(cone, first, part);
    });
    return rows;
  }

 private:
  [[nodiscard]] std::span<const Index> rows_of(Index k) const {
    return std::span(form_.a.index)
        .subspan(form_.a.start[k], form_.a.start[k + 1] - form_.a.start[k]);
  }
  [[nodiscard]] Index number(const BlockEntry& entry) const {
    return entry.block - matrices_.blocks().data();
  }
  [[nodiscard]] static bool is_imaginary(const BlockEntry& entry, Index row) {
    return row != entry.block->row(entry.i, entry.j);
  }

  bool holds(Index row) {
    const BlockEntry entry = matrices_.locate(row);
    if (entry.block == nullptr) return !is_odd_row_[row];
    return components_.root(entry.node_i()) == components_.root(entry.node_j()) &&
           (!is_imaginary(entry, row) || is_complex_[number(entry)]);
  }

  void include(Index row) {
    const BlockEntry entry = matrices_.locate(row);
    is_odd_row_[row] = false;
    if (entry.block == nullptr) return;
    components_.link(entry.node_i(), entry.node_j());
    if (is_imaginary(entry, row)) is_complex_[number(entry)] = true;
  }

  void include_rows_of(Index k) {
    for (const Index row : rows_of(k)) include(row);
  }

  const ConicForm<Real>& form_;
  const MatrixRows& matrices_;
  Components components_;
  std::vector<bool> is_complex_;  // per block
  std::vector<bool> is_odd_row_;  // an equality outside the set
};

}  // namespace

template <class Real>
StepPointer<Real> reduce_by_signs(Reduction<Real>& reduction) {
  ConicForm<Real>& form = reduction.form;
  if (reduction.matrix_rows().blocks().empty()) return nullptr;
  std::vector<Index> odd;
  for (Index k = 0; k < form.variables(); ++k) {
    if (form.c[k] == 0 && form.a.start[k] < form.a.start[k + 1] && !reduction.is_quadratic(k))
      odd.push_back(k);
  }
  if (odd.empty()) return nullptr;
  EvenPart<Real> even(reduction);
  if (!even.close(odd) || odd.empty()) return nullptr;

  std::vector<bool> dropped(form.variables());
  for (const Index k : odd) dropped[k] = true;
  reduction.findings.push_back(
      fmt::format("Sign symmetry: {} of {} variables can be zero", odd.size(), form.variables()));
  return std::make_unique<Restriction<Real>>(Change{"used a sign symmetry", 0, ""}, form,
                                             even.selection(reduction.linear_rows()),
                                             std::move(dropped));
}

#define INSTANTIATE(Real) template StepPointer<Real> reduce_by_signs(Reduction<Real>&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
