// The clock, the limits and the caller's callbacks, over all the attempts of one solve.
#pragma once

#include <chrono>

#include "base/threads.hpp"
#include "engine/watch.hpp"
#include "symcone/solve.hpp"
#include "verify/verify.hpp"

namespace symcone {

class Reporter {
 public:
  using Clock = std::chrono::steady_clock;

  /// Counts on from `iterations`.
  Reporter(const Options& options, const Callbacks& callbacks, Clock::time_point start,
           int iterations)
      : options_(options), callbacks_(callbacks), start_(start), iterations_(iterations) {}

  /// Goes out with the next iteration.
  void note(std::string text) { notes_.push_back(std::move(text)); }
  /// What save_checkpoint() returned. A failure is noted when it is new.
  void note_saving(std::string failure);

  // These two return false if the solve must end.

  /// Numbers and times the record, and hands it to the caller. A starting point has not `stepped`.
  bool report(Iteration record, bool stepped);
  bool progress(Phase phase, double fraction);

  [[nodiscard]] double seconds() const;
  [[nodiscard]] int iterations() const { return iterations_; }
  [[nodiscard]] const std::optional<Limit>& limit() const { return limit_; }
  [[nodiscard]] const std::string& saving_failure() const { return saving_failure_; }

 private:
  bool within_time();

  const Options& options_;
  const Callbacks& callbacks_;
  Clock::time_point start_;
  int iterations_;
  std::vector<std::string> notes_;
  double last_progress_ = 0;
  std::optional<Limit> limit_;
  std::string saving_failure_;
  CoreSharing sharing_;
};

}  // namespace symcone
