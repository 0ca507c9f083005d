// A checkpoint outlives the layouts that are private to the build that wrote it.
#include "symcone/checkpoint.hpp"

#include <gtest/gtest.h>

#include "driver/checkpoint.hpp"
#include "support/known_problem.hpp"

namespace symcone::test {
namespace {

TEST(Checkpoints, ResumeFromTheIterateAloneIfAllElseIsForeign) {
  constexpr int saved_at = 4;
  for (const std::uint64_t seed : {15, 20, 32, 61}) {
    SCOPED_TRACE(seed);
    const KnownProblem known = known_problem(seed);
    const auto path = std::filesystem::path(testing::TempDir()) / "symcone-foreign-state";
    std::filesystem::remove(path);
    Options limited;
    limited.max_iterations = saved_at;
    ASSERT_EQ(solve_with_checkpoint(known.problem(), path, nullptr, limited).status,
              Status::iteration_limit);
    Checkpoint checkpoint = open_checkpoint(path, known.problem(), {});
    checkpoint.attempts.clear();
    checkpoint.engine_state = "the state of another build";
    ASSERT_EQ(save_checkpoint(path, checkpoint), "");

    std::vector<int> numbers;
    Callbacks callbacks;
    callbacks.iteration = [&](const Iteration& now) {
      numbers.push_back(now.number);
      return true;
    };
    const Result result = solve_with_checkpoint(known.problem(), path, nullptr, {}, callbacks);
    std::filesystem::remove(path);
    EXPECT_EQ(numbers.at(0), saved_at);
    EXPECT_EQ(result.status, Status::optimal);
    EXPECT_NEAR(result.primal_objective.value_or(1e9).value(), known.optimum,
                1e-6 * (1 + std::abs(known.optimum)));
  }
}

}  // namespace
}  // namespace symcone::test
