// BigFloat as an operand or a result of MPFR, through its custom interface: nothing is copied.
#pragma once

#define MPFR_USE_NO_MACRO  // the macros take no argument that needs a conversion
#include <mpfr.h>

#include "base/wide/big_float.hpp"

namespace symcone {

class MpfrOperand {
 public:
  explicit MpfrOperand(const BigFloat& value);
  operator mpfr_srcptr() const { return number_; }  // NOLINT(google-explicit-constructor)

 private:
  mpfr_t number_;
};

/// Has the working precision.
class MpfrResult {
 public:
  MpfrResult();
  MpfrResult(const MpfrResult&) = delete;
  MpfrResult& operator=(const MpfrResult&) = delete;
  operator mpfr_ptr() { return number_; }  // NOLINT(google-explicit-constructor)
  BigFloat take();

 private:
  BigFloat value_;
  mpfr_t number_;
};

/// Frees the constants and scratch integers that MPFR keeps for this thread, when the thread ends.
void free_mpfr_caches_at_thread_exit();

}  // namespace symcone
