// Each engine, stopped at polls all along its way, hands back a whole point or none.
#include <gtest/gtest.h>

#include "base/parallel.hpp"
#include "engine/interior_point/interior_point.hpp"
#include "engine/low_rank/low_rank.hpp"
#include "engine/splitting/splitting.hpp"
#include "problem/standardize.hpp"
#include "support/low_rank_problems.hpp"

namespace symcone::test {
namespace {

struct FewIterations final : Supervisor<double> {
  bool report(const Estimate& /*now*/) override { return ++reports < most; }
  bool offer(Claim /*claim*/, Point<double> /*point*/) override { return false; }
  void note(std::string /*text*/) override {}
  [[nodiscard]] bool saves() const override { return false; }
  void save(Point<double> /*point*/, std::string /*state*/) override {}

  int most = 0;
  int reports = 0;
};

using MakeEngine = std::function<std::unique_ptr<Engine<double>>(const ConicForm<double>&)>;

void expect_stops(const MakeEngine& make, const LowRankProblem& made, int iterations = 5) {
  const ConicForm<double> form = standardize<double>(made.problem());
  const ThreadScope threads(1);
  int stops_with_a_point = 0;
  for (int last = 1;; last += 1 + last / 3) {
    int checks = 0;
    const StopCheck check = [&] {
      if (++checks >= last) throw Stop{};
    };
    FewIterations supervisor;
    supervisor.most = iterations;
    Watch watch;
    const auto engine = make(form);
    Outcome<double> outcome;
    try {
      const StopScope scope(&check);
      outcome = engine->run({}, {1e-8}, supervisor, watch);
    } catch (const Stop&) {
      EXPECT_EQ(supervisor.reports, 0);
      continue;
    }
    if (checks < last) break;
    EXPECT_EQ(checks, last);
    EXPECT_EQ(outcome.ending, Ending::stopped);
    if (supervisor.reports == 0) continue;
    ASSERT_TRUE(outcome.best);
    ASSERT_EQ(std::ssize(outcome.best->y), form.rows());
    EXPECT_TRUE(std::ranges::all_of(outcome.best->y, [](double y) { return std::isfinite(y); }));
    ++stops_with_a_point;
  }
  EXPECT_GE(stops_with_a_point, 3);
}

LowRankProblem cut_problem(Index n) {
  return LowRankProblem(1).cone(ConeKind::psd, n).graph(5).fixed_diagonal().side_constraints();
}

TEST(Stop, InteriorPoint) {
  expect_stops([](const auto& form) { return make_interior_point<double>(form, {}); },
               cut_problem(120));
}

TEST(Stop, Splitting) {
  expect_stops([](const auto& form) { return make_splitting_engine(form); }, cut_problem(40));
}

TEST(Stop, LowRank) {
  expect_stops([](const auto& form) { return make_low_rank_engine(form, {}).engine; },
               cut_problem(400), 14);
}

}  // namespace
}  // namespace symcone::test
