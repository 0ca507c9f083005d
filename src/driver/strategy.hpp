// What to try first, and what to try next when an attempt ends without an answer.
#pragma once

#include "driver/attempt.hpp"

namespace symcone {

class Strategy {
 public:
  Strategy(Run& run, const Solution* initial);

  [[nodiscard]] const Approach& approach() const { return approach_; }

  /// Changes the approach and says so in the log. False if nothing is worth trying.
  bool advance(AttemptReport last);

  /// What was seen, and what the user can try.
  [[nodiscard]] std::string advice() const;

  /// Lists what a checkpoint needs to go on with the current attempt.
  template <class Archive>
  void transfer(Archive& archive);

 private:
  void restore(const std::string& saved);
  void record() const;
  void use_precision(int bits);
  bool choose_next();
  [[nodiscard]] std::optional<int> next_precision() const;
  [[nodiscard]] bool affordable(int bits, double iterations) const;

  Run& run_;
  const bool automatic_;
  Approach approach_;
  AttemptReport last_;
  double work_ = 0;  // so far, in flops of a double gemm
  int fruitless_ = 0;
  double error_before_ = std::numeric_limits<double>::infinity();
  double certificate_before_ = 0;
  bool face_refuted_ = false;  // the reduced problem is infeasible, which undoing could not show
  bool tried_bolder_ = false;
  std::optional<int> declined_;  // a precision that would have cost too much
};

}  // namespace symcone
