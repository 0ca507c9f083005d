// Vectors so long that their page faults cost more than filling them.
#pragma once

#include <vector>

#include "symcone/number.hpp"

namespace symcone {

constexpr std::size_t huge_page = std::size_t{1} << 21;

/// Maps memory that is about to be filled in one call, and in huge pages where it can.
void prepare_pages(void* memory, std::size_t bytes) noexcept;

template <class T>
std::vector<T> zeros(Index count) {
  std::vector<T> values;
  values.reserve(count);
  prepare_pages(values.data(), count * sizeof(T));
  values.resize(count, T(0));
  return values;
}

}  // namespace symcone
