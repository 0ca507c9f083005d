#include "linalg/simd/dispatch.hpp"

#include <algorithm>
#include <cstdlib>
#include <string_view>

namespace symcone::simd {
namespace {

/// By the features that Highway lets the compiler use for each target.
InstructionSet widest_supported() {
#ifdef __x86_64__
  __builtin_cpu_init();
  const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
                    __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2") &&
                    __builtin_cpu_supports("aes") && __builtin_cpu_supports("pclmul");
  const bool avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
                      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw");
  if (avx2) return avx512 ? InstructionSet::avx512 : InstructionSet::avx2;
#endif
  return InstructionSet::baseline;
}

InstructionSet widest_allowed() {
  const char* const variable = std::getenv("SYMCONE_SIMD");
  const std::string_view name = variable != nullptr ? variable : "";
  if (name == "baseline") return InstructionSet::baseline;
  return name == "avx2" ? InstructionSet::avx2 : InstructionSet::avx512;
}

}  // namespace

const InstructionSet instruction_set = std::min(widest_supported(), widest_allowed());

}  // namespace symcone::simd
