// Bounds on the variables give each linear row a range. A row that holds throughout its range is
// redundant. One that holds only at an end of it is forcing: its variables sit on their bounds,
// which become equalities. One that holds nowhere is, with those bounds, a certificate.
#include <array>

#include "transform/restriction.hpp"
#include "transform/rules.hpp"

namespace symcone {
namespace {

/// Multiples of rows that sum to a constant, each with its multiplier's sign.
template <class Real>
using Combination = std::vector<std::pair<Index, Real>>;

template <class Real>
class BoundedRows : public Restriction<Real> {
 public:
  BoundedRows(Index count, ConicForm<Real>& form, std::span<const Fate> fates,
              std::vector<Combination<Real>> forcing)
      : Restriction<Real>({"removed", count, "redundant or forcing row"}, form,
                          RowSelection<Real>::of(form.cones, fates)),
        forcing_(std::move(forcing)) {}

  // A forcing row's combination sums to zero, so any multiple of it may be added to y. The least is
  // taken that makes the multipliers of the bounds nonnegative.
  Claim undo(Claim claim, Point<Real>& point) const override {
    Restriction<Real>::undo(claim, point);
    for (const Combination<Real>& combination : forcing_) {
      Real multiple(0);
      for (const auto& [row, weight] : std::span(combination).subspan(1)) {
        multiple = std::max<Real>(multiple, -point.y[row] / weight);
      }
      for (const auto& [row, weight] : combination) {
        subtract_cleanly(point.y[row], Real(-multiple * weight));
      }
      point.s[combination[0].first] = Real(0);
    }
    return claim;
  }

  void forward(Point<Real>& point) const override {
    for (const Combination<Real>& combination : forcing_) {
      const Real multiple = point.y[combination[0].first] / combination[0].second;
      for (const auto& [row, weight] : combination) point.y[row] -= multiple * weight;
    }
    Restriction<Real>::forward(point);
  }

 private:
  std::vector<Combination<Real>> forcing_;  // the forcing row comes first
};

template <class Real>
class Bounds {
 public:
  Bounds(const LinearRows<Real>& linear, Index variables)
      : linear_(linear), rows_(variables, {-1, -1}) {
    for (Index r = 0; r < linear.size(); ++r) {
      if (linear.length(r) != 1 || linear.is_equality[r]) continue;
      rows_[linear.entries.index[linear.entries.start[r]]][coefficient(r) < 0 ? 1 : 0] = r;
    }
  }

  /// The most that `sign` times row r can be; none if it has no limit.
  [[nodiscard]] std::optional<Real> highest(Index r, double sign) const {
    Real total = sign * linear_.b[r];
    Real largest = abs(total);
    const bool limited = for_each_limit(r, sign, [&](Index bound, const Real& weight) {
      const Real term = weight * linear_.b[bound];
      total += term;
      largest = std::max<Real>(largest, abs(term));
    });
    if (!limited) return std::nullopt;
    return abs(total) <= rounding_noise<Real>() * largest ? Real(0) : total;
  }

  /// The rows that sum to highest(r, sign).
  [[nodiscard]] Combination<Real> combination(Index r, double sign) const {
    Combination<Real> result{{linear_.row[r], Real(sign)}};
    for_each_limit(r, sign, [&](Index bound, const Real& weight) {
      result.emplace_back(linear_.row[bound], weight);
    });
    return result;
  }

 private:
  [[nodiscard]] const Real& coefficient(Index bound) const {
    return linear_.entries.value[linear_.entries.start[bound]];
  }

  /// Calls visit(bound, weight) with the multiple of a bound that cancels each entry of `sign`
  /// times row r. False if one is missing.
  template <class Visit>
  bool for_each_limit(Index r, double sign, const Visit& visit) const {
    const SparseMatrix<Real>& entries = linear_.entries;
    for (Index e = entries.start[r]; e < entries.start[r + 1]; ++e) {
      const Real a = sign * entries.value[e];
      const Index bound = rows_[entries.index[e]][a > 0 ? 1 : 0];
      if (bound < 0) return false;
      visit(bound, Real(-a / coefficient(bound)));
    }
    return true;
  }

  const LinearRows<Real>& linear_;
  std::vector<std::array<Index, 2>> rows_;  // per variable, its lower and its upper bound
};

}  // namespace

template <class Real>
StepPointer<Real> remove_rows_by_bounds(Reduction<Real>& reduction) {
  const LinearRows<Real>& linear = reduction.linear_rows();
  if (linear.size() == 0 || reduction.seeks_interior(dual)) return nullptr;
  const Bounds<Real> bounds(linear, reduction.form.variables());
  std::vector<Fate> fates(linear.size(), Fate::keep);
  std::vector<Combination<Real>> forcing;
  for (Index r = 0; r < linear.size(); ++r) {
    if (linear.length(r) < 2) continue;
    for (const double sign : {1, -1}) {
      const std::optional<Real> highest = bounds.highest(r, sign);
      if (!highest || *highest > 0 || fates[r] == Fate::drop) continue;
      if (sign < 0 && !linear.is_equality[r]) {
        fates[r] = Fate::drop;
      } else if (reduction.is_negligible(Claim::primal_infeasible, -*highest)) {
        forcing.push_back(bounds.combination(r, sign));
        for (const auto& term : forcing.back()) fates[linear.number(term.first)] = Fate::equality;
        fates[r] = Fate::drop;
      } else if (reduction.is_decisive(Claim::primal_infeasible, -*highest)) {
        return reduction.conclude(Claim::primal_infeasible, bounds.combination(r, sign));
      }
    }
  }
  const Index count = std::ranges::count(fates, Fate::drop);
  if (count == 0) return nullptr;
  return std::make_unique<BoundedRows<Real>>(count, reduction.form, fates, std::move(forcing));
}

#define INSTANTIATE(Real) template StepPointer<Real> remove_rows_by_bounds(Reduction<Real>&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
