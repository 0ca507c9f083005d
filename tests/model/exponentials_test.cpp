// The functions that are bounded by exponential and power cones, against closed forms.
#include "helpers.hpp"

namespace symcone {
namespace {

using Exponentials = ModelTest;

TEST_F(Exponentials, EachBoundIsTheValueOfItsFunction) {
  using Function = std::function<Expression(const Expression&)>;
  constexpr double convex = 1;
  constexpr double concave = -1;
  const auto first_two = [](const Expression& x) { return x.segment(0, 2); };
  const std::vector<std::tuple<Function, double, double>> cases{
      {[](auto& x) { return exp(x(0)); }, convex, std::exp(2)},
      {[](auto& x) { return log(x(0)); }, concave, std::log(2)},
      {[](auto& x) { return log_sum_exp(x + x); }, convex, std::log(std::exp(4) + std::exp(1) + 1)},
      {[](auto& x) { return entropy(x.transpose()); }, concave, -1.5 * std::log(2)},
      {[&](auto& x) { return relative_entropy(x.segment(1, 2), first_two(x)); }, convex,
       -std::log(2)},
      {[](auto& x) { return pow(x(0), 2.5); }, convex, std::pow(2, 2.5)},
      {[](auto& x) { return pow(x(0), 0.3); }, concave, std::pow(2, 0.3)},
      {[](auto& x) { return pow(x(0), -1.5); }, convex, std::pow(2, -1.5)},
      {[](auto& x) { return pow(x(0), -1); }, convex, 0.5},
      {[](auto& x) { return pow(-x(0), 2.0); }, convex, 4}};
  for (const auto& [f, sign, expected] : cases) {
    SCOPED_TRACE(expected);
    Model model;
    const auto x = model.vector(3), t = model.scalar();
    model.add(x == block_matrix({{2}, {0.5}, {0}}));
    const auto bound = model.add(sign * f(x) <= t);
    EXPECT_NEAR(minimum(model, t), sign * expected, accuracy);
    EXPECT_NEAR(model.value(f(x))(0), expected, accuracy);
    EXPECT_NEAR(model.dual(bound)(0), 1, accuracy);
  }
}

TEST_F(Exponentials, TheGreatestEntropyIsThatOfTheUniformDistribution) {
  Model model;
  const auto p = model.matrix(2, 4);
  model.add(sum(p) == 1);
  EXPECT_NEAR(maximum(model, entropy(p)), std::log(8), accuracy);
  EXPECT_NEAR(model.value(p(1, 2))(0), 0.125, point_accuracy);
}

TEST_F(Exponentials, ARealPowerImposesItsDomain) {
  Model model;
  const auto x = model.scalar();
  EXPECT_NEAR(minimum(model, pow(x, 1.5) + x), 0, accuracy);
}

TEST_F(Exponentials, MistakesAreRefused) {
  Model model;
  const auto x = model.vector(2);
  EXPECT_THROW(exp(x), Error);
  EXPECT_THROW(exp(exp(x(0))), Error);
  EXPECT_THROW(log(std::complex<double>(0, 1) * x(0)), Error);
  EXPECT_THROW(relative_entropy(x, x(0)), Error);
  EXPECT_THROW(log_sum_exp(model.vector(0)), Error);
  EXPECT_THROW(pow(x(0), 0), Error);
  EXPECT_THROW(pow(x(0), std::nan("")), Error);
  EXPECT_THROW(model.minimize(log(x(0))), Error);
  EXPECT_THROW(model.maximize(pow(x(0), -0.5)), Error);
}

}  // namespace
}  // namespace symcone
