#include "linalg/blas_buffers.hpp"

#include <fmt/format.h>

#include <cmath>
#include <vector>

#include "base/memory.hpp"
#include "base/parallel.hpp"
#include "base/system.hpp"

// Null with any other BLAS.
extern "C" {
[[gnu::weak]] void* blas_memory_alloc(int position);
[[gnu::weak]] void blas_memory_free(void* buffer);
[[gnu::weak]] int openblas_get_num_threads();
}

namespace symcone {
namespace {

/// Holds `count` at once, of which the first `mapped` are known to need no room. OpenBLAS never
/// unmaps one. Returns how many it got.
int take_buffers(int count, int mapped) {
  std::vector<void*> buffers;
  buffers.reserve(count);
  while (std::ssize(buffers) < count &&
         (std::ssize(buffers) < mapped || can_map(blas_buffer_bytes))) {
    buffers.push_back(blas_memory_alloc(0));
  }
  for (void* buffer : buffers) blas_memory_free(buffer);
  return static_cast<int>(buffers.size());
}

}  // namespace

void reserve_blas_buffers() {
  thread_local int ready_threads = 0;
  const int threads = available_threads();
  if (threads <= ready_threads || blas_memory_alloc == nullptr || blas_memory_free == nullptr ||
      openblas_get_num_threads == nullptr || !std::isfinite(address_space_limit())) {
    return;
  }
  const int count = threads + std::max(0, threads - openblas_get_num_threads());
  const int taken = take_buffers(count, std::min(ready_threads, 1));
  if (taken == 0) {
    throw TooLarge(fmt::format(
        "BLAS needs {} more address space than the limit of {} leaves; raise ulimit -v or -d",
        describe_bytes(blas_buffer_bytes), describe_bytes(address_space_limit())));
  }
  ready_threads = taken == count ? threads : std::max(ready_threads, 1);
  if (taken < count) {
    omp_set_num_threads(1);
    return;
  }
  // The stacks, too, are mapped before the problem can take their room.
  parallel_for(threads, least_parallel_work, [](Index /*task*/, int /*worker*/) {});
}

}  // namespace symcone
