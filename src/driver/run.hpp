// What the attempts of one solve share: the limits, the caller's callbacks and the best answer.
#pragma once

#include <chrono>

#include "driver/checkpoint.hpp"
#include "driver/setting.hpp"
#include "engine/watch.hpp"
#include "problem/conic_form.hpp"
#include "transform/compact.hpp"

namespace symcone {

class Run {
  const std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();

 public:
  Run(const Problem& problem, const Options& options, const Callbacks& callbacks,
      const Setting& setting = {});
  Run(const Run&) = delete;
  Run& operator=(const Run&) = delete;

  /// Goes out with the next iteration.
  void note(std::string text) { notes_.push_back(std::move(text)); }

  /// Numbers and times the record, and hands it to the caller. False if the solve must end.
  bool report(Iteration record, bool stepped);

  /// Keeps the solution if it is the best so far. True if it is a definite answer.
  bool offer(Solution solution, const Check& check);

  /// Goes with a certificate for a side that some iterate missed by only this relative distance.
  void remark_barely_infeasible(double distance);

  /// The decimal logarithm of the best solution's largest error.
  [[nodiscard]] double best_error() const { return best_error_; }
  [[nodiscard]] bool is_over() const { return answered_ || limit_.has_value(); }
  [[nodiscard]] int iterations() const { return result_.iterations; }

  /// Completes `checkpoint` with the iterations and the best solution so far, and writes it.
  void save();
  /// Whether `checkpoint` holds an iterate that has yet to be taken up.
  [[nodiscard]] bool resuming() const { return checkpoint && !checkpoint->loop.empty(); }

  Result finish(int bits, Method method, const std::string& advice);

  [[nodiscard]] StructureRequest structure_request() const;

  const Options& options;
  const Number tolerance;
  const double memory;
  const Setting setting;
  std::optional<Checkpoint> checkpoint;
  const Compact compact;
  const Problem& problem;  // that of `compact`
  Watch watch;

 private:
  [[nodiscard]] double seconds() const;
  bool within_time();

  const Callbacks& callbacks_;
  std::vector<std::string> notes_;
  double last_progress_ = 0;
  std::optional<Status> limit_;
  bool answered_ = false;
  bool told_of_widening_ = false;
  double best_error_ = std::numeric_limits<double>::infinity();
  Result result_;
};

Number tolerance_of(const Options& options);

/// log₁₀ |number|, also beyond the range of a double.
double decimal_exponent(const Number& number);

}  // namespace symcone
