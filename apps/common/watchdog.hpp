// Holds a whole program to its limits, where the library cannot: while a file is read, and where
// more memory is used than was predicted.
#pragma once

#include <chrono>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <string>
#include <thread>

#include "symcone/options.hpp"

namespace symcone::app {

/// Ends the process with one message, which names `file`, if it outgrows the memory limit, or if
/// the time limit comes before reading_done().
class Watchdog {
 public:
  /// `timed_out` gets the seconds so far, on another thread. Without it, time is not limited.
  Watchdog(std::string file, const Options& options, std::function<void(double)> timed_out = {});
  Watchdog(const Watchdog&) = delete;
  Watchdog& operator=(const Watchdog&) = delete;
  ~Watchdog();

  /// Returns what is left of the time limit.
  double reading_done();

 private:
  using Clock = std::chrono::steady_clock;

  void watch(double least_memory);
  [[nodiscard]] double seconds() const;
  [[noreturn]] void end(int code, const std::string& message) const;

  std::string file_;
  double time_limit_;
  double memory_limit_;  // infinite if there is none
  std::function<void(double)> timed_out_;
  Clock::time_point start_ = Clock::now();
  std::mutex mutex_;
  std::condition_variable wake_;
  bool reading_ = true;
  bool over_ = false;
  std::thread thread_;
};

}  // namespace symcone::app
