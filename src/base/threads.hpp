// How many threads a solve gets, and how they wait.
#pragma once

#include <chrono>
#include <future>
#include <thread>

#include "base/system.hpp"
#include "symcone/options.hpp"

namespace symcone {

/// The threads that were asked for, or one for each usable core. Fewer, if no more can start or
/// their buffers would take the address space that the problem may need.
int usable_threads(const Options& options);

/// An idle OpenMP thread spins for milliseconds. That is fastest on a core of its own, and ruinous
/// on one that another solve needs. GNU's runtime stops spinning while it has more threads than
/// there are cores, so this keeps some spare ones asleep while the solve has to wait for its cores.
/// No result depends on it.
class CoreSharing {
 public:
  CoreSharing() = default;
  CoreSharing(const CoreSharing&) = delete;
  CoreSharing& operator=(const CoreSharing&) = delete;
  ~CoreSharing() { spin_again(); }

  /// To be called often, from the thread that runs the solve.
  void observe();

 private:
  using Clock = std::chrono::steady_clock;

  void stop_spinning();
  void spin_again();

  int threads_ = own_threads();
  Clock::time_point since_{};
  ProcessorUse use_{};  // at that time
  std::promise<void> release_;
  std::thread sleepers_;

  static int own_threads();
};

}  // namespace symcone
