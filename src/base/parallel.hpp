// The one pool of threads. All threaded work goes through parallel_for.
#pragma once

#include <omp.h>

#include <algorithm>
#include <atomic>
#include <exception>

#include "base/stop.hpp"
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

/// The threaded part of parallel_for. `call` gets `body` back.
void share_tasks(Index tasks, const void* body, void (*call)(const void*, Index, int));

/// Whether other threads have had tasks from the calling one since it last asked.
bool has_shared_tasks();

/// Calls body(task, worker) for each task in [0, tasks), with worker in [0, available_threads()).
/// Tasks are handed out in order as workers fall idle, so a result must not depend on `worker`.
/// `work` is the rough cost of all tasks together. It polls before each task. The first exception
/// ends the other tasks at their next poll, and is rethrown.
template <class Body>
void parallel_for(Index tasks, double work, const Body& body) {
  if (tasks < 2 || work < least_parallel_work) {
    poll_stop(work);
    for (Index task = 0; task < tasks; ++task) body(task, 0);
  } else if (available_threads() == 1) {
    for (Index task = 0; task < tasks; ++task) {
      poll_stop(std::max(least_parallel_work, work / static_cast<double>(tasks)));
      body(task, 0);
    }
  } else {
    share_tasks(tasks, &body, [](const void* given, Index task, int worker) {
      (*static_cast<const Body*>(given))(task, worker);
    });
  }
}

/// Calls body(first, last) on consecutive ranges of at most `grain` that cover [0, count).
template <class Body>
void parallel_ranges(Index count, Index grain, double work, const Body& body) {
  parallel_for((count + grain - 1) / grain, work, [&](Index task, int /*worker*/) {
    body(task * grain, std::min(count, (task + 1) * grain));
  });
}

}  // namespace symcone
