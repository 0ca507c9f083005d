#include "problem/standardize.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <functional>

namespace symcone {
namespace {

using Doubles = std::vector<double>;

Doubles doubles(const Numbers& numbers) {
  return {numbers.values().begin(), numbers.values().end()};
}

/// Has a free row, an empty cone, a variable cone, and entries that repeat and cancel.
Problem untidy_problem() {
  Problem problem;
  problem.sense = Sense::maximize;
  problem.variable_cones = {{ConeKind::free, 1}, {ConeKind::psd, 2}};
  problem.constraint_cones = {{ConeKind::free, 1}, {ConeKind::psd, 0}, {ConeKind::zero, 2}};
  problem.a.add(2, 0, 1);
  problem.a.add(1, 0, 5);
  problem.a.add(2, 0, 2);
  problem.a.add(0, 0, 7);
  problem.a.add(1, 2, 1);
  problem.a.add(1, 2, -1);
  problem.b.add(2, 4);
  problem.b.add(0, 1);
  problem.c.add(2, 6);
  problem.p.add(0, 0, -1);
  problem.c0 = 9;
  return problem;
}

TEST(Standardize, BuildsTheConicForm) {
  const ConicForm<double> form = standardize<double>(untidy_problem());
  ASSERT_EQ(form.cones.size(), 2);
  EXPECT_EQ(form.cones[1].kind, ConeKind::psd);
  EXPECT_EQ(form.a.start, (std::vector<Index>{0, 2, 3, 4, 5}));
  EXPECT_EQ(form.a.index, (std::vector<Index>{0, 1, 2, 3, 4}));
  EXPECT_EQ(form.a.value, (Doubles{5, 3, 1, 1, 1}));
  EXPECT_EQ(form.b.index, std::vector<Index>{1});
  EXPECT_EQ(form.c, (Doubles{0, 0, -6, 0}));
  EXPECT_EQ(form.p.value, Doubles{1});
  EXPECT_EQ(form.c0, -9);
}

TEST(Standardize, SortsLongAndShortColumnsAlike) {
  constexpr Index count = 101;
  for (const Index spacing : {1, 1000}) {
    Problem problem;
    problem.variable_cones = {{ConeKind::free, 2}};
    problem.constraint_cones = {{ConeKind::zero, count * spacing}};
    for (Index e = 0; e < 4 * count; ++e) {
      const Index i = 37 * e % count;
      problem.a.add(i * spacing, e % 2, static_cast<double>(i + 1));
    }
    const SparseMatrix<double> a = standardize<double>(problem).a;
    ASSERT_EQ(a.start, (std::vector<Index>{0, count, 2 * count}));
    for (Index e = 0; e < 2 * count; ++e) {
      EXPECT_EQ(a.index[e], e % count * spacing);
      EXPECT_EQ(a.value[e], 2 * (e % count + 1));
    }
  }
}

TEST(Standardize, CarriesPointsBothWays) {
  const Problem problem = untidy_problem();
  const Point<double> point = to_point<double>(problem, {{1, 2, 3, 4}, {}, {0, 5, 6}, {}});
  EXPECT_EQ(point.s, (Doubles{5, 7, 2, 3, 4}));
  EXPECT_EQ(point.y, (Doubles{5, 6, 0, -3, 0}));
  const Solution solution = to_solution(problem, point, Claim::solution);
  EXPECT_EQ(doubles(solution.s), (Doubles{8, 5, 7}));
  EXPECT_EQ(doubles(solution.y), (Doubles{0, 5, 6}));
  EXPECT_EQ(doubles(solution.z), (Doubles{0, 0, -3, 0}));
  EXPECT_EQ(to_solution(problem, point, Claim::dual_infeasible).s[0], 7);
}

TEST(Validate, NamesEachFault) {
  const std::pair<std::string, std::function<void(Problem&)>> faults[] = {
      {"row 3", [](Problem& p) { p.a.add(3, 0, 1); }},
      {"variable -1", [](Problem& p) { p.c.add(-1, 1); }},
      {"of b is nan", [](Problem& p) { p.b.add(0, std::nan("")); }},
      {"upper triangle", [](Problem& p) { p.p.add(1, 0, 1); }},
      {"indices", [](Problem& p) { p.a.rows.push_back(0); }},
      {"size -1", [](Problem& p) { p.constraint_cones[1].size = -1; }},
      {"size 4294967296", [](Problem& p) { p.constraint_cones[1].size = Index{1} << 32; }},
      {"rotated", [](Problem& p) { p.variable_cones[0].kind = ConeKind::rotated_second_order; }},
      {"log-det", [](Problem& p) { p.constraint_cones[2].logdet_weight = 1; }},
      {"expected 3", [](Problem& p) { p.variable_cones.emplace_back(ConeKind::exponential, 4); }},
      {"between 0 and 1", [](Problem& p) { p.variable_cones.emplace_back(ConeKind::power, 3); }},
      {"has an exponent", [](Problem& p) { p.variable_cones[1].exponent = 0.5; }},
      {"log-det", [](Problem& p) { p.variable_cones[1].logdet_weight = -1; }},
      {"variable_names", [](Problem& p) { p.variable_names = {"x"}; }},
  };
  EXPECT_NO_THROW(validate(untidy_problem()));
  for (const auto& [phrase, spoil] : faults) {
    Problem problem = untidy_problem();
    spoil(problem);
    try {
      validate(problem);
      ADD_FAILURE() << "accepted: " << phrase;
    } catch (const Error& error) {
      EXPECT_NE(std::string(error.what()).find(phrase), std::string::npos) << error.what();
    }
  }
  EXPECT_NO_THROW(validate(untidy_problem(), {}));
  EXPECT_THROW(validate(untidy_problem(), {{1}, {}, {}, {}}), Error);
}

}  // namespace
}  // namespace symcone
