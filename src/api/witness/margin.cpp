#include "api/witness/margin.hpp"

#include <string>

namespace symcone::proof {
namespace {

/// The program as a Problem. A cone whose rows are just unknowns becomes a cone of variables, each
/// of which is its unknown less its share of the margin.
class MarginProblem {
 public:
  /// Without `fixed`, the margin is the last variable.
  MarginProblem(const Program& program, const Rational* fixed, int tol)
      : program_(program),
        fixed_(fixed),
        tol_(tol),
        e_(identity(program)),
        variable_(program.unknowns, -1),
        shifted_(program.unknowns),
        place_(program.rows.size()) {
    std::vector<std::pair<Cone, Index>> constraints;
    for_each_cone(program.cones, [&](const Cone& cone, Index first) {
      if (cone.kind == ConeKind::free || cone.size == 0) return;
      if (!take_as_variables(cone, first)) constraints.emplace_back(cone, first);
    });
    const Index in_cones = variables_;
    for (Index& variable : variable_) variable = variable < 0 ? variables_++ : variable;
    problem_.variable_cones.emplace_back(ConeKind::free, variables_ - in_cones + (fixed ? 0 : 1));
    for (const auto& [cone, first] : constraints) {
      problem_.constraint_cones.push_back(cone);
      for (Index k = 0; k < cone.dimension(); ++k) add_row(first + k);
    }
  }

  void maximize_margin(double most) {
    problem_.constraint_cones.emplace_back(ConeKind::nonnegative, 1);
    problem_.a.add(rows_, variables_, -1);
    problem_.b.add(rows_, most);
    problem_.c.add(variables_, -1);
  }

  /// The shift of the variables changes it by no more than the margin does anyway.
  void keep_objective() {
    for (const auto& [j, factor, value] : program_.linear) {
      if (j != constant) problem_.c.add(variable_[j], number(factor * *value));
    }
    for (const auto& [i, j, factor, value] : program_.quadratic) {
      const auto [row, column] = std::minmax(variable_[i], variable_[j]);
      problem_.p.add(row, column, number(factor * *value));
    }
  }

  [[nodiscard]] std::optional<MarginPoint> solve(const Solve& solve, const char* purpose) const {
    const auto result = solve(problem_, Number::parse("1e" + std::to_string(tol_)), purpose);
    if (!result || !result->primal_objective) return std::nullopt;
    const auto& [x, s, y, z] = result->solution;
    const auto finite = [](double value) { return std::isfinite(value); };
    if (std::ssize(x) != problem_.variable_count() || !std::ranges::all_of(x.values(), finite)) {
      return std::nullopt;
    }
    const Rational margin = fixed_ ? *fixed_ : exact(x.exact(variables_));
    MarginPoint found{Point(program_.unknowns), to_double(margin), Doubles(place_.size())};
    for (Index j = 0; j < program_.unknowns; ++j) {
      found.point[j] = exact(x.exact(variable_[j]));
      if (shifted_[j]) found.point[j] += margin;
    }
    for (std::size_t i = 0; i < place_.size(); ++i) {
      const Numbers& multipliers = place_[i].is_variable ? z : y;
      const Index k = place_[i].index;
      if (k >= 0 && k < std::ssize(multipliers)) found.multiplier[i] = multipliers[k];
    }
    return found;
  }

 private:
  struct Place {
    Index index = -1;
    bool is_variable = false;
  };

  bool take_as_variables(const Cone& cone, Index first) {
    if (cone.kind == ConeKind::zero || !holds_unknowns(program_, cone, first)) return false;
    for (Index i = first; i < first + cone.dimension(); ++i) {
      if (variable_[program_.rows[i][0].unknown] >= 0) return false;
    }
    problem_.variable_cones.push_back(cone);
    for (Index i = first; i < first + cone.dimension(); ++i) {
      const Index j = program_.rows[i][0].unknown;
      place_[i] = {variables_, true};
      variable_[j] = variables_++;
      shifted_[j] = e_[i] != 0;
    }
    return true;
  }

  void add_row(Index i) {
    const Index row = rows_++;
    place_[i] = {row, false};
    Rational offset;
    Rational per_margin = -e_[i];
    Rational value;
    for (const Term& term : program_.rows[i]) {
      value = term.factor * *term.value;
      if (term.unknown == constant) {
        offset += value;
        continue;
      }
      problem_.a.add(row, variable_[term.unknown], number(value));
      if (shifted_[term.unknown]) per_margin += value;
    }
    if (fixed_) offset += per_margin * *fixed_;
    if (!fixed_ && per_margin != 0) problem_.a.add(row, variables_, number(per_margin));
    if (offset != 0) problem_.b.add(row, number(offset));
  }

  [[nodiscard]] Number number(const Rational& value) const {
    const double near = to_double(value);
    if (tol_ >= tightest_for_doubles || !std::isfinite(near) || value == near) return near;
    return Number::parse(value.get_str());
  }

  const Program& program_;
  const Rational* fixed_;
  int tol_;
  Doubles e_;
  std::vector<Index> variable_;  // by unknown
  std::vector<bool> shifted_;
  std::vector<Place> place_;  // by row
  Index variables_ = 0;
  Index rows_ = 0;
  Problem problem_;
};

}  // namespace

std::optional<MarginPoint> solve_for_margin(const Program& program, double most, int tol,
                                            const Solve& solve) {
  MarginProblem problem(program, nullptr, tol);
  problem.maximize_margin(most);
  return problem.solve(solve, "to find a point deep inside the cones");
}

std::optional<MarginPoint> solve_with_margin(const Program& program, const Rational& margin,
                                             int tol, const Solve& solve) {
  MarginProblem problem(program, &margin, tol);
  problem.keep_objective();
  return problem.solve(solve, "with the cones tightened");
}

}  // namespace symcone::proof
