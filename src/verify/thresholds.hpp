// Every number by which the verifier judges. docs/statuses.md explains them to users.
#pragma once

#include "base/real.hpp"
#include "problem/rounded_data.hpp"

namespace symcone {

/// Errors up to this multiple of the tolerance are near_optimal.
constexpr double near_optimal_factor = 1000;
/// What is measured in its own terms gets this multiple of the tolerance: a constraint, the gap
/// without the objective's constant, and the estimate of the objective's error.
constexpr double own_terms_factor = 10;
/// An optimum of an LP or QP is conclusive only once its rows hold to this share of the tolerance.
/// A full step gets there at once, and a residual that stays is the sign of rows that nearly
/// conflict.
constexpr double settled_rows_share = 0.1;
/// The last digits of a sum, in epsilons of its terms. A Newton step leaves errors of this size.
constexpr double last_digits = 256;
/// By how much the data's last digit may move the objective, relatively. Beyond the first an
/// optimum is fragile, and beyond the second it is refused. So is one whose quadratic term alone,
/// which the caller must be able to evaluate, is beyond the first.
constexpr double fragile_sensitivity = 1e-5;
constexpr double largest_sensitivity = 1e-2;

/// A ray's gain must be this many times what its backward error can explain. A feasible problem
/// without an interior is within rounding of an infeasible one, and fails this test alone.
constexpr double decisive_gain = 1e4;
/// The share of a ray's gain, or of a row's size, that the last digit of rounded data may be worth.
constexpr double largest_rounding_share = 1e-3;
/// A relative change of exact data that is too small to matter, even at a curved boundary.
constexpr double negligible_change = 1e-30;
/// A ray that is not exact within rounding must rule out every solution up to this size.
constexpr double astronomical_size = 1e20;

/// The relative precision of the data, and of the numbers that the caller will use: a double's,
/// unless a tolerance beyond double says that all digits are meant.
template <class Real>
Real data_epsilon(const Real& tolerance) {
  return tolerance <= epsilon<double>() ? epsilon<Real>() : Real(epsilon<double>());
}

}  // namespace symcone
