// Sparse vectors and matrices over any Real.
#pragma once

#include <vector>

#include "symcone/number.hpp"

namespace symcone {

struct Position {
  std::int32_t row;
  std::int32_t column;
};

/// Indices ascend and do not repeat.
template <class Real>
struct SparseVector {
  std::vector<Index> index;
  std::vector<Real> value;
};

/// Compressed columns. Within a column, rows ascend and do not repeat.
struct SparsePattern {
  Index rows = 0;
  std::vector<Index> start{0};
  std::vector<Index> index;

  [[nodiscard]] Index cols() const { return static_cast<Index>(start.size()) - 1; }
  [[nodiscard]] Index nonzeros() const { return start.back(); }
  bool operator==(const SparsePattern&) const = default;
};

template <class Real>
struct SparseMatrix : SparsePattern {
  std::vector<Real> value;
};

}  // namespace symcone
