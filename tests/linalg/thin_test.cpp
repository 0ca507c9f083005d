// The kernels for thin matrices against their formulas, on every instruction set.
#include "linalg/simd/thin.hpp"

#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <cmath>
#include <random>

namespace symcone {
namespace {

constexpr Index n = 12;
constexpr double tolerance = 1e-12;

struct Rows {
  Index width;
  std::vector<double> numbers;

  double& operator()(Index i, Index k) { return numbers[i * width + k]; }
  View<double> view() { return {numbers.data(), width, n, width}; }
};

/// A sparse S, and groups of one to three rows, of which the first five are spheres.
class ThinKernels : public testing::Test {
 protected:
  ThinKernels() {
    for (Index i = 0; i < n; ++i) {
      for (std::int32_t j = 0; j < n; ++j) {
        if ((i + 2 * Index{j}) % 3 != 0) continue;
        index_.push_back(j);
        value_.push_back(normal_(random_));
      }
      start_.push_back(std::ssize(index_));
    }
  }

  template <class Body>
  void on_every_target_and_width(const Body& body) {
    for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
      hwy::SetSupportedTargetsForTest(target);
      hwy::GetChosenTarget().Update(target);
      SCOPED_TRACE(hwy::TargetName(target));
      for (Index width = simd::thin_step; width <= 6 * simd::thin_step; width += simd::thin_step) {
        body(width);
      }
    }
    hwy::SetSupportedTargetsForTest(0);
    hwy::GetChosenTarget().Update(hwy::SupportedTargets());
  }

  Rows random_rows(Index width) {
    Rows rows{width, std::vector<double>(n * width)};
    for (double& value : rows.numbers) value = normal_(random_);
    return rows;
  }

  Rows s_times(Rows v) {
    Rows product{v.width, std::vector<double>(n * v.width)};
    for (Index i = 0; i < n; ++i) {
      for (Index e = start_[i]; e < start_[i + 1]; ++e) {
        for (Index k = 0; k < v.width; ++k) product(i, k) += value_[e] * v(index_[e], k);
      }
    }
    return product;
  }

  template <class Visit>
  void for_group(Index g, Index width, const Visit& visit) const {
    for (Index e = groups_[g] * width; e < groups_[g + 1] * width; ++e) visit(e);
  }
  [[nodiscard]] double inner(Index g, const Rows& a, const Rows& b) const {
    double sum = 0;
    for_group(g, a.width, [&](Index e) { sum += a.numbers[e] * b.numbers[e]; });
    return sum;
  }
  void normalize(Index g, Rows& a) const {
    for_group(g, a.width, [&, norm = std::sqrt(inner(g, a, a))](Index e) { a.numbers[e] /= norm; });
  }
  [[nodiscard]] SparseColumns<double> s() const {
    return {start_.data(), index_.data(), value_.data(), 0, n};
  }

  static void expect_equal(const Rows& a, const Rows& b) {
    double worst = 0;
    for (std::size_t e = 0; e < a.numbers.size(); ++e) {
      worst += std::abs(a.numbers[e] - b.numbers[e]) / (1 + std::abs(b.numbers[e]));
    }
    EXPECT_LE(worst, 100 * tolerance);
  }

  std::mt19937_64 random_{1};
  std::normal_distribution<> normal_;
  std::vector<Index> start_{0};
  std::vector<std::int32_t> index_;
  std::vector<double> value_;
  std::vector<std::int32_t> groups_{0, 1, 3, 4, 7, 9, 10, 11, 12};
  static constexpr Index spheres = 5;
  static constexpr Index group_count = 8;
};

TEST_F(ThinKernels, TangentProduct) {
  on_every_target_and_width([&](Index width) {
    for (const bool accumulate : {false, true}) {
      Rows r = random_rows(width);
      Rows v = random_rows(width);
      Rows out = random_rows(width);
      Rows expected = s_times(v);
      for (Index e = 0; accumulate && e < n * width; ++e) expected.numbers[e] += out.numbers[e];
      std::vector<double> normal(group_count);
      const double found =
          simd::tangent_product(s(), {groups_.data(), 0, group_count, spheres}, r.view(), v.view(),
                                accumulate, out.view(), normal.data());
      double curvature = 0;
      for (Index g = 0; g < group_count; ++g) {
        const double along = inner(g, r, expected);
        EXPECT_NEAR(normal[g], along, tolerance * width);
        if (g < spheres)
          for_group(g, width, [&](Index e) { expected.numbers[e] -= along * r.numbers[e]; });
        curvature += inner(g, v, expected);
      }
      expect_equal(out, expected);
      EXPECT_NEAR(found, curvature, 100 * tolerance * width);
    }
  });
}

TEST_F(ThinKernels, Relaxation) {
  on_every_target_and_width([&](Index width) {
    constexpr double omega = 1.7;
    const std::vector<std::int32_t> order{3, 0, 4, 1};
    Rows r = random_rows(width);
    for (Index g = 0; g < spheres; ++g) normalize(g, r);
    Rows expected = r;
    for (const Index g : order) {
      Rows field = s_times(expected);
      normalize(g, field);
      for_group(g, width, [&](Index e) {
        expected.numbers[e] = (1 - omega) * expected.numbers[e] - omega * field.numbers[e];
      });
      normalize(g, expected);
    }
    std::vector<double> scratch(3 * width);
    simd::relax_groups(s(), groups_.data(), order, omega, r.view(), scratch.data());
    expect_equal(r, expected);
  });
}

TEST_F(ThinKernels, SampledProducts) {
  on_every_target_and_width([&](Index width) {
    Rows r = random_rows(width);
    Rows v = random_rows(width);
    std::vector<double> out(index_.size());
    simd::sample_products(s(), r.view(), v.view(), out.data());
    for (Index i = 0; i < n; ++i) {
      for (Index e = start_[i]; e < start_[i + 1]; ++e) {
        double sum = 0;
        for (Index k = 0; k < width; ++k) sum += r(i, k) * v(index_[e], k);
        EXPECT_NEAR(out[e], sum, tolerance);
      }
    }
  });
}

TEST_F(ThinKernels, StepsOfConjugateGradients) {
  on_every_target_and_width([&](Index width) {
    constexpr double alpha = 0.3;
    constexpr double beta = 0.8;
    const std::vector<double> weight = random_rows(1).numbers;
    Rows product = random_rows(width);
    std::array<Rows, 3> found{random_rows(width), random_rows(width), random_rows(width)};
    auto [residual, direction, step] = found;
    double squares = 0;
    for (Index i = 0; i < n; ++i) {
      for (Index k = 0; k < width; ++k) {
        residual(i, k) += alpha * product(i, k);
        squares += weight[i] * residual(i, k) * residual(i, k);
        step(i, k) += alpha * direction(i, k);
        direction(i, k) = beta * direction(i, k) - weight[i] * residual(i, k);
      }
    }
    EXPECT_NEAR(simd::update_residual(alpha, product.view(), weight.data(), found[0].view()),
                squares, tolerance * width);
    simd::update_direction(alpha, beta, found[0].view(), weight.data(), found[1].view(),
                           found[2].view());
    expect_equal(found[0], residual);
    expect_equal(found[1], direction);
    expect_equal(found[2], step);
  });
}

}  // namespace
}  // namespace symcone
