// The precision of new BigFloat values. It belongs to a thread, so concurrent solves can differ.
#pragma once

#include <utility>

namespace symcone {

class WorkingBits {
 public:
  explicit WorkingBits(int bits) : previous_(std::exchange(slot(), bits)) {}
  ~WorkingBits() { slot() = previous_; }
  WorkingBits(const WorkingBits&) = delete;
  WorkingBits& operator=(const WorkingBits&) = delete;

  static int current() { return slot(); }

 private:
  static int& slot() {
    thread_local int bits = 256;
    return bits;
  }
  int previous_;
};

}  // namespace symcone
