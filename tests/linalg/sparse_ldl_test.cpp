#include "linalg/sparse_ldl.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <csignal>
#include <cstdlib>
#include <limits>
#include <random>
#include <utility>

#include "base/parallel.hpp"
#include "base/real.hpp"
#include "linalg/sparse/ordering.hpp"
#include "linalg/sparse/schedule.hpp"

namespace symcone {
namespace {

using Edges = std::vector<std::pair<Index, Index>>;

SparsePattern pattern_of(Index n, const Edges& edges) {
  std::vector<std::vector<Index>> columns(n);
  for (const auto& [i, j] : edges) columns[std::min(i, j)].push_back(std::max(i, j));
  SparsePattern lower;
  lower.rows = n;
  for (Index j = 0; j < n; ++j) {
    columns[j].push_back(j);
    std::sort(columns[j].begin(), columns[j].end());
    std::unique_copy(columns[j].begin(), columns[j].end(), std::back_inserter(lower.index));
    lower.start.push_back(std::ssize(lower.index));
  }
  return lower;
}

/// Each vertex has `degree` random neighbours among the next `reach`.
SparsePattern random_band(Index n, Index degree, Index reach) {
  std::mt19937_64 random(n);
  Edges edges;
  for (Index k = 0; k < n * degree; ++k) {
    edges.emplace_back(k % n, std::min<Index>(n - 1, k % n + random() % reach));
  }
  return pattern_of(n, edges);
}

SparsePattern grid(Index side, Index layers) {
  const Index n = side * side * layers;
  Edges edges;
  for (Index i = 0; i < n; ++i) {
    if (i % side > 0) edges.emplace_back(i, i - 1);
    if (i / side % side > 0) edges.emplace_back(i, i - side);
    if (i >= side * side) edges.emplace_back(i, i - side * side);
  }
  return pattern_of(n, edges);
}

/// A diagonal block, each of whose columns has `degree` random entries in a second diagonal block.
SparsePattern saddle(Index variables, Index rows, Index degree) {
  std::mt19937_64 random(variables);
  Edges edges;
  for (Index k = 0; k < variables * degree; ++k) {
    edges.emplace_back(k % variables, variables + random() % rows);
  }
  return pattern_of(variables + rows, edges);
}

SparsePattern clique(Index n) {
  Edges edges;
  for (Index i = 0; i < n; ++i) {
    for (Index j = 0; j < i; ++j) edges.emplace_back(i, j);
  }
  return pattern_of(n, edges);
}

/// Random signs. Each sign's block is diagonally dominant, and the coupling is arbitrary.
struct QuasiDefinite {
  QuasiDefinite(SparsePattern pattern, unsigned seed)
      : lower(std::move(pattern)),
        n(lower.cols()),
        values(lower.nonzeros()),
        least(n, 1e-12),
        replacement(n, 1e-6) {
    std::mt19937_64 random(seed);
    std::uniform_real_distribution<double> uniform(-1, 1);
    for (Index j = 0; j < n; ++j) {
      sign.push_back(uniform(random) < 0.2 ? 1 : -1);
      right_side.push_back(uniform(random));
    }
    std::vector<double> diagonal(n, 1);
    for_each_entry(lower, [&](Row i, Row j, Index p) {
      values[p] = uniform(random);
      if (sign[i] != sign[j]) return;
      diagonal[i] += std::abs(values[p]);
      diagonal[j] += std::abs(values[p]);
    });
    for (Index j = 0; j < n; ++j) values[lower.start[j]] = sign[j] * diagonal[j];
  }

  [[nodiscard]] PivotRule<double> rule() const { return {sign, least, replacement}; }

  [[nodiscard]] std::vector<double> solve_with(SparseLdl<double>& ldl, Index replaced = 0) const {
    EXPECT_EQ(ldl.factor(values, rule()), replaced);
    std::vector<double> x = right_side;
    ldl.solve(x);
    return x;
  }

  /// The 1-norm, so that a NaN is not lost.
  template <class Real>
  [[nodiscard]] Real mean_residual(const std::vector<Real>& x) const {
    std::vector<Real> residual(right_side.begin(), right_side.end());
    for_each_entry(lower, [&](Row i, Row j, Index p) {
      residual[i] -= values[p] * x[j];
      if (i != j) residual[j] -= values[p] * x[i];
    });
    Real sum(0);
    for (const Real& entry : residual) sum += abs(entry);
    return sum / static_cast<double>(n);
  }

  SparsePattern lower;
  Index n;
  std::vector<double> values;
  std::vector<std::int8_t> sign;
  std::vector<double> least;
  std::vector<double> replacement;
  std::vector<double> right_side;
};

/// Plain Gaussian elimination on the full matrix, in a given order and with the same pivot rule.
struct DenseReference {
  DenseReference(const QuasiDefinite& system, const std::vector<Index>& order)
      : x(system.right_side) {
    const Index n = system.n;
    std::vector<std::vector<double>> a(n, std::vector<double>(n));
    for_each_entry(system.lower,
                   [&](Row i, Row j, Index p) { a[i][j] = a[j][i] = system.values[p]; });
    for (Index k = 0; k < n; ++k) {
      const Index p = order[k];
      if (!(system.sign[p] * a[p][p] > system.least[p])) {
        a[p][p] = system.sign[p] * system.replacement[p];
        ++replaced;
      }
      std::vector<Row>& column = structure.emplace_back();
      for (Index i = k + 1; i < n; ++i) {
        if (a[order[i]][p] != 0) column.push_back(static_cast<Row>(i));
      }
      for (const Row i : column) {
        const double factor = a[order[i]][p] / a[p][p];
        for (const Row j : column) a[order[i]][order[j]] -= factor * a[p][order[j]];
        x[order[i]] -= factor * x[p];
      }
    }
    for (Index k = n - 1; k >= 0; --k) {
      const Index p = order[k];
      for (const Row j : structure[k]) x[p] -= a[p][order[j]] * x[order[j]];
      x[p] /= a[p][p];
    }
  }

  std::vector<double> x;
  std::vector<std::vector<Row>> structure;  // per column of L, its rows below the diagonal
  Index replaced = 0;
};

std::vector<SparsePattern> small_patterns() {
  std::vector<SparsePattern> patterns{pattern_of(0, {}), pattern_of(7, {}),  grid(12, 1),
                                      grid(6, 6),        saddle(150, 60, 2), saddle(150, 50, 15)};
  for (Index n = 1; n <= 13; ++n) patterns.push_back(clique(n));
  for (Index n = 20; n <= 160; n += 20) {
    patterns.push_back(random_band(n, 1, 4));
    patterns.push_back(random_band(n + 1, 3, n));
  }
  return patterns;
}

void expect_near(const std::vector<double>& x, const std::vector<double>& reference) {
  for (std::size_t i = 0; i < x.size(); ++i) {
    ASSERT_NEAR(x[i], reference[i], 1e-11 * (1 + std::abs(reference[i]))) << i << "/" << x.size();
  }
}

TEST(SparseLdl, AnalysisHasTheStructureOfDenseElimination) {
  for (const SparsePattern& lower : small_patterns()) {
    const LdlAnalysis analysis = analyze_ldl(lower);
    const DenseReference reference(QuasiDefinite(lower, 1), analysis.order);
    const Supernodes& supernodes = *analysis.supernodes;
    const Lists<Row> rows = rows_below(lower, supernodes);
    for (Row s = 0; s < supernodes.size(); ++s) {
      EXPECT_EQ(std::vector<Row>(rows[s].begin(), rows[s].end()),
                reference.structure[supernodes.first[s + 1] - 1]);
    }
    double nonzeros = 0;
    for (const auto& column : reference.structure) nonzeros += 1 + column.size();
    EXPECT_EQ(analysis.factor_nonzeros, nonzeros);
    EXPECT_GE(analysis.stored_numbers, nonzeros);
  }
}

TEST(SparseLdl, SolvesAsDenseEliminationDoes) {
  for (const SparsePattern& lower : small_patterns()) {
    const LdlAnalysis analysis = analyze_ldl(lower);
    SparseLdl<double> ldl(lower, analysis);
    for (const unsigned seed : {1, 2}) {
      const QuasiDefinite system(lower, seed);
      expect_near(system.solve_with(ldl), DenseReference(system, analysis.order).x);
    }
  }
}

TEST(SparseLdl, ReplacesSmallWrongAndNanPivots) {
  QuasiDefinite system(grid(5, 5), 3);
  for (Index j = 0; j < system.n; j += 4) {
    double& diagonal = system.values[system.lower.start[j]];
    if (j % 3 == 0) diagonal = std::numeric_limits<double>::quiet_NaN();
    if (j % 3 == 1) diagonal *= -100;
    if (j % 3 == 2) system.least[j] = 1000;
    system.replacement[j] = 10.0 + static_cast<double>(j);
  }
  const LdlAnalysis analysis = analyze_ldl(system.lower);
  const DenseReference reference(system, analysis.order);
  ASSERT_EQ(reference.replaced, (system.n + 3) / 4);
  SparseLdl<double> ldl(system.lower, analysis);
  expect_near(system.solve_with(ldl, reference.replaced), reference.x);
}

TEST(SparseLdl, LargeSystemsAreSolvedRepeatablyWithAnyThreads) {
  for (const SparsePattern& lower : {grid(110, 1), grid(17, 17), clique(610), saddle(900, 420, 40),
                                     saddle(20000, 30, 2), random_band(20000, 2, 6)}) {
    const QuasiDefinite system(lower, 4);
    const LdlAnalysis analysis = analyze_ldl(lower);
    for (const int threads : {1, 2, 3}) {
      const ThreadScope scope(threads);
      SparseLdl<double> ldl(lower, analysis);
      const std::vector<double> x = system.solve_with(ldl);
      EXPECT_LT(system.mean_residual(x), 1e-13) << system.n << " with " << threads;
      EXPECT_TRUE(x == system.solve_with(ldl));
      const ThreadScope changed(4 - threads);
      EXPECT_LT(system.mean_residual(system.solve_with(ldl)), 1e-13);
    }
  }
}

#ifdef SYMCONE_HAS_MPFR
template <class Real>
void expect_full_accuracy(const SparsePattern& lower) {
  const QuasiDefinite system(lower, 5);
  const auto widened = [](const std::vector<double>& v) {
    return std::vector<Real>(v.begin(), v.end());
  };
  const std::vector<Real> values = widened(system.values);
  const std::vector<Real> least = widened(system.least);
  SparseLdl<Real> ldl(lower, analyze_ldl(lower));
  EXPECT_EQ(ldl.factor(values, {system.sign, least, least}), 0);
  std::vector<Real> x = widened(system.right_side);
  ldl.solve(x);
  EXPECT_TRUE(system.mean_residual(x) < 1000 * epsilon<Real>());
}

TEST(SparseLdl, WideScalarsGetTheirOwnAccuracy) {
  const ThreadScope scope(2);
  for (const SparsePattern& lower : {grid(7, 7), saddle(150, 50, 15)}) {
    expect_full_accuracy<DoubleDouble>(lower);
    expect_full_accuracy<BigFloat>(lower);
  }
}
#endif

TEST(SparseLdl, ScheduleHasIndependentSubtreesAndCoversEverySupernode) {
  const LdlAnalysis analysis = analyze_ldl(grid(40, 1));
  const Supernodes& supernodes = *analysis.supernodes;
  const Schedule schedule =
      make_schedule(supernodes, 4, [&] { return std::vector<double>(supernodes.size(), 1e4); });
  EXPECT_GE(schedule.subtrees.size(), 4);
  std::vector<Row> subtree_end(supernodes.size(), 0);
  std::vector<int> visits(supernodes.size(), 0);
  for (const Stretch stretch : schedule.subtrees) {
    for (Row s = stretch.first; s < stretch.end; ++s) {
      subtree_end[s] = stretch.end;
      ++visits[s];
    }
  }
  for (const Stretch stretch : schedule.top) {
    for (Row s = stretch.first; s < stretch.end; ++s) ++visits[s];
  }
  for (Row s = 0; s < supernodes.size(); ++s) {
    EXPECT_EQ(visits[s], 1);
    const Row parent = supernodes.parent[s];
    EXPECT_TRUE(parent == no_row || subtree_end[parent] == 0 ||
                subtree_end[parent] == subtree_end[s]);
  }
}

TEST(SparseLdl, MinimumDegreePutsADenseRowLast) {
  Edges star;
  for (Index i = 1; i < 500; ++i) star.emplace_back(0, i);
  EXPECT_EQ(minimum_degree_order(pattern_of(500, star)).back(), 0);
}

TEST(SparseLdl, MetisIsChosenOnlyWhereItPays) {
  EXPECT_EQ(analyze_ldl(grid(25, 25)).ordering, "METIS");
  EXPECT_EQ(analyze_ldl(grid(60, 1)).ordering, "AMD");
}

TEST(SparseLdl, MetisIsRepeatableAndLeavesTheProcessAsItWas) {
  const Graph graph = graph_of(grid(8, 8));
  std::srand(5);
  const int expected_draw = std::rand();
  std::srand(5);
  struct sigaction handler {};
  struct sigaction original {};
  handler.sa_sigaction = [](int, siginfo_t*, void*) {};
  handler.sa_flags = SA_SIGINFO;
  sigaction(SIGTERM, &handler, &original);

  const auto order = nested_dissection_order(graph);
  sigaction(SIGTERM, &original, &handler);
  EXPECT_NE(handler.sa_flags & SA_SIGINFO, 0);
  EXPECT_EQ(std::rand(), expected_draw);
  ASSERT_TRUE(order.has_value());
  const ThreadScope scope(2);
  parallel_for(4, least_parallel_work, [&](Index /*task*/, int /*worker*/) {
    EXPECT_TRUE(nested_dissection_order(graph) == order);
  });
}

}  // namespace
}  // namespace symcone
