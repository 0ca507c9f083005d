// Time spent in each phase, and the means to stop in the middle of one.
#pragma once

#include <array>
#include <chrono>
#include <functional>
#include <string_view>

#include "base/stop.hpp"

namespace symcone {

enum class Phase { setup, scaling, schur, factor, solve, direction, step, verify };
constexpr std::array<std::string_view, 8> phase_names{
    "set-up",       "scaling",   "Schur complement", "factorisation",
    "Newton solve", "direction", "step length",      "verification"};

struct Watch {
  std::array<double, phase_names.size()> seconds{};
  std::array<double, phase_names.size()> flops{};
  std::function<bool(Phase, double)> keep_going;
  /// Where the solve is, for the polls that do not know.
  mutable std::pair<Phase, double> latest{Phase::setup, 0};

  /// Only from the thread that runs the solve.
  void progress(Phase phase, double fraction) const {
    latest = {phase, fraction};
    if (keep_going && !keep_going(phase, fraction)) throw Stop{};
  }
};

class Timed {
 public:
  Timed(Watch& watch, Phase phase, double flops = 0)
      : seconds_(watch.seconds[static_cast<int>(phase)]) {
    watch.latest = {phase, 0};
    watch.flops[static_cast<int>(phase)] += flops;
  }
  ~Timed() { seconds_ += std::chrono::duration<double>(Clock::now() - start_).count(); }
  Timed(const Timed&) = delete;
  Timed& operator=(const Timed&) = delete;

 private:
  using Clock = std::chrono::steady_clock;
  double& seconds_;
  Clock::time_point start_ = Clock::now();
};

}  // namespace symcone
