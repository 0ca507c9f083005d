// How long work is stopped: it tells poll_stop() how much it does, and that may throw.
//
// parallel_for and the dense and sparse kernels poll, so code that is built on them needs nothing
// more. A long loop of its own calls poll_stop() once a pass. Code that would leave a lasting value
// half changed holds an Uninterrupted.
#pragma once

#include <functional>
#include <utility>

namespace symcone {

/// Thrown through the numerical code when the caller wants no more. The iterate is intact.
struct Stop {};

/// Throws to end the work.
using StopCheck = std::function<void()>;

/// In flops of a plain loop: about a millisecond, beside which a check costs nothing.
constexpr double work_between_checks = 1e6;

/// Gives the calling thread's polls their check, while it lives. With null they do nothing.
class StopScope {
 public:
  explicit StopScope(const StopCheck* check)
      : previous_(std::exchange(slot(), {check, work_between_checks})) {}
  ~StopScope() { slot() = previous_; }
  StopScope(const StopScope&) = delete;
  StopScope& operator=(const StopScope&) = delete;

  static const StopCheck* current() { return slot().check; }

 private:
  friend void poll_stop(double work);

  struct Polling {
    const StopCheck* check;
    double work_left;
  };
  static Polling& slot() {
    thread_local Polling polling{nullptr, 0};
    return polling;
  }
  Polling previous_;
};

struct Uninterrupted : StopScope {
  Uninterrupted() : StopScope(nullptr) {}
};

/// `work` is the rough cost since the last poll, in flops of a plain loop. The default checks now.
inline void poll_stop(double work = work_between_checks) {
  StopScope::Polling& polling = StopScope::slot();
  if (polling.check == nullptr || (polling.work_left -= work) > 0) return;
  polling.work_left = work_between_checks;
  (*polling.check)();
}

}  // namespace symcone
