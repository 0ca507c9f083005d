// Between a Hermitian block and its real embedding. The slack S is embedded as it is. The trace
// inner product doubles, so the multiplier is halved, and so is a log-det weight.
#include "chordal/real_embedding.hpp"
#include "linalg/compress.hpp"
#include "problem/resized_cones.hpp"
#include "transform/native_forms.hpp"
#include "transform/restriction.hpp"

namespace symcone {
namespace {

struct EmbeddedCone {
  Index number;
  RealEmbedding embedding;
};

template <class Real>
class ChangeOfField : public Step<Real> {
 public:
  ChangeOfField(const Change& change, ConicForm<Real>& form, std::vector<EmbeddedCone> cones,
                bool folds)
      : Step<Real>(change), map_(form.cones), cones_(std::move(cones)), folds_(folds) {
    for (const auto& [number, embedding] : cones_) {
      ConeBlock<Real>& cone = form.cones[number];
      cone.kind = folds ? ConeKind::hermitian_psd : ConeKind::psd;
      cone.size = folds ? embedding.n : 2 * embedding.n;
      cone.weight *= folds ? 2 : 0.5;
      map_.resize(number, cone.dimension());
    }
    form.a = changed(form.a);
    form.b = only_column(
        changed({{map_.rows_before(), {0, std::ssize(form.b.index)}, form.b.index}, form.b.value}));
  }

  Claim undo(Claim claim, Point<Real>& point) const override {
    point.s = map_.restore(point.s, transfer(!folds_, primal));
    point.y = map_.restore(point.y, transfer(!folds_, dual));
    return claim;
  }

  void forward(Point<Real>& point) const override {
    point.s = map_.carry(point.s, transfer(folds_, primal));
    point.y = map_.carry(point.y, transfer(folds_, dual));
  }

 private:
  [[nodiscard]] auto transfer(bool to_hermitian, Side side) const {
    const double factor = to_hermitian == (side == primal) ? 0.5 : 1;
    return [this, to_hermitian, factor](Index k, const Real* from, Real* to) {
      const RealEmbedding& embedding = cones_[k].embedding;
      for (Index h = 0; h < embedding.n * embedding.n; ++h) {
        for (const auto [real, sign] : embedding.copies(h)) {
          to[to_hermitian ? h : real] += factor * sign * from[to_hermitian ? real : h];
        }
      }
    };
  }

  [[nodiscard]] SparseMatrix<Real> changed(const SparseMatrix<Real>& data) const {
    auto result = gather_columns<Real>(map_.rows_after(), data.cols(), [&](const auto& emit) {
      for_each_entry(data, [&](Index row, Index column, const Real& value) {
        bool inside = false;
        const Index outside = map_.after(row, [&](Index k, Index coordinate) {
          inside = true;
          const auto put = [&](RealEmbedding::Signed to, double share) {
            emit(map_.first_after(k) + to.coordinate, column, Real(share * to.sign * value));
          };
          if (folds_) {
            put(cones_[k].embedding.original(coordinate), 0.5);
          } else {
            for (const auto copy : cones_[k].embedding.copies(coordinate)) put(copy, 1);
          }
          return 0;
        });
        if (!inside) emit(outside, column, value);
      });
    });
    tidy_columns(result);
    return result;
  }

  ResizedCones map_;
  std::vector<EmbeddedCone> cones_;
  bool folds_;
};

/// Whether the part of one column that lies in a block is an embedding, up to its rounding.
template <class Real>
bool is_embedded(const RealEmbedding& embedding, Index first, std::span<const Index> rows,
                 const Real* values) {
  std::optional<Real> largest;
  for (std::size_t e = 0; e < rows.size(); ++e) {
    const auto [hermitian, sign] = embedding.original(rows[e] - first);
    Real mismatch = values[e];
    for (const auto copy : embedding.copies(hermitian)) {
      if (first + copy.coordinate == rows[e]) continue;
      const auto twin = std::ranges::lower_bound(rows, first + copy.coordinate);
      if (twin == rows.end() || *twin != first + copy.coordinate) continue;
      mismatch -= sign * copy.sign * values[twin - rows.begin()];
    }
    if (mismatch == 0) continue;
    if (!largest) largest = largest_magnitude(std::vector<Real>(values, values + rows.size()));
    if (abs(mismatch) > rounding_noise<Real>() * *largest) return false;
  }
  return true;
}

struct Candidate {
  Index first;
  Index end;
  Index number;
  Index n;
  std::array<bool, 2> possible{true, true};  // in halves, and interleaved
};

}  // namespace

template <class Real>
StepPointer<Real> fold_real_embeddings(Reduction<Real>& reduction) {
  ConicForm<Real>& form = reduction.form;
  std::vector<Candidate> blocks;
  for_each_cone(form.cones, [&](const ConeBlock<Real>& cone, Index first) {
    if (cone.kind != ConeKind::psd || cone.pattern || cone.size < 4 || cone.size % 2 != 0) return;
    blocks.push_back({first, first + cone.dimension(), &cone - form.cones.data(), cone.size / 2});
  });
  Index possibilities = 2 * std::ssize(blocks);
  const auto examine = [&](std::span<const Index> rows, const Real* values) {
    for (auto row = rows.begin(); row != rows.end();) {
      const auto block = std::ranges::upper_bound(blocks, *row, {}, &Candidate::end);
      if (block == blocks.end()) return;
      const auto first = std::lower_bound(row, rows.end(), block->first);
      row = std::lower_bound(first, rows.end(), block->end);
      for (const bool interleaved : {false, true}) {
        bool& possible = block->possible[interleaved];
        if (!possible) continue;
        possible = is_embedded({block->n, interleaved}, block->first, {first, row},
                               values + (first - rows.begin()));
        possibilities -= possible ? 0 : 1;
      }
    }
  };
  examine(form.b.index, form.b.value.data());
  const SparseMatrix<Real>& a = form.a;
  for (Index k = 0; k < a.cols() && possibilities > 0; ++k) {
    examine(std::span(a.index).subspan(a.start[k], a.start[k + 1] - a.start[k]),
            a.value.data() + a.start[k]);
  }
  if (possibilities == 0) return nullptr;

  std::vector<EmbeddedCone> cones;
  for (const Candidate& block : blocks) {
    const auto [in_halves, interleaved] = block.possible;
    if (in_halves || interleaved) cones.push_back({block.number, {block.n, !in_halves}});
  }
  const Change change{"folded", std::ssize(cones), "real embedding"};
  return std::make_unique<ChangeOfField<Real>>(change, form, std::move(cones), true);
}

template <class Real>
StepPointer<Real> embed_hermitian_blocks(ConicForm<Real>& form, const std::vector<Index>& cones) {
  std::vector<EmbeddedCone> embedded;
  for (const Index number : cones) embedded.push_back({number, {form.cones[number].size, true}});
  const Change change{"embedded", std::ssize(cones), "Hermitian block", Effect::structure};
  return std::make_unique<ChangeOfField<Real>>(change, form, std::move(embedded), false);
}

template <class Real>
StepPointer<Real> drop_imaginary_parts(Reduction<Real>& reduction) {
  ConicForm<Real>& form = reduction.form;
  struct Imaginary {
    Index first;
    Index end;
  };
  RangeFinder<Imaginary> parts;
  for_each_cone(form.cones, [&](const ConeBlock<Real>& cone, Index first) {
    if (!is_full_matrix(cone) || !traits(cone.kind).complex) return;
    parts.ranges.push_back({first + packed_index(0, cone.size), first + cone.dimension()});
  });
  std::vector<bool> has_data(parts.ranges.size());
  Index count = std::ssize(has_data);
  for (const std::vector<Index>* rows : {&form.b.index, &form.a.index}) {
    for (auto row = rows->begin(); row != rows->end() && count > 0; ++row) {
      const Imaginary* const part = parts.find(*row);
      if (part == nullptr || has_data[part - parts.ranges.data()]) continue;
      has_data[part - parts.ranges.data()] = true;
      --count;
    }
  }
  if (count == 0) return nullptr;

  RowSelection<Real> selection;
  Index next = 0;
  selection.add_all(form.cones, {}, [&](ConeBlock<Real> cone, Index first, Index /*number*/) {
    if (traits(cone.kind).complex && !has_data[next++]) cone.kind = ConeKind::psd;
    selection.add(cone, first);
  });
  return std::make_unique<Restriction<Real>>(Change{"found real data in", count, "Hermitian block"},
                                             form, std::move(selection));
}

#define INSTANTIATE(Real)                                            \
  template StepPointer<Real> fold_real_embeddings(Reduction<Real>&); \
  template StepPointer<Real> drop_imaginary_parts(Reduction<Real>&); \
  template StepPointer<Real> embed_hermitian_blocks(ConicForm<Real>&, const std::vector<Index>&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
