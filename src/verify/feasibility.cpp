#include "verify/feasibility.hpp"

#include "verify/allowance.hpp"
#include "verify/thresholds.hpp"

namespace symcone {

template <class Real>
UserPoint<Real>::UserPoint(const Instance& instance, const Solution& solution)
    : problem(instance),
      row_multiplicity(multiplicities(problem.constraint_cones)),
      variable_multiplicity(multiplicities(problem.variable_cones)),
      x(solution.x, std::ssize(variable_multiplicity)),
      s(solution.s, std::ssize(row_multiplicity)),
      y(solution.y, std::ssize(row_multiplicity)),
      z(solution.z, std::ssize(variable_multiplicity)) {
  if (solution.s.empty()) s.own(implied_slack(problem, x.span(), Claim::solution));
  if (solution.z.empty()) z.own(implied_z(problem, x.span(), y.span(), Claim::solution));
}

template <class Real>
Feasibility<Real>::Feasibility(const UserPoint<Real>& point, Side side)
    : point_(point),
      constraints_(point.problem, side, point.row_multiplicity, point.variable_multiplicity),
      unknowns_((side == primal ? point.x : point.y).span()) {
  const bool is_primal = side == primal;
  const std::span<const Real> slack = (is_primal ? point.s : point.z).span();
  const std::span<const Real> multiplier = (is_primal ? point.y : point.x).span();
  const auto& multiplicity = is_primal ? point.row_multiplicity : point.variable_multiplicity;

  ConeReport<Real> of_unknowns = examine_cones(constraints_.unknown_cones, unknowns_, side,
                                               (is_primal ? point.z : point.s).span());
  cones_ = examine_cones(constraints_.row_cones, slack, side, multiplier);
  unknowns_outside_ = of_unknowns.violation.value + of_unknowns.violation.rounding;
  rows_outside_ = cones_.violation.value + cones_.violation.rounding;
  cones_.add(of_unknowns);

  // The dual's norms are those of c, in which an entry off a diagonal is twice that of z.
  const auto norm_factor = [&](Index i) { return is_primal ? 1.0 : multiplicity[i]; };
  Sums<Real> rows(constraints_.rows());
  constraints_.for_each_constant([&](Index i, const Real& value) { rows.add(i, value); });
  constraints_.for_each_constant([&](Index i, const Real& /*value*/) {
    largest_constant_ = std::max<Real>(largest_constant_, abs(rows.value[i]) * norm_factor(i));
  });
  constraints_.for_each_entry(
      [&](Index i, Index j, const Real& a) { rows.add(i, a * unknowns_[j]); });
  if (!is_primal) {
    constraints_.for_each_curvature(
        [&](Index i, Index j, const Real& p) { rows.add(i, p * point.x[j]); });
  }
  Real squares(0);
  for (Index i = 0; i < constraints_.rows(); ++i) {
    const Real difference = rows.value[i] - slack[i];
    if (difference == 0) continue;
    squares += (multiplicity[i] * norm_factor(i)) * difference * difference;
    cones_.hidden_gap += static_cast<double>(multiplicity[i]) * abs(difference * multiplier[i]);
  }
  residual_ = Measured<Real>::sum(sqrt(squares), rows.squared_terms);
  rows_outside_ += residual_.value;
  rows_ = std::move(rows.value);
  find_ordinary_size();
  measure_rows();
}

template <class Real>
void Feasibility<Real>::find_ordinary_size() {
  AlignedVector<double> largest_entry(constraints_.rows());
  constraints_.for_each_entry([&](Index i, Index /*j*/, const Real& a) {
    largest_entry[i] = std::max(largest_entry[i], magnitude(a));
  });
  const double overall = largest_entry.empty() ? 0 : std::ranges::max(largest_entry);
  double size = 0;
  constraints_.for_each_constant([&](Index i, const Real& value) {
    const double entry = largest_entry[i] > 0 ? largest_entry[i] : overall;
    if (entry > 0) size = std::max(size, magnitude(value) / entry);
  });
  if (size > 0) ordinary_size_ = std::min(1.0, size);
}

template <class Real>
void Feasibility<Real>::measure_rows() {
  const std::vector<double>& sizes = unknown_sizes_ =
      coordinate_sizes(constraints_.unknown_cones, constraints_.side, unknowns_);
  AlignedVector<RowSize>& row = row_sizes_ = AlignedVector<RowSize>(constraints_.rows());
  const auto add = [&](Index i, const Real& coefficient, double size) {
    row[i].terms += magnitude(coefficient) * size;
    row[i].unit += magnitude(coefficient) * std::max(size, ordinary_size_);
  };
  constraints_.for_each_constant([&](Index i, const Real& value) { add(i, value, 1); });
  constraints_.for_each_entry([&](Index i, Index j, const Real& a) { add(i, a, sizes[j]); });
  if (constraints_.side == dual) {
    constraints_.for_each_curvature(
        [&](Index i, Index j, const Real& p) { add(i, p, magnitude(point_.x[j])); });
  }
}

template <class Real>
bool Feasibility<Real>::holds(const Real& tolerance, const Real& rounding) const {
  const std::vector<double>& sizes = unknown_sizes_;
  const Allowance<Real> of_row = [&](Index i) {
    return tolerance * std::min(1.0, row_sizes_[i].unit) + rounding * row_sizes_[i].terms;
  };
  const Allowance<Real> of_unknown = [&](Index j) {
    return tolerance * std::clamp(sizes[j], ordinary_size_, 1.0) + rounding * sizes[j];
  };
  const Side side = constraints_.side;
  return offending_coordinates<Real>(constraints_.row_cones, side, rows_, of_row, rows_outside_)
             .empty() &&
         offending_coordinates<Real>(constraints_.unknown_cones, side, unknowns_, of_unknown,
                                     unknowns_outside_)
             .empty();
}

template <class Real>
bool Feasibility<Real>::survives_rounding(const Real& data_epsilon, const Real& scale) const {
  const double per_size = magnitude(largest_rounding_share / data_epsilon);
  const double allowed = per_size * magnitude(largest_constant_ + scale);
  if (std::ranges::all_of(row_sizes_, [&](const RowSize& row) { return row.terms <= allowed; }))
    return true;
  std::vector<double> rounded(rows_.size());
  constraints_.for_each_entry([&](Index i, Index j, const Real& a) {
    if (looks_rounded(static_cast<double>(a))) rounded[i] += magnitude(a) * unknown_sizes_[j];
  });
  const std::vector<double> own =
      coordinate_sizes<Real>(constraints_.row_cones, constraints_.side, rows_);
  for (std::size_t i = 0; i < own.size(); ++i) {
    if (rounded[i] > allowed + per_size * own[i]) return false;
  }
  return true;
}

#define INSTANTIATE(Real)          \
  template struct UserPoint<Real>; \
  template class Feasibility<Real>;
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
