#include "common/watchdog.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <system_error>

#include "base/system.hpp"
#include "common/process.hpp"

namespace symcone::app {
namespace {

/// The process is ended at the first share of its limit. It is looked at so often that it cannot
/// pass the second unseen, even at this many bytes a second.
constexpr double ending_share = 1.05;
constexpr double greatest_share = 1.1;
constexpr double fastest_growth = 2e10;
constexpr double shortest_wait = 2e-4;
constexpr double longest_wait = 0.05;

// Even the smallest limits allow so much. The library then says what the problem needs, or returns
// its starting point.
constexpr double least_room = 16e6;
constexpr double least_reading_seconds = 1;

}  // namespace

Watchdog::Watchdog(std::string file, const Options& options, std::function<void(double)> timed_out)
    : file_(std::move(file)),
      time_limit_(options.time_limit),
      memory_limit_(options.memory_limit > 0 ? static_cast<double>(options.memory_limit)
                                             : HUGE_VAL),
      timed_out_(std::move(timed_out)) {
  if (std::isinf(time_limit_) && std::isinf(memory_limit_)) return;
  try {
    thread_ = std::thread([this, least = resident_bytes() + least_room] { watch(least); });
  } catch (const std::system_error&) {  // the library's own checks remain
  }
}

Watchdog::~Watchdog() {
  if (!thread_.joinable()) return;
  {
    const std::lock_guard lock(mutex_);
    over_ = true;
  }
  wake_.notify_one();
  thread_.join();
}

double Watchdog::reading_done() {
  const std::lock_guard lock(mutex_);
  reading_ = false;
  return std::max(0.0, time_limit_ - seconds());
}

double Watchdog::seconds() const {
  return std::chrono::duration<double>(Clock::now() - start_).count();
}

void Watchdog::watch(double least_memory) {
  const double limit = std::max(memory_limit_, least_memory);
  std::unique_lock lock(mutex_);
  while (!over_ && (reading_ || std::isfinite(limit))) {
    if (reading_ && timed_out_ && seconds() > std::max(time_limit_, least_reading_seconds)) {
      try {
        timed_out_(seconds());
      } catch (const std::exception& error) {
        end(exit_error, error.what());
      }
      end(exit_unanswered, "the time limit came while the file was being read; raise --time-limit");
    }
    const double used = resident_bytes();
    if (used > ending_share * limit) {
      end(exit_error,
          fmt::format(
              "{} needs more memory than the {:.0f} MiB that may be used; raise --memory-limit",
              reading_ ? "reading the file" : "the problem", memory_limit_ / (1 << 20)));
    }
    const double wait = (greatest_share * limit - used) / fastest_growth;
    wake_.wait_for(lock,
                   std::chrono::duration<double>(std::clamp(wait, shortest_wait, longest_wait)));
  }
}

void Watchdog::end(int code, const std::string& message) const {
  print(fmt::format("symcone: {}: {}\n", file_, message), stderr);
  std::_Exit(code);
}

}  // namespace symcone::app
