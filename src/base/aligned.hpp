// Storage for dense kernels: aligned to cache lines, and zero without being touched.
#pragma once

#include <cstddef>
#include <new>
#include <type_traits>
#include <utility>
#include <vector>

#include "symcone/number.hpp"

namespace symcone {

constexpr std::size_t cache_line = 64;

void* allocate_zeroed(std::size_t bytes);
void release_zeroed(void* memory, std::size_t bytes) noexcept;
/// Asks for small pages, so that the untouched half of a triangular matrix costs no memory.
void prefer_small_pages(void* memory, std::size_t bytes) noexcept;

template <class T>
struct ZeroedAllocator {
  using value_type = T;

  ZeroedAllocator() = default;
  template <class Other>
  explicit ZeroedAllocator(const ZeroedAllocator<Other>& /*other*/) {}

  T* allocate(std::size_t count) { return static_cast<T*>(allocate_zeroed(count * sizeof(T))); }
  void deallocate(T* memory, std::size_t count) { release_zeroed(memory, count * sizeof(T)); }
  template <class... Arguments>
  void construct(T* place, Arguments&&... arguments) {
    if constexpr (sizeof...(Arguments) > 0 || !std::is_trivially_copyable_v<T>) {
      new (place) T(std::forward<Arguments>(arguments)...);
    }
  }
  bool operator==(const ZeroedAllocator& /*other*/) const = default;
};

/// Zero when first sized. Unlike std::vector, shrinking and growing again keeps the old values.
template <class T>
using AlignedVector = std::vector<T, ZeroedAllocator<T>>;

/// Columns start on cache lines, an odd number of lines apart, so that a row maps to all cache
/// sets.
template <class T>
constexpr Index padded_stride(Index rows) {
  if (!std::is_arithmetic_v<T> || rows < 16) return rows;
  constexpr Index line = sizeof(T) < cache_line ? cache_line / sizeof(T) : 1;
  return ((rows + line - 1) / line | 1) * line;
}

}  // namespace symcone
