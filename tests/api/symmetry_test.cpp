// Problems with a planted group of symmetries, and the same with one entry changed.
#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <random>
#include <set>

#include "symcone/solve.hpp"

namespace symcone::test {
namespace {

using Permutation = std::vector<int>;

std::vector<Permutation> generated_group(const std::vector<Permutation>& generators) {
  Permutation identity(generators.front().size());
  std::iota(identity.begin(), identity.end(), 0);
  std::vector<Permutation> group{identity};
  std::set<Permutation> known{identity};
  for (std::size_t next = 0; next < group.size(); ++next) {
    for (const Permutation& g : generators) {
      Permutation product = group[next];
      for (int& point : product) point = g[point];
      if (known.insert(product).second) group.push_back(product);
    }
  }
  return group;
}

int parity(const Permutation& g) {
  int sign = 1;
  for (std::size_t j = 0; j < g.size(); ++j) {
    for (std::size_t i = 0; i < j; ++i) sign *= g[i] > g[j] ? -1 : 1;
  }
  return sign;
}

/// Never trivial. Cycles give complex blocks, and the quaternion group quaternionic ones.
std::vector<Permutation> random_group(int seed, std::mt19937& random) {
  if (seed % 10 == 0) return generated_group({{1, 2, 3, 0, 5, 6, 7, 4}, {4, 7, 6, 5, 2, 1, 0, 3}});
  if (seed % 10 == 1) return generated_group({{1, 2, 3, 4, 0}});
  for (;;) {
    std::vector<Permutation> generators(1 + seed % 2, {0, 1, 2, 3});
    for (Permutation& g : generators) std::ranges::shuffle(g, random);
    std::vector<Permutation> group = generated_group(generators);
    if (group.size() > 2) return group;
  }
}

/// The group acts on a matrix that has an index for each point, a signed one for each point, and
/// two more. Each point also has a block of order 2 and an inequality. The variables are orbits of
/// random columns, x = 0 is strictly feasible, and so is y = e.
class SymmetricProblem {
 public:
  explicit SymmetricProblem(int seed)
      : random_(seed),
        group_(random_group(seed, random_)),
        points_(std::ssize(group_.front())),
        order_(2 * points_ + 2),
        hermitian_(seed % 3 == 0) {
    problem.constraint_cones = {{hermitian_ ? ConeKind::hermitian_psd : ConeKind::psd, order_}};
    if (seed % 7 == 0) problem.constraint_cones[0].logdet_weight = 0.25;
    small_blocks_ = problem.row_count();
    problem.constraint_cones.insert(problem.constraint_cones.end(), points_, {ConeKind::psd, 2});
    inequalities_ = problem.row_count();
    problem.constraint_cones.emplace_back(ConeKind::nonnegative, points_);
    problem.constraint_cones.emplace_back(ConeKind::zero, 1);
    for (Index i = 0; i < order_; ++i) diagonal_.insert(packed_index(i, i));
    for (Index p = 0; p < points_; ++p)
      diagonal_.insert({small_blocks_ + 3 * p, small_blocks_ + 3 * p + 2, inequalities_ + p});
    for (const Index row : diagonal_) problem.b.add(row, 100);
    for (int orbit = 0; orbit < 2; ++orbit) add_orbit(orbit == 0, seed % 5 == 0);
    problem.variable_cones = {{ConeKind::free, variables_}};
  }

  [[nodiscard]] Index group_order() const { return std::ssize(group_); }

  Problem problem;

 private:
  using Column = std::map<Index, int>;

  int small() { return static_cast<int>(random_() % 7) - 3; }

  void add_entry(const Permutation& g, Index i, Index j, bool imaginary, int value,
                 Column& column) const {
    const auto move = [&](Index& index) {
      if (index >= 2 * points_) return;
      if (index >= points_) value *= parity(g);
      index = index / points_ * points_ + g[index % points_];
    };
    move(i);
    move(j);
    if (!imaginary) column[packed_index(i, j)] += value;
    if (imaginary && i != j)
      column[imaginary_index(order_, std::min(i, j), std::max(i, j))] += i < j ? value : -value;
  }

  void add_orbit(bool in_equality, bool quadratic) {
    std::vector<Column> columns(group_.size());
    for (Index e = 0; e < 4 * order_; ++e) {
      const auto i = static_cast<Index>(random_() % order_);
      const Index j = e < order_ ? i : e % order_;
      const int value = small();
      for (std::size_t g = 0; g < group_.size(); ++g)
        add_entry(group_[g], i, j, hermitian_ && e % 3 == 0, value, columns[g]);
    }
    for (Index p = 0; p < points_; ++p) {
      for (int place = 0; place < 4; ++place) {
        const int value = small();
        for (std::size_t g = 0; g < group_.size(); ++g) {
          const Index q = group_[g][p];
          columns[g][place == 3 ? inequalities_ + q : small_blocks_ + 3 * q + place] = value;
        }
      }
    }
    for (const Column& column : columns) {
      for (const auto& [row, value] : column) {
        if (value != 0) problem.a.add(row, variables_, value);
        if (diagonal_.contains(row)) problem.c.add(variables_, value);
      }
      if (in_equality) problem.a.add(inequalities_ + points_, variables_, 1);
      if (quadratic) problem.p.add(variables_, variables_, 0.5);
      ++variables_;
    }
  }

  std::mt19937 random_;
  std::vector<Permutation> group_;
  Index points_;
  Index order_;
  bool hermitian_;
  Index small_blocks_ = 0;  // their first rows
  Index inequalities_ = 0;
  std::set<Index> diagonal_;
  Index variables_ = 0;
};

bool finds(const std::string& symmetry, const Problem& problem, const Options& options) {
  return std::ranges::any_of(analyze(problem, options).details,
                             [&](const std::string& line) { return line.starts_with(symmetry); });
}

Options one_thread() {
  Options options;
  options.threads = 1;
  return options;
}

void expect_same_optimum_without_symmetry(const Problem& problem, Options options, double error) {
  int plans = 0;
  const auto count_plans = [&](const Iteration& iteration) {
    plans += iteration.notes.empty() ? 0 : 1;
    return true;
  };
  const Result reduced = solve(problem, options, {count_plans, {}});
  ASSERT_EQ(reduced.status, Status::optimal);
  EXPECT_EQ(plans, 1);
  EXPECT_EQ(check(problem, reduced.solution, options).status, Status::optimal);
  options.symmetry = false;
  EXPECT_FALSE(finds("Permutation", problem, options) || finds("Sign", problem, options));
  const double plain = solve(problem, options).primal_objective.value_or(NAN).value();
  EXPECT_NEAR(reduced.primal_objective.value_or(NAN).value(), plain, error * (1 + std::abs(plain)));
}

TEST(Symmetry, FindsAPlantedGroupAndKeepsTheOptimum) {
  for (int seed = 0; seed < 120; ++seed) {
    SCOPED_TRACE(seed);
    const SymmetricProblem planted(seed);
    ASSERT_TRUE(finds("Permutation", planted.problem, one_thread()));
    EXPECT_LE(analyze(planted.problem, one_thread()).newton_order, 3);
    expect_same_optimum_without_symmetry(planted.problem, one_thread(), 1e-5);
  }
}

TEST(Symmetry, OneChangedEntryBreaksIt) {
  for (int seed = 0; seed < 120; ++seed) {
    SCOPED_TRACE(seed);
    SymmetricProblem planted(seed);
    MatrixEntries& a = planted.problem.a;
    const std::size_t e = std::mt19937(seed)() % a.rows.size();
    const double change = seed % 2 == 0 ? 0.5 : std::ldexp(a.values[e], -52);  // or its last digit
    a.add(a.rows[e], a.columns[e], change);
    EXPECT_GE(analyze(planted.problem, one_thread()).newton_order, planted.group_order());
    expect_same_optimum_without_symmetry(planted.problem, one_thread(), 1e-5);
  }
}

TEST(Symmetry, CertificatesComeBackInTheUsersTerms) {
  int reduced = 0;  // the others fall to a simpler rule
  for (int seed = 1; seed < 40; ++seed) {
    SCOPED_TRACE(seed);
    if (seed % 5 == 0 || seed % 7 == 0) continue;  // a quadratic or a log-det term
    const Problem planted = SymmetricProblem(seed).problem;
    const Index last = planted.variable_count();

    Problem infeasible = planted;  // ⟨e, s⟩ = ⟨e, b⟩ + cᵀx cannot be negative
    infeasible.constraint_cones.emplace_back(ConeKind::nonnegative, 1);
    infeasible.b.add(planted.row_count(), -1e4);
    for (std::size_t e = 0; e < planted.c.indices.size(); ++e)
      infeasible.a.add(planted.row_count(), planted.c.indices[e], -planted.c.values[e]);

    Problem unbounded = planted;  // along a new variable whose column is e, and a little more
    unbounded.variable_cones = {{ConeKind::free, last + 1}};
    unbounded.c.add(last, -1);
    for (const Index row : planted.b.indices) unbounded.a.add(row, last, 2);
    const Index order = planted.constraint_cones[0].size;
    unbounded.a.add(packed_index(order - 1, order - 1), last, -1);

    for (const auto& [problem, status] : {std::pair(infeasible, Status::primal_infeasible),
                                          std::pair(unbounded, Status::dual_infeasible)}) {
      reduced += finds("Permutation", problem, one_thread()) ? 1 : 0;
      const Result result = solve(problem, one_thread());
      EXPECT_EQ(result.status, status);
      EXPECT_EQ(check(problem, result.solution).status, status);
    }
  }
  EXPECT_GE(reduced, 50);
}

TEST(Symmetry, SignsSplitABlock) {
  for (const ConeKind kind : {ConeKind::psd, ConeKind::hermitian_psd}) {
    // The least of t⁸ − 4t² over the moments of t, of which the odd ones can be negated.
    constexpr Index order = 5;
    Problem problem;
    problem.constraint_cones = {{kind, order}};
    problem.variable_cones = {{ConeKind::free, kind == ConeKind::psd ? 8 : 9}};
    problem.b.add(0, 1);
    for (Index j = 1; j < order; ++j) {
      for (Index i = 0; i <= j; ++i) problem.a.add(packed_index(i, j), i + j - 1, 1);
      if (kind == ConeKind::hermitian_psd) problem.a.add(imaginary_index(order, 0, j), 8, 1);
    }
    problem.c.add(1, -4);
    problem.c.add(7, 1);
    EXPECT_TRUE(finds("Sign", problem, one_thread()));
    EXPECT_EQ(analyze(problem, one_thread()).newton_order, 4);
    EXPECT_NEAR(solve(problem, one_thread()).primal_objective.value_or(NAN).value(), -3, 1e-5);
    problem.c.add(0, 1e-300);
    EXPECT_EQ(analyze(problem, one_thread()).newton_order, 8);
  }
}

#ifdef SYMCONE_HAS_MPFR
TEST(Symmetry, WorksInEveryPrecisionAndSeesEveryDigit) {
  for (const auto& [precision, tolerance] : {std::pair("dd", "1e-20"), std::pair("256", "1e-40")}) {
    Options options = one_thread();
    options.set("precision", precision);
    options.set("tol", tolerance);
    for (const int seed : {1, 2, 3, 10}) {
      SCOPED_TRACE(seed);
      Problem problem = SymmetricProblem(seed).problem;
      ASSERT_TRUE(finds("Permutation", problem, options));
      expect_same_optimum_without_symmetry(problem, options, 1e-14);
      problem.a.add(problem.a.rows[0], problem.a.columns[0], 1e-25);
      EXPECT_FALSE(finds("Permutation", problem, options));
    }
  }
}
#endif

}  // namespace
}  // namespace symcone::test
