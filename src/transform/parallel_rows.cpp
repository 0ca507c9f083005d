// Rows αt + b that are multiples of one linear function t bound it from below (α > 0), from above
// (α < 0) or, as equalities, from both sides. Bounds on one variable are such a group.
#include "transform/parallel_columns.hpp"
#include "transform/restriction.hpp"
#include "transform/rules.hpp"

namespace symcone {
namespace {

/// A row that was dropped in favour of `kept`, of which it is `ratio` times.
template <class Real>
struct Twin {
  Index kept;
  Index dropped;
  Real ratio;
  bool is_opposite_side;  // the two inequalities became one equality
  bool is_repeat;         // it says just what `kept` does
};

template <class Real>
class ParallelRows : public Restriction<Real> {
 public:
  ParallelRows(ConicForm<Real>& form, std::span<const Fate> fates, std::vector<Twin<Real>> twins,
               bool seeks_interior)
      : Restriction<Real>({"merged", std::ssize(twins), "parallel row"}, form,
                          RowSelection<Real>::of(form.cones, fates)),
        twins_(std::move(twins)),
        seeks_interior_(seeks_interior) {
    std::ranges::copy_if(twins_, std::back_inserter(repeats_), &Twin<Real>::is_repeat);
  }

  Claim undo(Claim claim, Point<Real>& point) const override {
    Restriction<Real>::undo(claim, point);
    for (const Twin<Real>& twin : twins_) {
      if (!twin.is_opposite_side) continue;
      point.s[twin.dropped] = Real(0);
      const Real least(seeks_interior_ && claim == Claim::solution ? 1 : 0);
      if (point.y[twin.kept] >= least) continue;
      point.y[twin.dropped] = (point.y[twin.kept] - least) / twin.ratio;
      point.y[twin.kept] = least;
    }
    share_among_twins(repeats_, point.y);
    return claim;
  }

  void forward(Point<Real>& point) const override {
    for (const Twin<Real>& twin : twins_) point.y[twin.kept] += twin.ratio * point.y[twin.dropped];
    Restriction<Real>::forward(point);
  }

 private:
  std::vector<Twin<Real>> twins_;
  std::vector<Twin<Real>> repeats_;
  bool seeks_interior_;  // of the multipliers
};

template <class Real>
class RowMerger {
 public:
  using Row = Multiple<Real>;

  explicit RowMerger(Reduction<Real>& reduction)
      : reduction_(reduction), linear_(reduction.linear_rows()) {}

  StepPointer<Real> run() {
    fates_.assign(linear_.size(), Fate::keep);
    for_each_parallel_group<Real>(linear_.entries, [&](std::span<const Row> rows) { merge(rows); });
    if (!ray_.empty()) return reduction_.conclude(Claim::primal_infeasible, ray_);
    if (twins_.empty()) return nullptr;
    return std::make_unique<ParallelRows<Real>>(reduction_.form, fates_, std::move(twins_),
                                                reduction_.seeks_interior(dual));
  }

 private:
  [[nodiscard]] Real bound(const Row& row) const { return -linear_.b[row.column] / row.ratio; }

  void merge(std::span<const Row> rows) {
    const Row* lower = nullptr;
    const Row* upper = nullptr;
    const Row* equality = nullptr;  // the longest, so that no residual grows
    for (const Row& row : rows) {
      const bool both = linear_.is_equality[row.column];
      if (both && (!equality || abs(row.ratio) > abs(equality->ratio))) equality = &row;
      if ((both || row.ratio > 0) && (!lower || bound(row) > bound(*lower))) lower = &row;
      if ((both || row.ratio < 0) && (!upper || bound(row) < bound(*upper))) upper = &row;
    }
    if (lower && upper) {
      Real overlap = bound(*lower);
      subtract_cleanly(overlap, bound(*upper));
      if (overlap > 0 && !tolerate(*lower, *upper, overlap)) return;
      if (!equality && overlap >= 0) return join(rows, *lower, *upper);
    }
    for (const Row& row : rows) {
      if (reduction_.seeks_interior(dual) && !linear_.is_equality[row.column]) continue;
      const Row* const kept = equality ? equality : (row.ratio > 0 ? lower : upper);
      if (&row != kept) drop(row, *kept, false);
    }
  }

  /// Whether bounds that cross can be taken to meet. Notes a certificate if they clearly cannot.
  bool tolerate(const Row& lower, const Row& upper, const Real& overlap) {
    const auto [shorter, longer] = std::minmax<Real>({abs(lower.ratio), abs(upper.ratio)});
    if (reduction_.is_decisive(Claim::primal_infeasible, overlap * shorter)) {
      ray_ = {{linear_.row[lower.column], 1 / lower.ratio},
              {linear_.row[upper.column], -1 / upper.ratio}};
    }
    return reduction_.is_negligible(Claim::primal_infeasible, overlap * longer);
  }

  void join(std::span<const Row> rows, const Row& lower, const Row& upper) {
    const Row& kept = abs(lower.ratio) >= abs(upper.ratio) ? lower : upper;
    fates_[kept.column] = Fate::equality;
    for (const Row& row : rows) {
      const bool is_side = &row == &lower || &row == &upper;
      if (&row != &kept && (is_side || !reduction_.seeks_interior(dual))) drop(row, kept, is_side);
    }
  }

  void drop(const Row& row, const Row& kept, bool is_opposite_side) {
    fates_[row.column] = Fate::drop;
    const bool is_repeat = !is_opposite_side && fates_[kept.column] == Fate::keep &&
                           linear_.is_equality[row.column] == linear_.is_equality[kept.column] &&
                           bound(row) == bound(kept);
    twins_.push_back({linear_.row[kept.column], linear_.row[row.column], row.ratio / kept.ratio,
                      is_opposite_side, is_repeat});
  }

  Reduction<Real>& reduction_;
  const LinearRows<Real>& linear_;
  std::vector<Fate> fates_;
  std::vector<Twin<Real>> twins_;
  std::vector<std::pair<Index, Real>> ray_;
};

}  // namespace

template <class Real>
StepPointer<Real> merge_parallel_rows(Reduction<Real>& reduction) {
  return RowMerger<Real>(reduction).run();
}

#define INSTANTIATE(Real) template StepPointer<Real> merge_parallel_rows(Reduction<Real>&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
