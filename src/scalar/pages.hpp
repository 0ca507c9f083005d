// Vectors so long that their page faults cost more than filling them.
#pragma once

#include <vector>

#include "symcone/number.hpp"

namespace symcone {

/// A hint for memory that has not been touched yet. It does nothing below a few megabytes.
void prefer_huge_pages(void* memory, std::size_t bytes) noexcept;

template <class T>
std::vector<T> zeros(Index count) {
  std::vector<T> values;
  values.reserve(count);
  prefer_huge_pages(values.data(), count * sizeof(T));
  values.resize(count, T(0));
  return values;
}

}  // namespace symcone
