// For an upper triangular Z with the diagonal D, [D, Z; Zᵀ, S] ⪰ 0 gives Π Dᵢᵢ ≤ det S. Equality
// holds at Z = diag(R) R, where S = RᵀR. With the multiplier of S as Y = WWᵀ, W upper triangular,
// that of the whole block is GGᵀ with G = [−diag W; W], and that of Dᵢᵢ is Wᵢᵢ². Both points then
// have the objectives and the residuals that S and Y had.
#include <map>

#include "linalg/compress.hpp"
#include "linalg/dense.hpp"
#include "transform/native_forms.hpp"
#include "transform/restriction.hpp"

namespace symcone {
namespace {

/// A row of Z.
struct Stage {
  Index own;      // the block's index of Dᵢᵢ
  Index partner;  // its index of Sᵢᵢ
  Index variable;
  Index logarithm;                      // the weighted row that holds Dᵢᵢ
  std::map<Index, Index> further = {};  // the other variables, by their index of S
};

struct Determinant {
  MatrixBlock block;
  std::vector<Stage> stages{};
  bool spoilt = false;
};

template <class Real>
class LogDeterminants : public Restriction<Real> {
 public:
  LogDeterminants(ConicForm<Real>& form, RowSelection<Real> selection, std::vector<bool> dropped,
                  std::vector<Determinant> found)
      : Restriction<Real>({"recognised", std::ssize(found), "log-determinant"}, form,
                          std::move(selection), std::move(dropped)),
        found_(std::move(found)) {}

  /// Z and its multipliers stay zero where there is no factor, which is right for a ray.
  Claim undo(Claim claim, Point<Real>& point) const override {
    Restriction<Real>::undo(claim, point);
    for (const Determinant& determinant : found_) {
      restore_slack(determinant, point);
      restore_multiplier(determinant, point);
    }
    return claim;
  }

 private:
  /// The Cholesky factor of the part S of v, with its indices in the order of stage(0), stage(1)…
  template <class StageAt>
  static std::optional<Matrix<Real>> factor(const Determinant& of, const std::vector<Real>& v,
                                            const StageAt& stage) {
    const Index n = std::ssize(of.stages);
    Matrix<Real> lower(n, n);
    for (Index j = 0; j < n; ++j) {
      for (Index i = j; i < n; ++i)
        lower(i, j) = v[of.block.row(stage(i).partner, stage(j).partner)];
    }
    if (!cholesky(lower.view())) return std::nullopt;
    return lower;
  }

  static void restore_slack(const Determinant& of, Point<Real>& point) {
    const auto stage = [&](Index i) -> const Stage& { return of.stages[i]; };
    const std::optional<Matrix<Real>> lower = factor(of, point.s, stage);
    for (Index i = 0; lower && i < lower->rows(); ++i) {
      const Stage& row = stage(i);
      for (Index j = i; j < lower->rows(); ++j) {
        const Index variable = j == i ? row.variable : row.further.at(stage(j).partner);
        point.x[variable] = (*lower)(i, i) * (*lower)(j, i);
        point.s[of.block.row(row.own, stage(j).partner)] = point.x[variable];
      }
      point.s[row.logarithm] = point.s[of.block.row(row.own, row.own)] = point.x[row.variable];
    }
  }

  static void restore_multiplier(const Determinant& of, Point<Real>& point) {
    const auto stage = [&](Index i) -> const Stage& { return of.stages.rbegin()[i]; };
    const std::optional<Matrix<Real>> lower = factor(of, point.y, stage);
    for (Index i = 0; lower && i < lower->rows(); ++i) {
      const Stage& row = stage(i);
      const Real& pivot = (*lower)(i, i);
      for (Index j = i; j < lower->rows(); ++j) {
        point.y[of.block.row(row.own, stage(j).partner)] = -pivot * (*lower)(j, i);
      }
      point.y[row.logarithm] = point.y[of.block.row(row.own, row.own)] = pivot * pivot;
    }
  }

  std::vector<Determinant> found_;
};

template <class Real>
class Finder {
 public:
  explicit Finder(Reduction<Real>& reduction)
      : reduction_(reduction), form_(reduction.form), a_(form_.a) {
    for_each_cone(form_.cones, [&](const ConeBlock<Real>& cone, Index first) {
      if (cone.kind != ConeKind::nonnegative || cone.weight == 0) return;
      weighted_.ranges.push_back({first, first + cone.size, cone.weight});
    });
  }

  /// By ascending block, each with its stages in order.
  std::vector<Determinant> find() {
    if (weighted_.ranges.empty() || reduction_.matrix_rows().blocks().empty()) return {};
    entries_ = row_lengths_up_to_two(a_);
    for (const Index row : form_.b.index) entries_[row] = 2;
    for (const MatrixBlock& block : reduction_.matrix_rows().blocks()) blocks_.push_back({block});
    stage_of_.assign(reduction_.matrix_rows().nodes(), -1);
    for (Index k = 0; k < a_.cols(); ++k) find_diagonal(k);
    for (const Index row : form_.b.index) place(row, -1);
    for_each_entry(a_, [&](Index row, Index k, const Real& /*value*/) { place(row, k); });
    std::vector<Determinant> found;
    for (Determinant& block : blocks_) {
      std::ranges::sort(block.stages, std::greater{},
                        [](const Stage& stage) { return stage.further.size(); });
      if (is_whole(block)) found.push_back(std::move(block));
    }
    return found;
  }

  [[nodiscard]] const Real& weight(const Stage& stage) const {
    return weighted_.find(stage.logarithm)->weight;
  }

 private:
  struct WeightedRows {
    Index first;
    Index end;
    Real weight;
  };

  Determinant& block_of(const BlockEntry& entry) {
    return blocks_[entry.block - reduction_.matrix_rows().blocks().data()];
  }

  /// Whether xₖ has no cost, and is by itself all of this many rows and in no other.
  bool is_auxiliary(Index k, Index rows) {
    if (a_.start[k + 1] - a_.start[k] != rows || form_.c[k] != 0) return false;
    for (Index e = a_.start[k]; e < a_.start[k + 1]; ++e) {
      if (a_.value[e] != 1 || entries_[a_.index[e]] != 1) return false;
    }
    return !reduction_.is_quadratic(k);
  }

  void find_diagonal(Index k) {
    if (!is_auxiliary(k, 3)) return;
    BlockEntry on;
    BlockEntry off;
    Index logarithm = -1;
    for (Index e = a_.start[k]; e < a_.start[k + 1]; ++e) {
      const BlockEntry entry = reduction_.matrix_rows().locate(a_.index[e]);
      if (entry.block) (entry.i == entry.j ? on : off) = entry;
      if (weighted_.find(a_.index[e])) logarithm = a_.index[e];
    }
    if (logarithm < 0 || !on.block || on.block != off.block || !on.block->plain) return;
    if (on.i != off.i && on.i != off.j) return;
    std::vector<Stage>& stages = block_of(on).stages;
    stage_of_[on.node_i()] = std::ssize(stages);
    stages.push_back({on.i, off.i + off.j - on.i, k, logarithm});
  }

  /// Takes note of an entry of variable k, or of b, if it lies in D or Z.
  void place(Index row, Index k) {
    const BlockEntry entry = reduction_.matrix_rows().locate(row);
    if (entry.block == nullptr) return;
    const Index of_i = stage_of_[entry.node_i()];
    const Index of_j = stage_of_[entry.node_j()];
    if (of_i < 0 && of_j < 0) return;
    Determinant& block = block_of(entry);
    Stage& stage = block.stages[std::max(of_i, of_j)];
    if (k == stage.variable) return;
    if (k < 0 || std::min(of_i, of_j) >= 0 || !is_auxiliary(k, 1)) {
      block.spoilt = true;
    } else {
      stage.further[of_i < 0 ? entry.i : entry.j] = k;
    }
  }

  /// Whether Z is a full triangle, and its logarithms have one weight.
  [[nodiscard]] bool is_whole(const Determinant& found) const {
    const std::vector<Stage>& stages = found.stages;
    if (found.spoilt || 2 * std::ssize(stages) != found.block.order) return false;
    for (auto stage = stages.begin(); stage != stages.end(); ++stage) {
      const auto is_covered = [&](const Stage& later) {
        return stage->further.contains(later.partner);
      };
      if (stage_of_[found.block.first_node + stage->partner] >= 0 ||
          weight(*stage) != weight(stages[0]) ||
          std::ssize(stage->further) != stages.end() - stage - 1 ||
          !std::all_of(stage + 1, stages.end(), is_covered)) {
        return false;
      }
    }
    return true;
  }

  Reduction<Real>& reduction_;
  const ConicForm<Real>& form_;
  const SparseMatrix<Real>& a_;
  RangeFinder<WeightedRows> weighted_;
  std::vector<std::uint8_t> entries_;  // of each row, counted up to 2
  std::vector<Determinant> blocks_;
  std::vector<Index> stage_of_;  // per node; −1 unless it is an index of D
};

}  // namespace

template <class Real>
StepPointer<Real> recognize_log_determinants(Reduction<Real>& reduction) {
  Finder<Real> finder(reduction);
  std::vector<Determinant> found = finder.find();
  if (found.empty()) return nullptr;
  ConicForm<Real>& form = reduction.form;
  std::vector<bool> dropped(form.variables());
  std::vector<bool> dropped_rows(form.rows());
  for (const Determinant& determinant : found) {
    for (const Stage& stage : determinant.stages) {
      dropped[stage.variable] = true;
      dropped_rows[stage.logarithm] = true;
      for (const auto& [index, variable] : stage.further) dropped[variable] = true;
    }
  }

  RowSelection<Real> selection;
  auto next = found.begin();
  for_each_cone(form.cones, [&](ConeBlock<Real> cone, Index first) {
    if (next != found.end() && next->block.first == first) {
      std::vector<Index> indices;
      for (const Stage& stage : next->stages) indices.push_back(stage.partner);
      std::ranges::sort(indices);
      cone.weight = finder.weight(next++->stages[0]);
      selection.add_submatrix(cone, first, indices);
    } else if (cone.kind == ConeKind::nonnegative && cone.weight > 0) {
      for (Index row = first; row < first + cone.size; ++row) {
        if (!dropped_rows[row]) selection.add({cone.kind, 1, cone.weight}, row);
      }
    } else {
      selection.add(cone, first);
    }
  });
  return std::make_unique<LogDeterminants<Real>>(form, std::move(selection), std::move(dropped),
                                                 std::move(found));
}

#define INSTANTIATE(Real) template StepPointer<Real> recognize_log_determinants(Reduction<Real>&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
