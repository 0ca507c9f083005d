// Vectors so long that their page faults cost more than filling them.
#pragma once

#include <vector>

#include "base/system.hpp"
#include "symcone/number.hpp"

namespace symcone {

template <class T>
std::vector<T> zeros(Index count) {
  std::vector<T> values;
  values.reserve(count);
  prepare_pages(values.data(), count * sizeof(T));
  values.resize(count, T(0));
  return values;
}

}  // namespace symcone
