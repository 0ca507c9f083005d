#include "linalg/elementary.hpp"

#include <gtest/gtest.h>

#include <vector>

namespace symcone {
namespace {

TEST(Elementary, MatchesTheStandardFunctionsInThisInstructionSet) {
  for (Index n = 1; n < 20; ++n) {
    std::vector<double> x(n + 1);
    for (Index i = 0; i <= n; ++i)
      x[i] = std::sin(static_cast<double>(n * i + 1)) * (i % 2 == 0 ? 700 : 1);
    std::vector<double> powers = x;
    exp_each(n, powers.data());
    std::vector<double> logs = powers;
    log_each(n, logs.data());
    for (Index i = 0; i < n; ++i) {
      EXPECT_DOUBLE_EQ(powers[i], std::exp(x[i]));
      EXPECT_DOUBLE_EQ(logs[i], std::log(powers[i]));
    }
    EXPECT_EQ(logs[n], x[n]);
  }
}

}  // namespace
}  // namespace symcone
