// The one pool of threads. All threaded work goes through parallel_for.
#pragma once

#include <omp.h>

#include <algorithm>
#include <atomic>
#include <exception>

#include "base/working_bits.hpp"
#include "symcone/number.hpp"

namespace symcone {

/// Sets how many threads the calling thread's work may use, while it lives. 0 keeps the default.
class ThreadScope {
 public:
  explicit ThreadScope(int threads) : previous_(omp_get_max_threads()) {
    if (threads > 0) omp_set_num_threads(threads);
  }
  ~ThreadScope() { omp_set_num_threads(previous_); }
  ThreadScope(const ThreadScope&) = delete;
  ThreadScope& operator=(const ThreadScope&) = delete;

 private:
  int previous_;
};

/// The threads that a parallel_for would get here: 1 inside another.
inline int available_threads() { return omp_in_parallel() != 0 ? 1 : omp_get_max_threads(); }

/// Less work than this, in flops of a plain loop, does not repay waking the other threads.
constexpr double least_parallel_work = 3e4;

/// Calls body(task, worker) for each task in [0, tasks), with worker in [0, available_threads()).
/// Tasks are handed out in order as workers fall idle, so a result must not depend on `worker`.
/// `work` is the rough cost of all tasks together. Rethrows the first exception.
template <class Body>
void parallel_for(Index tasks, double work, const Body& body) {
  if (tasks < 2 || work < least_parallel_work || available_threads() == 1) {
    for (Index task = 0; task < tasks; ++task) body(task, 0);
    return;
  }
  const int bits = WorkingBits::current();
  std::atomic<Index> next = 0;
  std::atomic_flag failed;
  std::exception_ptr failure;
#pragma omp parallel default(shared)
  {
    const WorkingBits same_precision(bits);
    try {
      for (Index task = next++; task < tasks; task = next++) body(task, omp_get_thread_num());
    } catch (...) {
      next = tasks;
      if (!failed.test_and_set()) failure = std::current_exception();
    }
  }
  if (failure) std::rethrow_exception(failure);
}

/// Calls body(first, last) on consecutive ranges of at most `grain` that cover [0, count).
template <class Body>
void parallel_ranges(Index count, Index grain, double work, const Body& body) {
  parallel_for((count + grain - 1) / grain, work, [&](Index task, int /*worker*/) {
    body(task * grain, std::min(count, (task + 1) * grain));
  });
}

}  // namespace symcone
