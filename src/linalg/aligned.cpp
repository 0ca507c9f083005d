#include "linalg/aligned.hpp"

#include <sys/mman.h>

#include <cstring>

#include "scalar/pages.hpp"

namespace symcone {
namespace {

/// From here up, memory comes straight from the kernel, which zeroes a page on first use.
constexpr std::size_t least_mapped_bytes = std::size_t{1} << 20;

/// Whole huge pages, if that wastes at most a quarter of them. The kernel then aligns the mapping.
std::size_t mapped_length(std::size_t bytes) {
  const std::size_t whole = (bytes + huge_page - 1) / huge_page * huge_page;
  return whole - bytes <= whole / 4 ? whole : bytes;
}

}  // namespace

void* allocate_zeroed(std::size_t bytes) {
  if (bytes < least_mapped_bytes) {
    return std::memset(::operator new (bytes, std::align_val_t{cache_line}), 0, bytes);
  }
  bytes = mapped_length(bytes);
  void* memory = mmap(nullptr, bytes, PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (memory == MAP_FAILED) throw std::bad_alloc();  // NOLINT(performance-no-int-to-ptr)
#ifdef MADV_HUGEPAGE
  madvise(memory, bytes, MADV_HUGEPAGE);  // only a hint, so failure is harmless
#endif
  return memory;
}

void release_zeroed(void* memory, std::size_t bytes) noexcept {
  if (bytes < least_mapped_bytes) {
    ::operator delete (memory, std::align_val_t{cache_line});
  } else {
    munmap(memory, mapped_length(bytes));
  }
}

void prefer_small_pages([[maybe_unused]] void* memory,
                        [[maybe_unused]] std::size_t bytes) noexcept {
#ifdef MADV_NOHUGEPAGE
  if (bytes >= least_mapped_bytes) madvise(memory, bytes, MADV_NOHUGEPAGE);
#endif
}

}  // namespace symcone
