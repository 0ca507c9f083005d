#include "symcone/conflict.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>

namespace symcone {
namespace {

constexpr Index variables = 4;

/// Random inequalities, two equalities and x ≥ 0, of which only the listed constraints stay.
Problem crowded(int seed, const std::vector<ConflictMember>* kept = nullptr) {
  std::mt19937 random(seed);
  std::uniform_real_distribution<double> uniform(-1, 1);
  const auto cone = [&](bool of_variables, Index i, ConeKind kind) {
    const auto is_it = [&](const auto& m) {
      return m.of_variables == of_variables && m.first == i;
    };
    return Cone(kept == nullptr || std::ranges::any_of(*kept, is_it) ? kind : ConeKind::free, 1);
  };
  Problem problem;
  for (Index k = 0; k < variables; ++k) {
    problem.variable_cones.push_back(cone(true, k, ConeKind::nonnegative));
  }
  for (Index i = 0; i < 60; ++i) {
    problem.constraint_cones.push_back(
        cone(false, i, i < 2 ? ConeKind::zero : ConeKind::nonnegative));
    for (Index k = 0; k < variables; ++k) problem.a.add(i, k, uniform(random));
    problem.b.add(i, uniform(random));
  }
  return problem;
}

Conflict conflict_of(const Problem& problem, const Callbacks& callbacks = {}) {
  return find_conflict(problem, solve(problem).solution, {}, callbacks);
}

TEST(Conflict, IsInfeasibleAndNeedsEachMember) {
  for (int seed = 0; seed < 8; ++seed) {
    SCOPED_TRACE(seed);
    const auto [members, irreducible] = conflict_of(crowded(seed));
    EXPECT_TRUE(irreducible);
    EXPECT_LE(members.size(), variables + 1);  // by Helly's theorem
    EXPECT_EQ(solve(crowded(seed, &members)).status, Status::primal_infeasible);
    for (std::size_t k = 0; k < members.size(); ++k) {
      std::vector<ConflictMember> fewer = members;
      fewer.erase(fewer.begin() + k);
      EXPECT_EQ(solve(crowded(seed, &fewer)).status, Status::optimal);
    }
  }
}

TEST(Conflict, NamesWholeCones) {
  // |x₀| ≤ 1, |x₁| ≤ 1, x₀ ≥ −5 and [x₁, 2; 2, x₁] ⪰ 0.
  Problem problem;
  problem.variable_cones = {{ConeKind::free, 2}};
  problem.constraint_cones = {{ConeKind::second_order, 2},
                              {ConeKind::second_order, 2},
                              {ConeKind::nonnegative, 1},
                              {ConeKind::psd, 2}};
  problem.a = {{1, 3, 4, 5, 7}, {0, 1, 0, 1, 1}, {1, 1, 1, 1, 1}};
  problem.b = {{0, 2, 4, 6}, {1, 1, 5, 2}};
  const Conflict conflict = conflict_of(problem);
  ASSERT_EQ(conflict.members.size(), 2);
  EXPECT_EQ(conflict.members[0].name, "block 2 (second_order, rows 2 to 3)");
  EXPECT_EQ(conflict.members[1].name, "block 4 (psd, rows 5 to 7)");
  EXPECT_EQ(conflict.members[1].count, 3);
}

TEST(Conflict, StaysTrueWhenTheSearchIsStopped) {
  const auto [members, irreducible] =
      conflict_of(crowded(0), {[](const Iteration&) { return false; }, {}});
  EXPECT_FALSE(irreducible);
  EXPECT_EQ(solve(crowded(0, &members)).status, Status::primal_infeasible);
}

TEST(Conflict, NeedsACertificate) {
  const std::vector<ConflictMember> none;
  EXPECT_THROW(conflict_of(crowded(0, &none)), Error);
}

}  // namespace
}  // namespace symcone
