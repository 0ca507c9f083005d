// The caller's time limit and callbacks, for all the solves of a proof and the work between them.
#pragma once

#include <chrono>
#include <optional>

#include "base/stop.hpp"
#include "symcone/solve.hpp"

namespace symcone::proof {

struct Stopped {
  const char* cause;
};

/// While it lives, poll_stop() and its solves may throw Stopped.
class Supervision {
 public:
  Supervision(const Options& options, const Callbacks& callbacks)
      : options_(options), callbacks_(callbacks) {}

  [[nodiscard]] double seconds() const;

  /// `note` goes before the first iteration's, unless it is empty.
  Result solve(const Problem& problem, Options options, const std::string& note);
  /// For the search, which can do without an answer.
  std::optional<Result> help(const Problem& problem, const Number& tol, const char* purpose);

 private:
  void poll();
  template <class Call>
  bool from_caller(const Call& call);

  const Options& options_;
  const Callbacks& callbacks_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  double next_call_ = 0;
  bool in_callback_ = false;
  StopCheck check_ = [this] { poll(); };
  StopScope scope_{&check_};
};

}  // namespace symcone::proof
