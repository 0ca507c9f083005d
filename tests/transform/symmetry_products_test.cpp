// One product through a fibre, against plain products until nothing changes.
#include <gtest/gtest.h>

#include "transform/symmetry/products.hpp"

namespace symcone::symmetry {
namespace {

/// Splits the classes where the product differs, and returns their number.
Label split(Matrix<Label>& labels, const Matrix<double>& product) {
  Classes classes;
  for (Index j = 0; j < labels.cols(); ++j) {
    for (Index i = 0; i < labels.rows(); ++i) {
      const auto entry = static_cast<Key>(static_cast<std::int64_t>(product(i, j)));
      labels(i, j) = classes.label(key_of_label(labels(i, j), 1) + mix(2) * entry);
    }
  }
  return classes.count();
}

/// A path with a fixed middle. The mirror image of each edge has the given sign.
Matrix<Label> mirrored_path(Index n, int sign) {
  Matrix<Label> labels(n, n);
  for (Index i = 0; i < n; ++i) {
    labels(i, i) = static_cast<Label>(1 + std::min(i, n - 1 - i));
    if (i + 1 == n) break;
    const auto edge = static_cast<Label>(n + std::min(i, n - 2 - i));
    labels(i, i + 1) = labels(i + 1, i) = 2 * i < n - 1 ? edge : sign * edge;
  }
  return labels;
}

TEST(SymmetryProducts, OneThroughAFibreFindsTheOrbitsOfAMirror) {
  constexpr Index n = 41;
  for (const int sign : {1, -1}) {
    Matrix<Label> plain = mirrored_path(n, sign);
    Key rounds = 0;
    for (Label before = -1, after = 0; after > before; ++rounds) {
      before = std::exchange(after, split(plain, random_product(plain, mix(rounds))));
    }
    EXPECT_GT(rounds, 4);

    Matrix<Label> quick = mirrored_path(n, sign);
    EXPECT_EQ(split(quick, product_through_a_fibre(quick, mix(7))), (n * n + 1) / 2);
    for (Index k = 0; k < n * n; ++k) {
      ASSERT_EQ(std::abs(quick(k % n, k / n)), std::abs(plain(k % n, k / n)));
    }
  }
}

}  // namespace
}  // namespace symcone::symmetry
