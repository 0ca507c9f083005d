// Whole solves of problems without an interior, and of many tiny blocks.
#include <gtest/gtest.h>

#include <map>
#include <random>
#include <set>

#include "symcone/solve.hpp"

namespace symcone::test {
namespace {

/// A result, and every note of its log.
struct Logged {
  explicit Logged(const Problem& problem, Options options = {}) {
    options.threads = 1;
    const auto keep = [&](const Iteration& iteration) {
      for (const std::string& note : iteration.notes) log += note + '\n';
      return true;
    };
    result = solve(problem, options, {keep, {}});
  }
  [[nodiscard]] bool says(const std::string& text) const { return log.find(text) != log.npos; }
  [[nodiscard]] bool took_one_attempt() const { return !says("starting") && !says("precision"); }
  [[nodiscard]] double objective() const { return result.primal_objective.value_or(NAN).value(); }

  Result result;
  std::string log;
};

void add_outer_product(const std::vector<std::pair<Index, int>>& u, Index variable,
                       Problem& problem) {
  for (const auto& [i, left] : u) {
    for (const auto& [j, right] : u) {
      if (i <= j) problem.a.add(packed_index(i, j), variable, left * right);
    }
  }
}

/// The relaxation of choosing one of three in each group: Y₀₀ = 1, Yᵢᵢ = Y₀ᵢ, and a single
/// constraint of rank `groups` that says that each group sums to 1.
Problem assignment_relaxation(Index groups, int seed, double& optimum) {
  const Index n = 1 + 3 * groups;
  Problem problem;
  problem.constraint_cones = {{ConeKind::psd, n}};
  problem.variable_cones = {{ConeKind::free, n + 1}};
  problem.a.add(0, 0, 1);
  problem.c.add(0, 1);
  std::mt19937 random(seed);
  optimum = 0;
  for (Index first = 1; first < n; first += 3) {
    add_outer_product({{0, -1}, {first, 1}, {first + 1, 1}, {first + 2, 1}}, n, problem);
    const auto least = static_cast<double>(random() % 5);
    optimum -= least;
    for (Index i = first; i < first + 3; ++i) {
      problem.a.add(packed_index(i, i), i, 2);
      problem.a.add(packed_index(0, i), i, -1);
      problem.b.add(packed_index(i, i),
                    i == first ? least : least + 1 + static_cast<double>(random() % 9));
    }
  }
  return problem;
}

TEST(Faces, OfAnyRankAreReduced) {
  for (const Index groups : {2, 5, 12}) {
    double optimum = 0;
    const Logged solved(assignment_relaxation(groups, 3, optimum));
    EXPECT_TRUE(solved.says("multiplier by " + std::to_string(groups) + " rows")) << solved.log;
    EXPECT_EQ(solved.result.status, Status::optimal);
    EXPECT_NEAR(solved.objective(), optimum, 1e-5);
  }
}

TEST(Faces, AnIndefiniteMatrixIsNone) {
  double optimum = 0;
  Problem problem = assignment_relaxation(4, 3, optimum);
  problem.a.add(0, problem.variable_count() - 1, -1e-9);
  EXPECT_FALSE(Logged(problem).says("face"));
}

/// The second-order moment relaxation of Rosenbrock's function Σ 100 (tᵢ₊₁ − tᵢ²)² + (1 − tᵢ)². The
/// last tᵢ has no fourth power, so the dual has no interior.
Problem rosenbrock_relaxation(int n) {
  using Monomial = std::multiset<int>;
  std::vector<Monomial> basis{{}};
  for (int i = 0; i < n; ++i) {
    for (int j = -1; j <= i; ++j) basis.push_back(j < 0 ? Monomial{i} : Monomial{i, j});
  }
  Problem problem;
  std::map<Monomial, Index> moment;
  problem.b.add(0, 1);
  for (Index j = 1; j < std::ssize(basis); ++j) {
    for (Index i = 0; i <= j; ++i) {
      Monomial product = basis[i];
      product.insert(basis[j].begin(), basis[j].end());
      problem.a.add(packed_index(i, j), moment.emplace(product, moment.size()).first->second, 1);
    }
  }
  for (int i = 0; i + 1 < n; ++i) {
    const std::map<Monomial, int> terms{
        {{i + 1, i + 1}, 100}, {{i, i, i + 1}, -200}, {{i, i, i, i}, 100}, {{i}, -2}, {{i, i}, 1}};
    for (const auto& [monomial, coefficient] : terms)
      problem.c.add(moment.at(monomial), coefficient);
  }
  problem.constraint_cones = {{ConeKind::psd, std::ssize(basis)}};
  problem.variable_cones = {{ConeKind::free, std::ssize(moment)}};
  return problem;
}

TEST(Faces, AMomentProblemIsSolvedInTheEmbeddingAndInDouble) {
  const Logged solved(rosenbrock_relaxation(7));
  EXPECT_TRUE(solved.says("direction, in the self-dual embedding")) << solved.log;
  EXPECT_EQ(solved.result.precision, "double") << solved.log;
  EXPECT_EQ(solved.result.advice, "");
  EXPECT_EQ(solved.result.method.formulation, "embedding");
  EXPECT_EQ(solved.result.status, Status::optimal);
  EXPECT_NEAR(solved.objective(), -6, 1e-4);
}

/// Many small moment matrices Y, each with Y₀₀ tied to that of the first, which is 1.
TEST(Faces, CopiesOfAMomentDoNotMakeTheSchurComplementDense) {
  constexpr Index copies = 900;
  Problem problem;
  problem.constraint_cones.assign(copies + 1, {ConeKind::psd, 2});
  problem.variable_cones = {{ConeKind::free, copies + 1}};
  problem.a.add(0, copies, 1);
  problem.c.add(copies, 1);
  double optimum = 0;
  for (Index k = 0; k <= copies; ++k) {
    const double t = 1 + static_cast<double>(k) / copies;
    optimum += t * t;  // the least of Y₁₁ + 2tY₀₁ is −t²
    problem.b.add(3 * k + 2, 1);
    problem.b.add(3 * k + 1, t);
    if (k > 0) {
      problem.a.add(0, k - 1, 1);
      problem.a.add(3 * k, k - 1, -1);
    }
  }
  Options options;
  options.symmetry = false;
  const Logged solved(problem, options);
  EXPECT_TRUE(solved.says("dual form")) << solved.log;
  EXPECT_NEAR(solved.objective(), optimum, 1e-3);
}

/// The sum of the largest eigenvalues of many matrices with one off-diagonal entry.
TEST(TinyBlocks, AreSolvedTogether) {
  for (const Cone& cone : {Cone(ConeKind::psd, 2), Cone(ConeKind::hermitian_psd, 2),
                           Cone(ConeKind::psd, 3), Cone(ConeKind::psd, 4)}) {
    constexpr Index count = 300;
    Problem problem;
    problem.variable_cones = {{ConeKind::free, count}};
    problem.constraint_cones.assign(count, cone);
    const bool complex = cone.kind == ConeKind::hermitian_psd;
    double optimum = 0;
    for (Index k = 0; k < count; ++k) {
      const Index first = k * cone.dimension();
      const double entry = 1 + static_cast<double>(k) / count;
      problem.c.add(k, 1);
      for (Index i = 0; i < cone.size; ++i) problem.a.add(first + packed_index(i, i), k, 1);
      for (Index i = 1; i < cone.size; ++i)
        problem.b.add(first + packed_index(0, i), static_cast<double>(i) * entry);
      if (complex) problem.b.add(first + imaginary_index(2, 0, 1), 2 * entry);
      const Index squares =
          (cone.size - 1) * cone.size * (2 * cone.size - 1) / 6 + (complex ? 4 : 0);
      optimum += entry * std::sqrt(squares);
    }
    Options options;
    options.symmetry = false;  // which would diagonalise them
    const Logged solved(problem, options);
    EXPECT_EQ(solved.says("second-order cones"), cone.size == 2);
    EXPECT_TRUE(solved.took_one_attempt()) << solved.log;
    EXPECT_NEAR(solved.objective(), optimum, 1e-6 * optimum);
  }
}

}  // namespace
}  // namespace symcone::test
