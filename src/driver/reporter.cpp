#include "driver/reporter.hpp"

namespace symcone {
namespace {

/// Seconds between calls of Callbacks::progress, which may have to take a lock.
constexpr double progress_interval = 0.05;

}  // namespace

double Reporter::seconds() const {
  return std::chrono::duration<double>(Clock::now() - start_).count();
}

bool Reporter::within_time() {
  if (!limit_ && seconds() >= options_.time_limit) limit_ = Limit::time;
  return !limit_;
}

void Reporter::note_saving(std::string failure) {
  if (!failure.empty() && failure != saving_failure_) {
    note("Warning: the checkpoint was not saved, and the solve goes on. " + failure + '.');
  }
  saving_failure_ = std::move(failure);
}

bool Reporter::report(Iteration record, bool stepped) {
  const Uninterrupted in_the_callers_code;
  if (stepped) ++iterations_;
  // A later attempt's starting point is not an iteration, so its notes wait for the next.
  if (stepped || iterations_ == 0) {
    record.number = iterations_;
    record.seconds = seconds();
    record.notes = std::exchange(notes_, {});
    if (callbacks_.iteration && !callbacks_.iteration(record)) limit_ = Limit::interrupt;
  }
  if (!limit_ && iterations_ >= options_.max_iterations) limit_ = Limit::iterations;
  return within_time();
}

bool Reporter::progress(Phase phase, double fraction) {
  const Uninterrupted in_the_callers_code;
  sharing_.observe();
  if (callbacks_.progress && seconds() > last_progress_ + progress_interval) {
    last_progress_ = seconds();
    if (!callbacks_.progress({phase_names[static_cast<int>(phase)], fraction}))
      limit_ = Limit::interrupt;
  }
  return within_time();
}

}  // namespace symcone
