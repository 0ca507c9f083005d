#include "linalg/simd/dispatch.hpp"

#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <cstdlib>
#include <string>

namespace symcone::simd {
namespace {

TEST(Dispatch, ChoosesAsHighwayWouldUpToTheEnvironmentsLimit) {
  const char* const variable = std::getenv("SYMCONE_SIMD");
  const std::string limit = variable != nullptr ? variable : "";
  const std::int64_t supported = hwy::SupportedTargets();
  std::string expected = "baseline";
  if ((supported & HWY_AVX2) != 0 && expected != limit) expected = "avx2";
  if ((supported & HWY_AVX3) != 0 && expected != limit) expected = "avx512";
  EXPECT_EQ(choose<std::string>("baseline", "avx2", "avx512"), expected);
}

}  // namespace
}  // namespace symcone::simd
