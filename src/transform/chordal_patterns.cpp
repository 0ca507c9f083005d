// A slack is zero off the pattern of its data, and a multiplier there only has to keep the matrix
// semidefinite. So a cone needs rows only on a chordal extension, and undo() completes the rest.
#include "chordal/packing.hpp"
#include "linalg/compress.hpp"
#include "transform/chordal_steps.hpp"
#include "transform/native_forms.hpp"

namespace symcone {
namespace {

template <class Real>
StepPointer<Real> embed_for_completion(ConicForm<Real>& form,
                                       const std::vector<ChordalCone>& chosen) {
  std::vector<Index> numbers;
  for (const auto& [number, block] : chosen) {
    if (block->structure == Structure::completion && traits(form.cones[number].kind).complex) {
      numbers.push_back(number);
    }
  }
  return numbers.empty() ? nullptr : embed_hermitian_blocks(form, numbers);
}

template <class Real>
class KeepPatterns : public Step<Real> {
 public:
  KeepPatterns(ConicForm<Real>& form, const std::vector<ChordalCone>& chosen)
      : Step<Real>(
            {"kept only the pattern of", std::ssize(chosen), "matrix block", Effect::structure}),
        embedding_(embed_for_completion(form, chosen)),
        map_(form.cones) {
    for (const auto& [number, block] : chosen) {
      ConeBlock<Real>& cone = form.cones[number];
      cone.pattern = block;
      map_.resize(number, cone.dimension());
      blocks_.emplace_back(block, traits(cone.kind).complex);
    }
    const auto renumber = [&](Index row) {
      return map_.after(
          row, [&](Index k, Index packed) { return pattern_row(blocks_[k].first->tree, packed); });
    };
    for (Index& row : form.a.index) row = renumber(row);
    form.a.rows = map_.rows_after();
    tidy_columns(form.a);
    for (Index& row : form.b.index) row = renumber(row);
    sort_entries(form.b, form.a.rows);
  }

  Claim undo(Claim claim, Point<Real>& point) const override {
    point.s = map_.restore(point.s, [&](Index k, const Real* kept, Real* packed) {
      unpack_pattern(blocks_[k].first->tree, blocks_[k].second, kept, packed);
    });
    point.y = map_.restore(point.y, [&](Index k, const Real* kept, Real* packed) {
      pack_completion(blocks_[k].first->tree, blocks_[k].second, kept, packed);
    });
    return embedding_ ? embedding_->undo(claim, point) : claim;
  }

  void forward(Point<Real>& point) const override {
    if (embedding_) embedding_->forward(point);
    for (std::vector<Real>* v : {&point.s, &point.y}) {
      *v = map_.carry(*v, [&](Index k, const Real* packed, Real* kept) {
        const std::vector<Index> rows = packed_rows(blocks_[k].first->tree, blocks_[k].second);
        for (std::size_t e = 0; e < rows.size(); ++e) {
          if (rows[e] >= 0) kept[e] = packed[rows[e]];
        }
      });
    }
  }

 private:
  StepPointer<Real> embedding_;
  ResizedCones map_;
  std::vector<std::pair<std::shared_ptr<const ChordalBlock>, bool>> blocks_;  // and if Hermitian
};

}  // namespace

template <class Real>
StepPointer<Real> keep_patterns(ConicForm<Real>& form, const StructureRequest& request,
                                std::vector<std::string>& reasons) {
  const auto concerned = [&](const auto& cone) {
    // A Hermitian block costs about what its real embedding does.
    return is_matrix(cone.kind) && cone.size > 1 &&
           request.concerns(traits(cone.kind).complex ? 2 * cone.size : cone.size);
  };
  if (std::ranges::none_of(form.cones, concerned)) return nullptr;
  std::vector<UserCone> cones;
  for (const ConeBlock<Real>& cone : form.cones) {
    cones.push_back({cone.kind, cone.size, cone.weight > 0 ? 1 : 0, cone.pattern});
  }
  StructureChoice choice = choose_structures(cones, form.a, form.b.index, request, concerned);
  std::ranges::move(choice.reasons, std::back_inserter(reasons));
  if (choice.chordal.empty()) return nullptr;
  return std::make_unique<KeepPatterns<Real>>(form, choice.chordal);
}

#define INSTANTIATE(Real)                                                             \
  template StepPointer<Real> keep_patterns(ConicForm<Real>&, const StructureRequest&, \
                                           std::vector<std::string>&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
