#include "verify/proof/program.hpp"

#include <algorithm>
#include <array>
#include <unordered_map>

#include "base/parallel.hpp"
#include "problem/coordinates.hpp"

namespace symcone::proof {

void require_provable(const Problem& problem) {
  using enum ConeKind;
  constexpr std::array proved{ConeKind::free,       zero, nonnegative,  second_order,
                              rotated_second_order, psd,  hermitian_psd};
  for (const auto* cones : {&problem.constraint_cones, &problem.variable_cones}) {
    for (const Cone& cone : *cones) {
      if (std::ranges::find(proved, cone.kind) == proved.end()) {
        throw Error("bounds cannot be proved with a cone of the kind " +
                    std::string(traits(cone.kind).name));
      }
      if (exact(cone.logdet_weight) != 0)
        throw Error("bounds cannot be proved with a log-det term");
    }
  }
}

ExactProblem::ExactProblem(const Problem& problem)
    : problem_(problem),
      sign_(problem.sense == Sense::maximize ? -1 : 1),
      c0_(exact(problem.c0)),
      a_(read(problem.a.values)),
      b_(read(problem.b.values)),
      c_(read(problem.c.values)),
      p_(read(problem.p.values)) {
  require_provable(problem);
}

ExactProblem::Values ExactProblem::read(const Numbers& numbers) {
  Values values(numbers.size());
  std::unordered_map<double, const Rational*> doubles;  // most data has few different ones
  for (std::size_t k = 0; k < numbers.size(); ++k) {
    const Number number = numbers.exact(k);
    const Rational*& value = number.is_double() ? doubles[number.value()] : values[k];
    if (value == nullptr) value = &pool_.emplace_back(exact(number));
    values[k] = value;
  }
  return values;
}

Program ExactProblem::program(Claim claim) const {
  if (claim == Claim::primal || claim == Claim::dual_infeasible) {
    return primal(claim != Claim::primal);
  }
  return dual(claim != Claim::dual);
}

/// Replaces the linear objective by a last row that holds it to −1 or less.
void ExactProblem::require_descent(Program& program) const {
  Form& row = program.rows.emplace_back(std::exchange(program.linear, {}));
  for (Term& term : row) term.factor = -term.factor;
  row.push_back({constant, -1, &one_});
  program.cones.emplace_back(ConeKind::nonnegative, 1);
}

Program ExactProblem::primal(bool ray) const {
  const MatrixEntries& a = problem_.a;
  const MatrixEntries& p = problem_.p;
  const Index m = problem_.row_count();
  const Index n = problem_.variable_count();
  Program out{n, problem_.constraint_cones, std::vector<Form>(m + n), {}, {}};
  for (const Cone& cone : problem_.variable_cones) out.cones.push_back(cone);
  for (Index k = 0; k < std::ssize(a_); ++k)
    out.rows[a.rows[k]].push_back({a.columns[k], 1, a_[k]});
  for (Index j = 0; j < n; ++j) out.rows[m + j].push_back({j, 1, &one_});
  for (Index k = 0; k < std::ssize(c_); ++k) {
    out.linear.push_back({problem_.c.indices[k], sign_, c_[k]});
  }
  if (ray) {
    out.cones.emplace_back(ConeKind::zero, n);
    out.rows.resize(m + 2 * n);
    for (Index k = 0; k < std::ssize(p_); ++k) {
      const auto [i, j] = std::pair(p.rows[k], p.columns[k]);
      out.rows[m + n + i].push_back({j, 1, p_[k]});
      if (i != j) out.rows[m + n + j].push_back({i, 1, p_[k]});
    }
    require_descent(out);
    return out;
  }
  for (Index k = 0; k < std::ssize(b_); ++k) {
    out.rows[problem_.b.indices[k]].push_back({constant, 1, b_[k]});
  }
  out.linear.push_back({constant, sign_, &c0_});
  for (Index k = 0; k < std::ssize(p_); ++k) {
    out.quadratic.push_back({p.rows[k], p.columns[k], sign_, p_[k]});
  }
  return out;
}

Program ExactProblem::dual(bool ray) const {
  const MatrixEntries& a = problem_.a;
  const MatrixEntries& p = problem_.p;
  const Index m = problem_.row_count();
  const Index n = problem_.variable_count();
  Program out{m + (ray || p_.empty() ? 0 : n), {}, std::vector<Form>(m + n), {}, {}};
  for (const auto* cones : {&problem_.constraint_cones, &problem_.variable_cones}) {
    for (const Cone& cone : *cones) out.cones.emplace_back(traits(cone.kind).dual, cone.size);
  }
  // The star doubles what is off a diagonal. The rows hold 2z, so that every factor is whole.
  const std::vector<std::uint8_t> y_star = multiplicities(problem_.constraint_cones);
  const std::vector<std::uint8_t> z_star = multiplicities(problem_.variable_cones);
  const auto add_to_z_star = [&](Index j, Index unknown, long factor, const Rational* value) {
    out.rows[m + j].push_back({unknown, 2 * factor / z_star[j], value});
  };
  for (Index i = 0; i < m; ++i) out.rows[i].push_back({i, 1, &one_});
  for (Index k = 0; k < std::ssize(a_); ++k) {
    add_to_z_star(a.columns[k], a.rows[k], -y_star[a.rows[k]], a_[k]);
  }
  for (Index k = 0; k < std::ssize(b_); ++k) {
    const Index i = problem_.b.indices[k];
    out.linear.push_back({i, y_star[i], b_[k]});
  }
  if (ray) {
    require_descent(out);
    return out;
  }
  out.linear.push_back({constant, -sign_, &c0_});
  for (Index k = 0; k < std::ssize(c_); ++k) {
    add_to_z_star(problem_.c.indices[k], constant, sign_, c_[k]);
  }
  for (Index k = 0; k < std::ssize(p_); ++k) {
    const auto [i, j] = std::pair(p.rows[k], p.columns[k]);
    add_to_z_star(i, m + j, sign_, p_[k]);
    if (i != j) add_to_z_star(j, m + i, sign_, p_[k]);
    out.quadratic.push_back({m + i, m + j, sign_, p_[k]});
  }
  return out;
}

void evaluate(const Form& form, const Point& point, Sum& sum, Rational& result) {
  static const Rational one = 1;
  if (form.size() == 1 && form[0].unknown != constant && form[0].factor == 1 &&
      *form[0].value == 1) {
    result = point[form[0].unknown];
    return;
  }
  for (const auto& [unknown, factor, value] : form) {
    sum.add(factor, *value, unknown == constant ? one : point[unknown]);
  }
  sum.take(result);
}

void evaluate_rows(const Program& program, Index first, const Point& point, Point& values) {
  constexpr Index tasks = 16;
  constexpr Index least_rows = 16;
  constexpr double flops_per_term = 50;
  const Index count = std::ssize(values);
  double terms = 0;
  for (Index i = 0; i < count; ++i) terms += static_cast<double>(program.rows[first + i].size());
  parallel_ranges(count, std::max(count / tasks, least_rows), flops_per_term * terms,
                  [&](Index begin, Index end) {
                    Sum sum;
                    for (Index i = begin; i < end; ++i)
                      evaluate(program.rows[first + i], point, sum, values[i]);
                  });
}

Point slack(const Program& program, const Point& point) {
  Point values(program.rows.size());
  evaluate_rows(program, 0, point, values);
  return values;
}

Rational objective(const Program& program, const Point& point) {
  Sum sum;
  Rational linear;
  evaluate(program.linear, point, sum, linear);
  for (const auto& [i, j, factor, value] : program.quadratic) {
    sum.add(i == j ? factor : 2 * factor, *value * point[i], point[j]);
  }
  Rational twice_quadratic;
  sum.take(twice_quadratic);
  return linear + twice_quadratic / 2;
}

}  // namespace symcone::proof
