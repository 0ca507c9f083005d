// Writing a problem in any format keeps its optimum, with the sign that the notes announce.
#include <cmath>
#include <numbers>

#include "io/scratch.hpp"
#include "symcone/solve.hpp"

namespace symcone {
namespace {

/// Each problem has a cone's coordinates as its variables, and some of them fixed.
struct Case {
  Cone cone;
  std::vector<std::pair<Index, double>> fixed;
  std::vector<std::pair<Index, double>> costs;
  double minimum;
};

const std::vector<Case> cases{
    {{ConeKind::nonnegative, 2}, {{0, 3}}, {{0, 2}, {1, 1}}, 6},
    {{ConeKind::second_order, 3}, {{1, 3}, {2, 4}}, {{0, 1}}, 5},
    {{ConeKind::rotated_second_order, 4}, {{1, 2}, {2, 3}, {3, 1}}, {{0, 1}}, 2.5},
    {{ConeKind::psd, 2}, {{0, 2}, {1, 3}}, {{1, 1}, {2, 1}}, 7.5},
    // With a unit diagonal, |X₁₂| ≤ 1.
    {{ConeKind::hermitian_psd, 2}, {{0, 1}, {2, 1}}, {{1, 1}, {3, 1}}, -std::numbers::sqrt2},
};

constexpr double constant = 0.75;

/// The cone holds the variables or the rows. With `sign` = −1, the negated objective is maximised.
Problem problem_of(const Case& example, bool in_rows, double sign) {
  Problem problem;
  problem.sense = sign > 0 ? Sense::minimize : Sense::maximize;
  problem.c0 = sign * constant;
  for (const auto& [j, cost] : example.costs) problem.c.add(j, sign * cost);
  Index row = 0;
  for (const auto& [j, value] : example.fixed) {
    problem.a.add(row, j, 1);
    problem.b.add(row++, -value);
  }
  problem.constraint_cones = {{ConeKind::zero, row}, {ConeKind::free, 1}};
  problem.a.add(row++, 0, 1);
  problem.variable_cones = {in_rows ? Cone(ConeKind::free, example.cone.dimension())
                                    : example.cone};
  if (!in_rows) return problem;
  problem.constraint_cones.push_back(example.cone);
  for (Index j = 0; j < example.cone.dimension(); ++j) problem.a.add(row + j, j, 1);
  return problem;
}

class Conversion : public Scratch {
 protected:
  void expect_optimum(const Problem& problem, const std::string& name, double optimum) const {
    for (const std::string& note : write_problem(folder / name, problem)) {
      if (says(note, "changes sign")) optimum = -optimum;
    }
    const Result result = solve(read_problem(folder / name).problem);
    SCOPED_TRACE(name + " of " + describe(problem));
    ASSERT_TRUE(result.status == Status::optimal || result.status == Status::near_optimal);
    EXPECT_NEAR(result.primal_objective.value_or(std::nan("")).value(), optimum, 1e-4);
  }
};

TEST_F(Conversion, KeepsTheOptimumForEveryConeSideAndSense) {
  for (const std::string name : {"a.dat-s", "a.cbf", "a.mat"}) {
    if (name == "a.mat" && !has_matio()) GTEST_SKIP() << "needs matio";
    for (const Case& example : cases) {
      for (const bool in_rows : {false, true}) {
        for (const double sign : {1, -1}) {
          expect_optimum(problem_of(example, in_rows, sign), name,
                         sign * (example.minimum + constant));
        }
      }
    }
  }
}

}  // namespace
}  // namespace symcone
