#include "base/parallel.hpp"

#include <chrono>
#include <thread>
#include <utility>

#include "base/aligned.hpp"

namespace symcone {
namespace {

thread_local bool shared_tasks = false;

/// Only the calling thread may run the solve's check, so it cannot just wait at OpenMP's barrier.
/// Its naps are a small share of the wait so far, and so delay little.
void poll_until_idle(const std::atomic<int>& busy) {
  using namespace std::chrono_literals;
  using Clock = std::chrono::steady_clock;
  constexpr auto longest_spin = 5us;
  constexpr auto first_nap = 5ms;
  constexpr auto longest_nap = 10ms;
  if (busy == 0) return;
  for (const Clock::time_point start = Clock::now(); busy > 0;) {
    const Clock::duration waited = Clock::now() - start;
    if (waited > first_nap) {
      poll_stop();
      std::this_thread::sleep_for(std::min<Clock::duration>(waited / 128, longest_nap));
    } else if (waited > longest_spin) {
      std::this_thread::yield();
    }
  }
}

}  // namespace

bool has_shared_tasks() { return std::exchange(shared_tasks, false); }

void share_tasks(Index tasks, const void* body, void (*call)(const void*, Index, int)) {
  poll_stop();
  shared_tasks = true;
  const int bits = WorkingBits::current();
  const StopCheck* const callers_check = StopScope::current();
  alignas(cache_line) std::atomic<Index> next = 0;
  std::atomic<int> busy = 0;  // of the other threads
  std::atomic<bool> failed = false;
  std::exception_ptr failure;
  const StopCheck follow = [&] {
    if (failed) throw Stop{};
  };
  const StopCheck lead = [&] {
    follow();
    if (callers_check != nullptr) (*callers_check)();
  };
#pragma omp parallel default(shared)
  {
    const int worker = omp_get_thread_num();
    const WorkingBits same_precision(bits);
    const StopScope stoppable(worker == 0 ? &lead : &follow);
    if (worker > 0) ++busy;
    try {
      // A task that has been taken is begun, because others may wait for it.
      for (Index task = next++; task < tasks; task = next++) {
        call(body, task, worker);
        poll_stop(least_parallel_work);
      }
      if (worker == 0) poll_until_idle(busy);
    } catch (...) {
      next = tasks;
      if (!failed.exchange(true)) failure = std::current_exception();
    }
    if (worker > 0) --busy;
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace symcone
