// A user's Solution in Real arithmetic, and the products of the user's own data with it.
#pragma once

#include <span>
#include <type_traits>
#include <vector>

#include "base/pages.hpp"
#include "problem/conic_form.hpp"
#include "problem/instance.hpp"

namespace symcone {

/// Numbers rounded to Real, or zeros if there are none. Doubles are borrowed, not copied.
template <class Real>
class RealVector {
 public:
  RealVector(const Numbers& numbers, Index size) {
    if (numbers.empty()) {
      own(std::vector<Real>(size, Real(0)));
    } else if constexpr (std::is_same_v<Real, double>) {
      view_ = numbers.values();
    } else {
      owned_.reserve(size);
      for (Index i = 0; i < size; ++i) owned_.push_back(to_real<Real>(numbers, i));
      view_ = owned_;
    }
  }
  RealVector(const RealVector&) = delete;
  RealVector& operator=(const RealVector&) = delete;

  void own(std::vector<Real> values) {
    owned_ = std::move(values);
    view_ = owned_;
  }
  const Real& operator[](Index i) const { return view_[i]; }
  [[nodiscard]] std::span<const Real> span() const { return view_; }

 private:
  std::vector<Real> owned_;
  std::span<const Real> view_;
};

/// Calls visit(index, value) for each listed entry.
template <class Real, class Visit>
void for_each_listed(const VectorEntries& vector, const Visit& visit) {
  for (std::size_t e = 0; e < vector.indices.size(); ++e) {
    visit(vector.indices[e], to_real<Real>(vector.values, e));
  }
}

/// Calls visit(row, column, value) for each listed entry.
template <class Real, class Visit>
void for_each_listed(const MatrixEntries& matrix, const Visit& visit) {
  for (std::size_t e = 0; e < matrix.rows.size(); ++e) {
    visit(matrix.rows[e], matrix.columns[e], to_real<Real>(matrix.values, e));
  }
}

/// A dense vector of sums that knows the size of what was added to it.
template <class Real>
struct Sums {
  explicit Sums(Index size) : value(zeros<Real>(size)) {}

  void add(Index i, const Real& term) {
    value[i] += term;
    squared_terms += term * term;
  }

  std::vector<Real> value;
  Real squared_terms{0};
};

/// sums += sign · v. Returns the largest magnitude in v, provided that sums was zero.
template <class Real>
Real add_vector(const VectorEntries& v, double sign, Sums<Real>& sums) {
  for_each_listed<Real>(v, [&](Index i, const Real& value) { sums.add(i, sign * value); });
  Real largest(0);
  for (const Index i : v.indices) largest = std::max<Real>(largest, abs(sums.value[i]));
  return largest;
}

/// sums += Ax.
template <class Real>
void add_a_times(const Instance& problem, std::span<const Real> x, Sums<Real>& sums) {
  for_each_listed<Real>(problem.a, [&](Index i, Index k, const Real& a) { sums.add(i, a * x[k]); });
}

/// sums −= A*y, given the multiplicities of the rows.
template <class Real>
void subtract_adjoint_times(const Instance& problem, std::span<const std::uint8_t> multiplicity,
                            std::span<const Real> y, Sums<Real>& sums) {
  for_each_listed<Real>(problem.a, [&](Index i, Index k, const Real& a) {
    sums.add(k, -static_cast<double>(multiplicity[i]) * a * y[i]);
  });
}

/// sums += ±Px, with the sign of a minimisation.
template <class Real>
void add_p_times(const Instance& problem, std::span<const Real> x, Sums<Real>& sums) {
  const double sign = problem.sign;
  for_each_listed<Real>(problem.p, [&](Index i, Index j, const Real& p) {
    sums.add(i, sign * p * x[j]);
    if (i != j) sums.add(j, sign * p * x[i]);
  });
}

/// The s that goes with x: Ax + b, or Ax for a ray.
template <class Real>
std::vector<Real> implied_slack(const Instance& problem, std::span<const Real> x, Claim claim) {
  Sums<Real> s(problem.row_count());
  if (claim == Claim::solution) add_vector(problem.b, 1, s);
  if (claim != Claim::primal_infeasible) add_a_times(problem, x, s);
  return std::move(s.value);
}

/// The z that leaves no dual residual on the variables that lie in cones.
template <class Real>
std::vector<Real> implied_z(const Instance& problem, std::span<const Real> x,
                            std::span<const Real> y, Claim claim) {
  Sums<Real> z(problem.variable_count());
  const auto is_free = [](const UserCone& cone) { return cone.kind == ConeKind::free; };
  if (std::ranges::all_of(problem.variable_cones, is_free)) return std::move(z.value);
  if (claim == Claim::solution) {
    add_vector(problem.c, problem.sign, z);
    add_p_times(problem, x, z);
  }
  subtract_adjoint_times(problem, multiplicities(problem.constraint_cones), y, z);
  const std::vector<std::uint8_t> multiplicity = multiplicities(problem.variable_cones);
  for_each_cone(problem.variable_cones, [&](const UserCone& cone, Index first) {
    for (Index k = first; k < first + cone.dimension(); ++k) {
      z.value[k] = is_free(cone) ? Real(0) : z.value[k] / static_cast<double>(multiplicity[k]);
    }
  });
  return std::move(z.value);
}

}  // namespace symcone
