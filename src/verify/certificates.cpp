// A ray v lies in its cones, has its rows Mv in theirs, and gains −cost · v > 0; a primal one also
// has Px = 0. It is judged by its backward error, entry by entry (Oettli and Prager, 1964): if each
// row misses by at most δ |M||v|, then v is exact for data that differs by a relative δ. That does
// not depend on the units of any row or variable.
//
// A weakly infeasible problem has no exact ray. One that misses by ε times its gain still rules out
// every solution of a size below 1/ε.
#include "base/precision.hpp"
#include "base/vectors.hpp"
#include "verify/allowance.hpp"
#include "verify/constraints.hpp"
#include "verify/thresholds.hpp"
#include "verify/units.hpp"
#include "verify/verify.hpp"

namespace symcone {
namespace {

/// Negligible entries fail nearly all at once. A long cascade is that of a ray that is false.
constexpr int most_dropping_passes = 8;

/// Σ |term|, and the part of it whose coefficients look rounded.
struct TermSizes {
  double all = 0;
  double rounded = 0;

  void add(double coefficient, double size) {
    all += std::abs(coefficient) * size;
    if (looks_rounded(coefficient)) rounded += std::abs(coefficient) * size;
  }
};

template <class Real>
class RayJudge {
 public:
  RayJudge(const Instance& problem, const Numbers& ray, Side side, const Real& tolerance)
      : row_multiplicity_(multiplicities(problem.constraint_cones)),
        variable_multiplicity_(multiplicities(problem.variable_cones)),
        constraints_(problem, side, row_multiplicity_, variable_multiplicity_),
        row_cones_(constraints_.row_cones),
        curved_(has_curved_cones(problem)),
        tolerance_(tolerance),
        data_rounding_(last_digits * data_epsilon(tolerance)),
        v_(to_reals<Real>(ray)) {
    v_.resize(total_dimension(constraints_.unknown_cones), Real(0));
    if (side == primal && !problem.p.rows.empty())
      row_cones_.push_back({ConeKind::zero, std::ssize(v_)});
    // By a power of two, so that no digit changes.
    const double largest = magnitude(largest_magnitude(v_));
    if (largest > 0 && std::isfinite(largest)) exponent_ = std::ilogb(largest);
    for (Real& entry : v_) entry = ldexp(entry, -exponent_);
    clip_signs();
  }

  Verdict judge() {
    Verdict verdict;
    verdict.reason = Reason::no_gain;
    evaluate();
    if (!(gain_ > 0) && !(weighted_trace() > 0)) return verdict;
    error_ = normwise_error();
    verdict.reason = Reason::inexact_ray;

    const std::vector<Real> given = v_;
    if (holds_without_negligible_entries() && survives_rounding()) {
      verdict.reason = Reason::none;
      error_ = normwise_error();
      verdict.conclusive = error_ <= tolerance_ && needs_no_change_of_exact_data();
    } else if (curved_) {
      v_ = given;
      evaluate();
      if (gains() && offending_rows(data_rounding_, true).empty() && is_in_its_cones() &&
          survives_rounding()) {
        verdict.reason = Reason::excludes_up_to_size;
        verdict.conclusive = needs_no_change_of_exact_data();
      }
    }
    const bool by_x = constraints_.side == primal;
    if (verdict.reason != Reason::inexact_ray) {
      verdict.check.status = by_x ? Status::dual_infeasible : Status::primal_infeasible;
    }
    if (isfinite(error_)) {
      (by_x ? verdict.check.dual_infeasibility_error : verdict.check.primal_infeasibility_error) =
          to_number(error_);
      verdict.error = decimal_exponent(to_number(error_));
    }
    return verdict;
  }

  /// As it was last judged, at the scale in which it was given.
  std::vector<Real> take_ray() {
    for (Real& entry : v_) entry = ldexp(entry, exponent_);
    return std::move(v_);
  }

 private:
  template <class Visit>
  void for_each_entry(const Visit& visit) const {
    constraints_.for_each_entry(visit);
    if (constraints_.side == dual) return;
    constraints_.for_each_curvature(
        [&](Index i, Index j, const Real& p) { visit(constraints_.rows() + i, j, p); });
  }

  void clip_signs() {
    for_each_cone(constraints_.unknown_cones, [&](const UserCone& cone, Index first) {
      const ConeKind kind = kind_on(constraints_.side, cone.kind);
      for (Index j = first; is_separable(kind) && j < first + cone.size; ++j) {
        if (kind == ConeKind::zero || (kind == ConeKind::nonnegative && v_[j] < 0)) v_[j] = Real(0);
      }
    });
  }

  void evaluate() {
    sizes_ = coordinate_sizes<Real>(constraints_.unknown_cones, constraints_.side, v_);
    // A head or a diagonal entry that is zero takes its tail or its row with it.
    for (std::size_t j = 0; j < v_.size(); ++j) {
      if (sizes_[j] == 0) v_[j] = Real(0);
    }
    rows_.assign(total_dimension(row_cones_), Real(0));
    terms_.assign(rows_.size(), {});
    for_each_entry([&](Index i, Index j, const Real& a) {
      rows_[i] += a * v_[j];
      terms_[i].add(static_cast<double>(a), sizes_[j]);
    });
    gain_ = Real(0);
    gain_terms_ = {};
    double largest = 0;
    constraints_.for_each_cost(
        [&](Index, const Real& cost) { largest = std::max(largest, magnitude(cost)); });
    constraints_.for_each_cost([&](Index j, const Real& cost) {
      if (tolerance_ > epsilon<double>() &&
          looks_like_cancellation(static_cast<double>(cost), largest))
        return;
      gain_ -= cost * v_[j];
      gain_terms_.add(static_cast<double>(cost), magnitude(v_[j]));
    });
  }

  /// By how much a sum moves if only its rounded data may change.
  [[nodiscard]] Real uncertainty(const TermSizes& terms) const {
    return data_rounding_ * terms.rounded + last_digits * epsilon<Real>() * terms.all;
  }

  [[nodiscard]] bool gains() const { return gain_ > uncertainty(gain_terms_); }

  /// Of the cones with a log-det weight, beyond its rounding. If it is positive, a logarithm grows
  /// without end along the ray, and it is enough that the cost does not rise.
  [[nodiscard]] Real weighted_trace() const {
    Real trace(0);
    const auto add = [&](const std::vector<UserCone>& cones, const auto& entry) {
      for_each_cone(cones, [&](const UserCone& cone, Index first) {
        if (cone.weight.value() == 0) return;
        for (Index i = 0; i < cone.size; ++i) {
          trace += entry(first + (is_matrix(cone.kind) ? packed_index(i, i) : i));
        }
      });
    };
    add(constraints_.unknown_cones, [&](Index j) { return v_[j]; });
    add(row_cones_,
        [&](Index i) { return rows_[i] - decisive_gain * data_rounding_ * terms_[i].all; });
    return trace;
  }

  /// The backward error that is allowed, less what the rounding of this test may hide.
  [[nodiscard]] Real backward_error(const Real& rounding) const {
    const Real explained = gain_ / (decisive_gain * gain_terms_.all);
    return (gains() ? std::min(rounding, explained) : rounding) - 2 * epsilon<Real>();
  }

  /// What each row may miss by if solutions up to astronomical_size are to be ruled out, both as
  /// given and in the unit that the costs and the row's coefficients suggest.
  [[nodiscard]] std::vector<double> negligible_misses() const {
    double cost = 0;
    constraints_.for_each_cost([&](Index j, const Real& value) {
      if (value * v_[j] < 0) cost = std::max(cost, magnitude(value));
    });
    std::vector<double> misses(rows_.size(), 0);
    const double unit = magnitude(gain_) / astronomical_size;
    for_each_entry([&](Index i, Index /*j*/, const Real& a) {
      misses[i] = std::max(misses[i], unit * std::min(1.0, magnitude(a) / cost));
    });
    std::ranges::replace(misses, 0.0, unit * std::min(1.0, 1 / cost));  // a row without data
    return misses;
  }

  /// Exact data may change by `rounding`, and rounded data by its own.
  [[nodiscard]] std::vector<Index> offending_rows(const Real& rounding, bool up_to_size) const {
    const Real of_exact = backward_error(rounding);
    const Real more_of_rounded = backward_error(data_rounding_) - of_exact;
    const std::vector<double> misses = up_to_size ? negligible_misses() : std::vector<double>();
    return offending_coordinates<Real>(row_cones_, constraints_.side, rows_, [&](Index i) {
      return of_exact * terms_[i].all + more_of_rounded * terms_[i].rounded +
             (up_to_size ? misses[i] : 0);
    });
  }

  [[nodiscard]] bool is_in_its_cones(const Real& share) const {
    return offending_coordinates<Real>(constraints_.unknown_cones, constraints_.side, v_,
                                       [&](Index j) { return share * sizes_[j]; })
        .empty();
  }
  [[nodiscard]] bool is_in_its_cones() const {
    return is_in_its_cones(backward_error(data_rounding_));
  }

  /// An entry on its way to zero leaves a row unbalanced however small it is. So the entries in
  /// rows that fail are dropped, and a true ray is what remains.
  bool holds_without_negligible_entries() {
    for (int pass = 0; pass < most_dropping_passes; ++pass) {
      if (!gains() && !(weighted_trace() > 0)) return false;
      const bool cost_rises = !gains() && gain_ < -data_rounding_ * gain_terms_.all;
      const std::vector<Index> offenders = offending_rows(data_rounding_, false);
      if (offenders.empty() && !cost_rises) return is_in_its_cones();
      std::vector<bool> fails(rows_.size());
      for (const Index i : offenders) fails[i] = true;
      for_each_entry([&](Index i, Index j, const Real& a) {
        if (fails[i] && a != 0) v_[j] = Real(0);
      });
      if (offenders.empty()) {
        constraints_.for_each_cost([&](Index j, const Real& cost) {
          if (cost != 0) v_[j] = Real(0);
        });
      }
      evaluate();
    }
    return false;
  }

  /// In a wide precision, rounded data can have an exact ray so long that its gain is only what the
  /// rounding has put there. Rows are compared with the gain in units that make the data alike.
  [[nodiscard]] bool survives_rounding() const {
    if (!gains() ||
        std::ranges::none_of(terms_, [](const TermSizes& row) { return row.rounded > 0; }))
      return true;
    const Index cost_row = std::ssize(rows_);
    std::vector<LogEntry> entries;
    const auto add = [&](Index i, Index j, const Real& value) {
      if (value != 0 && sizes_[j] > 0) entries.push_back({i, j, std::log2(magnitude(value))});
    };
    for_each_entry(add);
    constraints_.for_each_cost([&](Index j, const Real& cost) { add(cost_row, j, cost); });
    const std::vector<double> exponent = row_exponents(entries, cost_row + 1, std::ssize(v_));
    const double allowed = largest_rounding_share * magnitude(gain_ * last_digits / data_rounding_);
    bool survives = true;
    for_each_cone(row_cones_, [&](const UserCone& cone, Index first) {
      for (Index i = first; i < first + cone.dimension(); ++i) {
        if (cone.kind == ConeKind::nonnegative && rows_[i] > uncertainty(terms_[i])) continue;
        survives &= terms_[i].rounded * std::exp2(exponent[i] - exponent[cost_row]) <= allowed;
      }
    });
    return survives;
  }

  /// At a curved boundary a change of δ buys √δ: with t ≥ x² written as ‖(t − 1, 2x)‖ ≤ t + 1,
  /// x ≥ 10⁷ is within rounding of infeasible. Only a margin, or more digits, tell that apart.
  [[nodiscard]] bool needs_no_change_of_exact_data() const {
    if (!curved_) return true;
    const Real rounding = std::max<Real>(last_digits * epsilon<Real>(), Real(negligible_change));
    if (epsilon<Real>() < negligible_change && offending_rows(rounding, gains()).empty() &&
        is_in_its_cones(backward_error(rounding))) {
      return true;
    }
    const Real margin = -sqrt(data_rounding_);
    bool inside = true;
    const auto test = [&](const std::vector<UserCone>& cones, const std::vector<Real>& v) {
      for_each_cone(cones, [&](const UserCone& cone, Index first) {
        if (!inside || is_separable(cone.kind)) return;
        const std::span<const Real> own(v.data() + first, cone.dimension());
        const Allowance<Real> shrunk = [&](Index e) { return margin * abs(own[e]); };
        inside = offending_coordinates<Real>({cone}, constraints_.side, own, shrunk).empty();
      });
    };
    test(constraints_.unknown_cones, v_);
    test(row_cones_, rows_);
    return inside;
  }

  /// The distance from a ray over the gain, whose reciprocal is the size that it surely rules out.
  [[nodiscard]] Real normwise_error() const {
    const Side side = constraints_.side;
    Measured<Real> distance = examine_cones<Real>(row_cones_, rows_, side).violation;
    distance.take_worse(examine_cones<Real>(constraints_.unknown_cones, v_, side).violation);
    Real squares(0);
    for_each_cone(row_cones_, [&](const UserCone& cone, Index first) {
      if (kind_on(side, cone.kind) != ConeKind::zero) return;
      for (Index i = first; i < first + cone.size; ++i) squares += rows_[i] * rows_[i];
    });
    const Real missed = worse<Real>(distance.value + distance.rounding, sqrt(squares));
    const Real trace = weighted_trace();
    if (gains() || !(trace > 0)) return missed / gain_;
    return worse<Real>(missed, -gain_) / trace;
  }

  std::vector<std::uint8_t> row_multiplicity_;
  std::vector<std::uint8_t> variable_multiplicity_;
  Constraints<Real> constraints_;
  std::vector<UserCone> row_cones_;  // with one for Px = 0
  bool curved_;
  Real tolerance_;
  Real data_rounding_;
  int exponent_ = 0;
  std::vector<Real> v_;
  std::vector<double> sizes_;
  std::vector<Real> rows_;
  std::vector<TermSizes> terms_;
  Real gain_{0};
  TermSizes gain_terms_;
  Real error_{0};
};

}  // namespace

template <class Real>
Verdict verify_ray(const Instance& problem, Solution& ray, Claim claim, const Real& tolerance) {
  const bool by_x = claim == Claim::dual_infeasible;
  RayJudge<Real> judge(problem, by_x ? ray.x : ray.y, by_x ? primal : dual, tolerance);
  Verdict verdict = judge.judge();
  if (!verdict.is_answer()) return verdict;
  std::vector<Real> x = by_x ? judge.take_ray() : zeros<Real>(problem.variable_count());
  std::vector<Real> y = by_x ? zeros<Real>(problem.row_count()) : judge.take_ray();
  ray.s = to_numbers(implied_slack<Real>(problem, x, claim));
  ray.z = to_numbers(implied_z<Real>(problem, x, y, claim));
  ray.x = to_numbers(std::move(x));
  ray.y = to_numbers(std::move(y));
  return verdict;
}

#define INSTANTIATE(Real) \
  template Verdict verify_ray(const Instance&, Solution&, Claim, const Real&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
