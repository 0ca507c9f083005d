// The constraints of either side, as unknowns v in cones whose rows Mv + constants lie in cones:
//
//     primal   x ∈ C,    Ax + b ∈ K,                cost c
//     dual     y ∈ K*,   (Px + c − A*y)* ∈ C*,      cost b
#pragma once

#include "problem/user_point.hpp"

namespace symcone {

template <class Real>
class Constraints {
 public:
  Constraints(const Instance& problem, Side which, std::span<const std::uint8_t> row_multiplicity,
              std::span<const std::uint8_t> variable_multiplicity)
      : side(which),
        unknown_cones(side == primal ? problem.variable_cones : problem.constraint_cones),
        row_cones(side == primal ? problem.constraint_cones : problem.variable_cones),
        problem_(problem),
        of_row_(row_multiplicity),
        of_variable_(variable_multiplicity) {}

  [[nodiscard]] Index rows() const { return std::ssize(side == primal ? of_row_ : of_variable_); }

  /// Calls visit(row, unknown, coefficient) for each entry of M.
  template <class Visit>
  void for_each_entry(const Visit& visit) const {
    if (side == primal) return for_each_listed<Real>(problem_.a, visit);
    for_each_listed<Real>(problem_.a, [&](Index i, Index k, const Real& a) {
      visit(k, i, Real(a * (-share(k) * of_row_[i])));
    });
  }

  /// Calls visit(row, variable, coefficient) for each entry of P in the dual's rows.
  template <class Visit>
  void for_each_curvature(const Visit& visit) const {
    for_each_listed<Real>(problem_.p, [&](Index i, Index j, const Real& p) {
      visit(i, j, Real(p * (problem_.sign * share(i))));
      if (i != j) visit(j, i, Real(p * (problem_.sign * share(j))));
    });
  }

  /// Calls visit(row, value).
  template <class Visit>
  void for_each_constant(const Visit& visit) const {
    if (side == primal) return for_each_listed<Real>(problem_.b, visit);
    for_each_listed<Real>(problem_.c, [&](Index k, const Real& c) {
      visit(k, Real(c * (problem_.sign * share(k))));
    });
  }

  /// Calls visit(unknown, value) for the linear function that this side minimises.
  template <class Visit>
  void for_each_cost(const Visit& visit) const {
    for_each_listed<Real>(side == primal ? problem_.c : problem_.b, [&](Index j, const Real& cost) {
      visit(j, Real(cost * (side == primal ? problem_.sign : 1.0 * of_row_[j])));
    });
  }

  const Side side;
  const std::vector<UserCone>& unknown_cones;
  const std::vector<UserCone>& row_cones;

 private:
  [[nodiscard]] double share(Index variable) const { return of_variable_[variable] == 1 ? 1 : 0.5; }

  const Instance& problem_;
  std::span<const std::uint8_t> of_row_;
  std::span<const std::uint8_t> of_variable_;
};

inline bool has_curved_cones(const Instance& problem) {
  const auto curved = [](const UserCone& cone) { return !is_separable(cone.kind); };
  return std::ranges::any_of(problem.variable_cones, curved) ||
         std::ranges::any_of(problem.constraint_cones, curved);
}

template <class Real>
double magnitude(const Real& value) {
  return std::abs(static_cast<double>(value));
}

}  // namespace symcone
