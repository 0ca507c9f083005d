// A variable without cost whose matrix is uuᵀ forces y u = 0. The congruence s → TᵀsT, with
// Tᵀu along one axis, makes that matrix diagonal, and remove_one_sided_variables does the rest.
//
// An orthogonal T would make the data dense. Here the indices of u form a binary heap, and column i
// of T is eᵢ − (uᵢ / uₚ) eₚ for the parent p of i. That gives each entry of the data about four
// images, and paths of logarithmic length keep T well conditioned.
#include "base/parallel.hpp"
#include "linalg/compress.hpp"
#include "linalg/vector_ops.hpp"
#include "problem/rank_one.hpp"
#include "transform/rules.hpp"

namespace symcone {
namespace {

/// The other matrices may hold this many times the entries of uuᵀ, or else their growth costs more
/// than the face is worth.
constexpr Index most_other_entries = 2;

template <class Real>
class TreeCongruence final : public Step<Real> {
 public:
  TreeCongruence(const MatrixBlock& block, const std::vector<Real>& u)
      : Step<Real>({"aligned", 1, "rank-one face", Effect::face}),
        block_(block),
        place_(block.order, -1) {
    for (Index i = 0; i < block.order; ++i) {
      if (u[i] != 0) heap_.push_back(i);
    }
    std::ranges::stable_sort(heap_, [&](Index a, Index b) { return abs(u[a]) > abs(u[b]); });
    for (Index t = 0; t < std::ssize(heap_); ++t) {
      place_[heap_[t]] = t;
      ratio_.push_back(u[heap_[t]] / u[parent(t)]);
    }
  }

  [[nodiscard]] Index root() const { return heap_.front(); }

  /// Calls emit(row, value) for the images of one entry of a column.
  template <class Emit>
  void spread(Index row, const Real& value, const Emit& emit) const {
    if (row < block_.first || row >= block_.end) return emit(row, value);
    const auto [i, j] = unpack_index(row - block_.first);
    const bool diagonal = i == j;
    const Index second = j;
    for_row(i, [&](Index a, const Real& left) {
      for_row(second, [&](Index b, const Real& right) {
        if (diagonal && a > b) return;
        emit(block_.row(a, b), value * left * right * (!diagonal && a == b ? 2 : 1));
      });
    });
  }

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
  [[nodiscard]] Index parent(Index t) const { return heap_[std::max<Index>(t - 1, 0) / 2]; }

  /// Visits the entries of row i of T.
  template <class Visit>
  void for_row(Index i, const Visit& visit) const {
    visit(i, Real(1));
    const Index first = 2 * place_[i] + 1;
    for (Index t = first; first > 0 && t < std::min(first + 2, std::ssize(heap_)); ++t) {
      visit(heap_[t], -ratio_[t]);
    }
  }

  /// a = a T⁻¹ for a slack and a Tᵀ for a multiplier when going `back`; else their inverses.
  void combine(View<Real> a, bool slack, bool back) const {
    for (Index k = 1; k < std::ssize(heap_); ++k) {
      const Index t = back ? k : std::ssize(heap_) - k;
      const Real factor = slack == back ? ratio_[t] : -ratio_[t];
      axpy(a.rows, factor, a.column(slack ? parent(t) : heap_[t]),
           a.column(slack ? heap_[t] : parent(t)));
    }
  }

  void transform(std::vector<Real>& packed, bool slack, bool back) const {
    const Index n = block_.order;
    const Scratch<Real> a(n, n);
    for (Index j = 0; j < n; ++j) {
      for (Index i = 0; i <= j; ++i) a(i, j) = a(j, i) = packed[block_.row(i, j)];
    }
    combine(a.view(), slack, back);
    for (Index j = 0; j < n; ++j) {
      for (Index i = 0; i < j; ++i) std::swap(a(i, j), a(j, i));
    }
    combine(a.view(), slack, back);
    for (Index j = 0; j < n; ++j) std::copy_n(&a(0, j), j + 1, &packed[block_.row(0, j)]);
  }

  MatrixBlock block_;
  std::vector<Index> heap_;
  std::vector<Index> place_;  // of each index in the heap, or −1
  std::vector<Real> ratio_;
};

template <class Real>
StepPointer<Real> align(ConicForm<Real>& form, Index variable, const MatrixBlock& block,
                        const std::vector<Real>& u) {
  auto step = std::make_unique<TreeCongruence<Real>>(block, u);
  const SparseMatrix<Real>& a = form.a;
  const Real corner = a.value[a.start[variable + 1] - 1] * u[step->root()] * u[step->root()];
  SparseMatrix<Real> changed = gather_columns<Real>(a.rows, a.cols(), [&](const auto& emit) {
    emit(block.row(step->root(), step->root()), variable, corner);
    for (Index j = 0; j < a.cols(); ++j) {
      for (Index e = a.start[j]; j != variable && e < a.start[j + 1]; ++e) {
        step->spread(a.index[e], a.value[e], [&](Index row, const Real& v) { emit(row, j, v); });
      }
    }
  });
  SparseMatrix<Real> constant = gather_columns<Real>(a.rows, 1, [&](const auto& emit) {
    for (std::size_t e = 0; e < form.b.index.size(); ++e) {
      step->spread(form.b.index[e], form.b.value[e],
                   [&](Index row, const Real& v) { emit(row, 0, v); });
    }
  });
  tidy_columns(changed, rounding_noise<Real>());
  tidy_columns(constant, rounding_noise<Real>());
  form.a = std::move(changed);
  form.b = only_column(std::move(constant));
  return step;
}

}  // namespace

template <class Real>
StepPointer<Real> align_rank_one_face(Reduction<Real>& reduction) {
  ConicForm<Real>& form = reduction.form;
  const SparseMatrix<Real>& a = form.a;
  for (Index j = 0; reduction.facial_reduction && j < form.variables(); ++j) {
    const auto count = static_cast<std::size_t>(a.start[j + 1] - a.start[j]);
    if (form.c[j] != 0 || count < 3) continue;
    const std::span<const Index> rows(a.index.data() + a.start[j], count);
    const auto& blocks = reduction.matrix_rows().blocks();
    const auto block = std::ranges::upper_bound(blocks, rows.front(), {}, &MatrixBlock::end);
    if (block == blocks.end() || rows.front() < block->first || rows.back() >= block->end) continue;
    if (!block->plain || reduction.is_quadratic(j)) continue;
    const std::vector<Real> u = rank_one_vector<Real>(rows, {a.value.data() + a.start[j], count},
                                                      block->first, block->order);
    if (u.empty()) continue;
    const auto inside = std::ranges::count_if(
        a.index, [&](Index row) { return row >= block->first && row < block->end; });
    const Index allowed = (most_other_entries + 1) * std::ssize(rows) + 10 * block->order;
    if (inside <= allowed) return align(form, j, *block, u);
  }
  return nullptr;
}

#define INSTANTIATE(Real) template StepPointer<Real> align_rank_one_face(Reduction<Real>&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
