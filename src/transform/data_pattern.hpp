// A matrix cone on the pattern of its data, without any fill. No completion follows from the
// entries there, so its multiplier needs a LowRankFactor.
#pragma once

#include <span>

#include "problem/instance.hpp"

namespace symcone {

/// An entry that is listed but zero is no part of a pattern.
inline bool is_zero(const Numbers& values, std::size_t e) {
  return values[e] == 0 && values.exact(e).is_double();
}

class DataPattern : public MatrixPattern {
 public:
  /// The diagonal, and the entries that these coordinates of the whole cone belong to.
  DataPattern(const UserCone& cone, std::span<const Index> coordinates);

  /// The pattern's coordinate for one of the whole cone, or −1.
  [[nodiscard]] Index find(Index coordinate) const;
  /// For each of the pattern's coordinates, that of the whole cone. The imaginary part of a
  /// diagonal entry has none, and gets −1.
  [[nodiscard]] std::vector<Index> whole_coordinates() const;

 private:
  Index order_;
  bool complex_;
  std::vector<Index> packed_;  // of each entry, ascending
};

/// For each constraint cone, its pattern; null unless it is a large matrix cone with sparse data.
std::vector<std::shared_ptr<const DataPattern>> sparse_data_patterns(const Instance& problem);

/// Writes all coordinates of y = RRᴴ for a cone without a pattern.
void expand(const UserCone& cone, const LowRankFactor& factor, double* y);

}  // namespace symcone
