#include "base/aligned.hpp"

#include <cstring>

#include "base/system.hpp"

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
  return map_pages(mapped_length(bytes));
}

void release_zeroed(void* memory, std::size_t bytes) noexcept {
  if (bytes < least_mapped_bytes) {
    ::operator delete (memory, std::align_val_t{cache_line});
  } else {
    unmap_pages(memory, mapped_length(bytes));
  }
}

void prefer_small_pages(void* memory, std::size_t bytes) noexcept {
  if (bytes >= least_mapped_bytes) avoid_huge_pages(memory, bytes);
}

}  // namespace symcone
