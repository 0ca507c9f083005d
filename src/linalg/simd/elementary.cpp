// Highway's logarithm and exponential, over vectors of any length.
// clang-format off
#include "linalg/simd/dispatch.hpp"
#include "linalg/elementary.hpp"
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "linalg/simd/elementary.cpp"
#include <hwy/foreach_target.h>
#include "linalg/simd/rows-inl.hpp"
#include <hwy/contrib/math/math-inl.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace symcone::simd::HWY_NAMESPACE {

void log_f64(Index n, double* x) {
  for_rows<double, 1>(n, [&](Index i, auto rows) HWY_ATTR {
    rows.store(hn::Log(Tag<double>(), rows.load(x + i, 0)), x + i, 0);
  });
}

void exp_f64(Index n, double* x) {
  for_rows<double, 1>(n, [&](Index i, auto rows) HWY_ATTR {
    rows.store(hn::Exp(Tag<double>(), rows.load(x + i, 0)), x + i, 0);
  });
}

}  // namespace symcone::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace symcone::simd {

void log_each(Index n, double* x) { SYMCONE_DISPATCH(log_f64)(n, x); }
void exp_each(Index n, double* x) { SYMCONE_DISPATCH(exp_f64)(n, x); }

}  // namespace symcone::simd
#endif
