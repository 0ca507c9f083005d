// The kernels on a chordal pattern, against dense matrices.
#include <gtest/gtest.h>

#include <random>

#include "chordal/completion.hpp"
#include "chordal/inverse_product.hpp"
#include "chordal/packing.hpp"
#include "chordal/structure.hpp"
#include "linalg/sparse_ldl.hpp"

namespace symcone {
namespace {

using Dense = Matrix<double>;
using Entries = std::vector<double>;

Dense operator*(const Dense& a, const Dense& b) {
  Dense c(a.rows(), b.cols());
  for (Index j = 0; j < b.cols(); ++j) {
    for (Index k = 0; k < a.cols(); ++k) {
      for (Index i = 0; i < a.rows(); ++i) c(i, j) += a(i, k) * b(k, j);
    }
  }
  return c;
}

Dense inverse(Dense a) {
  EXPECT_TRUE(cholesky(a.view()));
  cholesky_inverse<double>(a, a.view());
  return a;
}

/// A random graph, at times disconnected, with cliques merged by a cost that the seed varies.
class Chordal : public testing::TestWithParam<int> {
 protected:
  static constexpr Index n = 40;

  std::vector<Index> random_rows() {
    std::vector<Index> rows;
    for (int e = 0; e < 25 + 12 * GetParam(); ++e) {
      rows.push_back(packed_index(Index(random() % n), Index(random() % n)));
    }
    return rows;
  }

  CliqueTree make_tree() const {
    const SparsePattern lower = lower_pattern(n, {data});
    const double overhead = 300 * (GetParam() % 3);
    return {lower, merge_cliques(maximal_cliques(lower, minimum_degree_order(lower)),
                                 [&](const CliqueShape& shape) {
                                   return overhead + std::pow(shape.width + shape.separator, 3);
                                 })};
  }

  Entries random_entries(double diagonal) {
    Entries entries(tree.entries());
    std::uniform_real_distribution<double> uniform(-1, 1);
    tree.for_each_entry(
        [&](Index e, Row i, Row j) { entries[e] = uniform(random) + (i == j ? diagonal : 0); });
    return entries;
  }

  Dense dense(const Entries& entries) const {
    Dense a(n, n);
    tree.for_each_entry([&](Index e, Row i, Row j) { a(i, j) = a(j, i) = entries[e]; });
    return a;
  }

  void expect_on_pattern(Halves<const double> found, const Dense& expected) const {
    tree.for_each_entry([&](Index e, Row i, Row j) {
      EXPECT_NEAR(found.lower[e], expected(i, j), 1e-11) << i << ' ' << j;
      EXPECT_NEAR(found.upper[e], expected(j, i), 1e-11) << j << ' ' << i;
    });
  }

  std::mt19937_64 random{static_cast<std::uint64_t>(GetParam())};
  std::vector<Index> data = random_rows();
  CliqueTree tree = make_tree();
};

TEST_P(Chordal, TheTreeCoversTheDataAndEachSeparatorLiesInItsParent) {
  const std::vector<Index> packed = packed_rows(tree, false);
  for (const Index row : data) EXPECT_EQ(packed.at(pattern_row(tree, row)), row);
  EXPECT_GT(tree.cliques(), 1);
  for (Row k = 0; k < tree.cliques(); ++k) {
    for (const Row v : tree.separator(k)) EXPECT_GE(tree.place(tree.parent(k), v), 0);
    for (Index j = 0; j < tree.height(k); ++j) {
      for (Index i = j; i < tree.height(k); ++i) {
        EXPECT_EQ(tree.clique_entry(k, i, j), tree.entry(tree.member(k, i), tree.member(k, j)));
      }
    }
  }
}

TEST_P(Chordal, TheCompletionKeepsTheEntriesAndItsInverseIsZeroElsewhere) {
  const Entries y = random_entries(9);
  const Dense whole = complete(tree, y);
  expect_on_pattern({y.data(), y.data()}, whole);
  const Entries factor = completion_factor(tree, y);
  Dense c(n, n);
  Dense c_transposed(n, n);
  tree.for_each_entry([&](Index e, Row i, Row j) { c(i, j) = c_transposed(j, i) = factor[e]; });
  const Dense expected = inverse(whole);
  const Dense found = c * c_transposed;
  for (Row j = 0; j < n; ++j) {
    for (Row i = 0; i < n; ++i) {
      EXPECT_NEAR(found(i, j), expected(i, j), 1e-12);
      if (tree.entry(i, j) < 0) {
        EXPECT_NEAR(expected(i, j), 0, 1e-12);
      }
    }
  }
}

TEST_P(Chordal, SolvesAndProductsOfInversesMatchDenseOnes) {
  const Entries s = random_entries(9);
  const Entries y = random_entries(9);
  const Entries v = random_entries(0);
  ChordalFactor<double> slack(tree);
  ChordalFactor<double> multiplier(tree);
  ASSERT_TRUE(slack.factor(s.data()));
  ASSERT_TRUE(multiplier.factor_completion(y.data()));
  const Dense big_z = inverse(dense(s));
  const Dense big_y = complete(tree, y);
  const Dense big_v = dense(v);
  Entries z(s.size());
  slack.invert(z.data());
  expect_on_pattern({z.data(), z.data()}, big_z);

  Dense rows(3, n);
  rows(0, 4) = rows(1, n / 2) = rows(2, 6) = rows(2, n - 1) = 1;
  const Dense expected = rows * big_y;
  const std::vector<StripEntry<double>> ones{{0, 4, 1}, {1, n / 2, 1}, {2, 6, 1}, {2, n - 1, 1}};
  multiplier.solve_rows(ones, 4, rows.view());
  Entries x(n);
  x[5] = 1;
  slack.solve_half(Op::plain, x.data());
  slack.solve_half(Op::adjoint, x.data());
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i < 3 && j >= 4; ++i) EXPECT_NEAR(rows(i, j), expected(i, j), 1e-12);
    EXPECT_NEAR(x[j], big_z(j, 5), 1e-12);
  }

  const Inverse<double> of_y{multiplier, y.data()};
  const Inverse<double> of_z{slack, z.data()};
  std::vector<InverseProduct<double>> products(3, InverseProduct<double>(tree));
  const auto yz = products[0].of_two(of_y, v.data(), of_z);
  const auto zz = products[1].of_two(of_z, v.data(), of_z);
  expect_on_pattern(yz.value, big_y * big_v * big_z);
  expect_on_pattern(products[2].of_three(of_y, yz, of_z, zz, of_z),
                    big_y * big_v * big_z * big_v * big_z);
  expect_on_pattern(products[2].of_three(of_z, yz.transposed(), of_y, yz, of_z),
                    big_z * big_v * big_y * big_v * big_z);
}

TEST_P(Chordal, ShiftsBoundTheLeastEigenvalueFromAbove) {
  const Entries entries = random_entries(0);
  const auto least = [](Dense a) {
    std::vector<double> values(a.rows());
    EXPECT_TRUE(hermitian_eigen(a.view(), std::span(values), false));
    return values.front();
  };
  double of_cliques = 0;
  for (Row k = 0; k < tree.cliques(); ++k) {
    Dense clique(tree.height(k), tree.height(k));
    gather_reversed(tree, k, entries.data(), clique.view());
    of_cliques = std::min(of_cliques, least(clique));
  }
  for (const double ratio : {definite_shift<double>(tree, entries) / -least(dense(entries)),
                             completion_shift<double>(tree, entries) / -of_cliques}) {
    EXPECT_GE(ratio, 1);
    EXPECT_LE(ratio, 1.2);
  }
  EXPECT_GT(least(complete(tree, entries)), 0);
  EXPECT_EQ(definite_shift<double>(tree, random_entries(9)), 0);
}

INSTANTIATE_TEST_SUITE_P(Seeds, Chordal, testing::Range(0, 7));

}  // namespace
}  // namespace symcone
