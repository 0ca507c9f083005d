// Which method runs next, and whether to go on at all, from how the error has fallen with the work.
// Work is counted in ADMM steps.
#pragma once

#include <cstdint>
#include <vector>

namespace symcone::splitting {

/// The work of a run that goes well.
constexpr double typical_steps = 250;

enum class Method : std::uint8_t { admm, newton };

class Schedule {
 public:
  /// After the start and after each round. `work` is the total so far, and `cg_work` what a step of
  /// Newton-CG would take at the present ranks.
  void record(double work, double error, double goal, double cg_work);

  [[nodiscard]] Method method() const { return method_; }
  /// The steps of the next ADMM round, and the most work for the next Newton round.
  [[nodiscard]] double admm_steps() const;
  [[nodiscard]] double newton_work() const;
  /// Whether the rate so far leaves no hope of reaching the goal with this total work.
  [[nodiscard]] bool exceeds(double budget, double goal) const;

  [[nodiscard]] double work() const { return history_.empty() ? 0 : history_.back().work; }
  [[nodiscard]] double least_error() const { return least_error_at(work()); }

  void transfer(auto& archive) { archive(history_, method_, turn_start_); }

 private:
  struct Entry {
    double work = 0;
    double least_error = 0;

    void transfer(auto& archive) { archive(work, least_error); }
  };

  [[nodiscard]] double least_error_at(double work) const;
  /// At the rate since the work `since`.
  [[nodiscard]] double remaining_work(double since, double goal) const;

  std::vector<Entry> history_;
  Method method_ = Method::admm;
  double turn_start_ = 0;  // the work at which the method began, or last proved itself
};

}  // namespace symcone::splitting
