#include "scalar/pages.hpp"

#include <sys/mman.h>

#include <memory>

namespace symcone {
namespace {

/// To the whole pages of that size that lie within the memory. Failure is harmless.
[[maybe_unused]] void advise(void* memory, std::size_t bytes, std::size_t page, int advice) {
  if (std::align(page, page, memory, bytes) != nullptr)
    madvise(memory, bytes / page * page, advice);
}

}  // namespace

void prepare_pages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) noexcept {
#ifdef MADV_HUGEPAGE
  advise(memory, bytes, huge_page, MADV_HUGEPAGE);
#endif
#ifdef MADV_POPULATE_WRITE
  constexpr std::size_t any_small_page = std::size_t{1} << 16;
  advise(memory, bytes, any_small_page, MADV_POPULATE_WRITE);
#endif
}

}  // namespace symcone
