// Calling the build of a Highway kernel that suits this processor: SYMCONE_DISPATCH(kernel)(…).
//
// Highway's own dispatch lives in its shared library, which calibrates a timer as it loads, and
// that takes longer than solving a small problem. This needs its headers alone.
#pragma once

#include "linalg/simd/targets.hpp"
// After the list of targets.
#include <hwy/detect_targets.h>

namespace symcone::simd {

enum class InstructionSet { baseline, avx2, avx512 };

/// The widest that the processor has, up to the one that the environment variable SYMCONE_SIMD
/// names. It is the baseline until static initialisation has reached it.
extern const InstructionSet instruction_set;

template <class Kernel>
Kernel choose(Kernel baseline, Kernel avx2, Kernel avx512) {
  if (instruction_set == InstructionSet::avx512) return avx512;
  return instruction_set == InstructionSet::avx2 ? avx2 : baseline;
}

}  // namespace symcone::simd

#if HWY_TARGETS & HWY_AVX2
#define SYMCONE_AVX2(kernel) N_AVX2::kernel
#else
#define SYMCONE_AVX2(kernel) HWY_STATIC_DISPATCH(kernel)
#endif

#if HWY_TARGETS & HWY_AVX3
#define SYMCONE_AVX512(kernel) N_AVX3::kernel
#else
#define SYMCONE_AVX512(kernel) SYMCONE_AVX2(kernel)
#endif

#define SYMCONE_DISPATCH(kernel) \
  ::symcone::simd::choose(HWY_STATIC_DISPATCH(kernel), SYMCONE_AVX2(kernel), SYMCONE_AVX512(kernel))
