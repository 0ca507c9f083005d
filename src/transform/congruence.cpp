#include "transform/congruence.hpp"

#include <map>

#include "linalg/compress.hpp"
#include "linalg/scratch.hpp"
#include "linalg/vector_ops.hpp"

namespace symcone {
namespace {

/// The other matrices may gain this many entries for each one that the variable loses, and this
/// many for each index of the blocks. More cost more than the face is worth, unless they are few.
constexpr Index gain_per_entry = 8;
constexpr Index gain_per_index = 40;
constexpr Index negligible_gain = 10'000;

template <class Real>
class Congruence final : public Step<Real> {
 public:
  explicit Congruence(std::vector<Alignment<Real>> alignments)
      : Step<Real>({"aligned", 1, "face", Effect::face}), alignments_(std::move(alignments)) {}

  Claim undo(Claim claim, Point<Real>& point) const override {
    transform(point.s, true, true);
    transform(point.y, false, true);
    return claim;
  }

  void forward(Point<Real>& point) const override {
    transform(point.s, true, false);
    transform(point.y, false, false);
  }

 private:
  /// a = a T⁻¹ for a slack and a Tᵀ for a multiplier when going `back`; else their inverses.
  static void combine(const std::vector<Shear<Real>>& shears, View<Real> a, bool slack, bool back) {
    for (std::size_t k = 0; k < shears.size(); ++k) {
      const auto& [target, source, ratio] = shears[back ? shears.size() - 1 - k : k];
      axpy(a.rows, slack == back ? ratio : Real(-ratio), a.column(slack ? source : target),
           a.column(slack ? target : source));
    }
  }

  void transform(std::vector<Real>& packed, bool slack, bool back) const {
    for (const auto& [block, shears, diagonal] : alignments_) {
      const Index n = block.order;
      const Scratch<Real> a(n, n);
      for (Index j = 0; j < n; ++j) {
        for (Index i = 0; i <= j; ++i) a(i, j) = a(j, i) = packed[block.row(i, j)];
      }
      combine(shears, a.view(), slack, back);
      for (Index j = 0; j < n; ++j) {
        for (Index i = 0; i < j; ++i) std::swap(a(i, j), a(j, i));
      }
      combine(shears, a.view(), slack, back);
      for (Index j = 0; j < n; ++j) std::copy_n(&a(0, j), j + 1, &packed[block.row(0, j)]);
    }
  }

  std::vector<Alignment<Real>> alignments_;
};

/// Tᵀ, so that a row of T is a column.
template <class Real>
SparseMatrix<Real> rows_of_basis(const Alignment<Real>& alignment) {
  const Index n = alignment.block.order;
  std::vector<std::map<Index, Real>> columns(n);
  for (Index i = 0; i < n; ++i) columns[i].emplace(i, Real(1));
  for (const auto& [target, source, ratio] : alignment.shears) {
    for (const auto& [i, value] : columns[source])
      subtract_cleanly(columns[target][i], Real(ratio * value));
  }
  return gather_columns<Real>(n, n, [&](const auto& emit) {
    for (Index j = 0; j < n; ++j) {
      for (const auto& [i, value] : columns[j]) {
        if (value != 0) emit(j, i, value);
      }
    }
  });
}

/// The images of entries of the data.
template <class Real>
class Spreader {
 public:
  Spreader(const MatrixRows& matrices, const std::vector<Alignment<Real>>& alignments)
      : matrices_(matrices) {
    for (const Alignment<Real>& alignment : alignments)
      bases_.emplace(alignment.block.first, rows_of_basis(alignment));
  }

  /// None for a row that stays as it is.
  [[nodiscard]] Index count(Index row) const {
    const BlockEntry entry = matrices_.locate(row);
    const SparseMatrix<Real>* const t = basis(entry);
    if (t == nullptr) return 0;
    return (t->start[entry.i + 1] - t->start[entry.i]) *
           (t->start[entry.j + 1] - t->start[entry.j]);
  }

  template <class Emit>
  void spread(Index row, Index column, const Real& value, const Emit& emit) const {
    const BlockEntry entry = matrices_.locate(row);
    const SparseMatrix<Real>* const t = basis(entry);
    if (t == nullptr) return emit(row, column, value);
    const bool diagonal = entry.i == entry.j;
    for (Index left = t->start[entry.i]; left < t->start[entry.i + 1]; ++left) {
      for (Index right = diagonal ? left : t->start[entry.j]; right < t->start[entry.j + 1];
           ++right) {
        const Index a = t->index[left];
        const Index b = t->index[right];
        emit(entry.block->row(a, b), column,
             Real(value * t->value[left] * t->value[right] * (!diagonal && a == b ? 2 : 1)));
      }
    }
  }

 private:
  [[nodiscard]] const SparseMatrix<Real>* basis(const BlockEntry& entry) const {
    const auto found = entry.block == nullptr ? bases_.end() : bases_.find(entry.block->first);
    return found == bases_.end() ? nullptr : &found->second;
  }

  const MatrixRows& matrices_;
  std::map<Index, SparseMatrix<Real>> bases_;  // by the block's first row
};

template <class Real>
bool stays_sparse(const SparseMatrix<Real>& a, Index variable, const Spreader<Real>& spreader,
                  Index indices) {
  Index lost = 0;
  Index gained = 0;
  for_each_entry(a, [&](Index row, Index k, const Real& /*value*/) {
    const Index images = spreader.count(row);
    if (images > 0 && k == variable) ++lost;
    if (images > 0 && k != variable) gained += images - 1;
  });
  return gained <= std::max(negligible_gain, gain_per_entry * lost + gain_per_index * indices);
}

}  // namespace

template <class Real>
StepPointer<Real> align(Reduction<Real>& reduction, Index variable,
                        std::vector<Alignment<Real>> alignments) {
  ConicForm<Real>& form = reduction.form;
  const Spreader<Real> spreader(reduction.matrix_rows(), alignments);
  Index indices = 0;
  for (const Alignment<Real>& alignment : alignments) indices += alignment.block.order;
  if (!stays_sparse(form.a, variable, spreader, indices)) return nullptr;

  form.a = gather_columns<Real>(form.rows(), form.variables(), [&](const auto& emit) {
    for (const auto& [block, shears, diagonal] : alignments) {
      for (const auto& [i, value] : diagonal) emit(block.row(i, i), variable, value);
    }
    for_each_entry(form.a, [&](Index row, Index k, const Real& value) {
      if (k != variable || spreader.count(row) == 0) spreader.spread(row, k, value, emit);
    });
  });
  SparseMatrix<Real> constant = gather_columns<Real>(form.rows(), 1, [&](const auto& emit) {
    for (std::size_t e = 0; e < form.b.index.size(); ++e)
      spreader.spread(form.b.index[e], 0, form.b.value[e], emit);
  });
  tidy_columns(form.a, elimination_noise<Real>());
  tidy_columns(constant, elimination_noise<Real>());
  form.b = only_column(std::move(constant));
  return std::make_unique<Congruence<Real>>(std::move(alignments));
}

#define INSTANTIATE(Real) \
  template StepPointer<Real> align(Reduction<Real>&, Index, std::vector<Alignment<Real>>);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
