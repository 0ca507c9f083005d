// Polls, and how a stop passes through threads.
#include "base/stop.hpp"

#include <gtest/gtest.h>

#include "base/abandonable.hpp"
#include "base/parallel.hpp"

namespace symcone {
namespace {

struct Marker {};

TEST(Stop, ChecksOnceForSoMuchWork) {
  int checks = 0;
  const StopCheck check = [&] { ++checks; };
  const StopScope scope(&check);
  for (int k = 0; k < 40; ++k) poll_stop(work_between_checks / 4);
  EXPECT_EQ(checks, 10);
  {
    const Uninterrupted quiet;
    parallel_for(100, 100 * work_between_checks, [](Index, int) { poll_stop(); });
  }
  EXPECT_EQ(checks, 10);
}

TEST(Stop, ALoopEndsBetweenItsTasks) {
  for (const int threads : {1, 2}) {
    const ThreadScope team(threads);
    std::atomic<bool> begun = false;
    const StopCheck check = [&] {
      if (begun) throw Marker{};
    };
    const StopScope scope(&check);
    EXPECT_THROW(parallel_for(Index{1} << 50, 1e20, [&](Index, int) { begun = true; }), Marker);
  }
}

TEST(Stop, ReachesAWorkerWhileTheCallingThreadIsIdle) {
  const ThreadScope team(2);
  const std::thread::id caller = std::this_thread::get_id();
  std::atomic<bool> working = false;
  const StopCheck check = [&] {
    EXPECT_EQ(std::this_thread::get_id(), caller);
    if (working) throw Marker{};
  };
  const StopScope scope(&check);
  const auto body = [&](Index /*task*/, int worker) {
    while (worker == 0 && !working) std::this_thread::yield();
    if (worker == 0) return;
    for (;; poll_stop()) working = true;
  };
  EXPECT_THROW(parallel_for(2, least_parallel_work, body), Marker);
}

TEST(Stop, LeavesBehindAJobThatDoesNotPoll) {
  std::promise<void> release;
  const StopCheck check = [] { throw Marker{}; };
  const StopScope scope(&check);
  EXPECT_THROW(run_abandonable([held = release.get_future()] { held.wait(); }, [] {}), Marker);
  release.set_value();
}

TEST(Stop, AJobHandsBackItsValueOrItsFailure) {
  const StopCheck check = [] {};
  const StopScope scope(&check);
  EXPECT_EQ(run_abandonable([] { return 7; }, [] {}), 7);
  EXPECT_THROW(run_abandonable([]() -> int { throw Marker{}; }, [] {}), Marker);
}

}  // namespace
}  // namespace symcone
