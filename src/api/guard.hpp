// What every entry point does around its work.
#pragma once

#include "api/advice.hpp"
#include "base/memory.hpp"
#include "base/parallel.hpp"
#include "base/threads.hpp"
#include "linalg/blas_buffers.hpp"

namespace symcone {

/// Runs `body` on the threads that were asked for, and words a lack of memory for the caller.
template <class Body>
auto guarded(const Options& options, const Body& body) {
  const ThreadScope threads(usable_threads(options));
  const Uninterrupted by_any_outer_solve;
  try {
    reserve_blas_buffers();
    return body();
  } catch (const TooLarge& error) {
    throw Error(spell_options(error.what(), options.caller));
  } catch (const std::bad_alloc&) {
    throw Error("out of memory, with " + describe_bytes(usable_memory(options)) + " usable");
  }
}

inline Result with_advice(Conclusion conclusion, const Options& options) {
  conclusion.result.advice = advice_for(conclusion.result, conclusion.diagnosis, options.caller);
  return std::move(conclusion.result);
}

}  // namespace symcone
