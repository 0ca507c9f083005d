#include "io/cone_list.hpp"

#include <algorithm>
#include <cmath>

#include "problem/cone_kind.hpp"

namespace symcone::io {

std::string_view cone_name(ConeKind kind) { return traits(kind).name; }

Index packed_column(Index coordinate) {
  auto j = static_cast<Index>(std::sqrt(2 * static_cast<double>(coordinate)));
  while (packed_index(0, j) > coordinate) --j;
  return j;
}

void append_cone(std::vector<Cone>& cones, ConeKind kind, Index size) {
  if (size == 0) return;
  if (is_linear(kind) && !cones.empty() && cones.back().kind == kind) {
    cones.back().size += size;
  } else {
    cones.emplace_back(kind, size);
  }
}

void append_cone(std::vector<Cone>& cones, const Cone& cone) {
  append_cone(cones, cone.kind, cone.size);
  if (traits(cone.kind).takes_exponent) cones.back().exponent = cone.exponent;
}

ConeLayout::ConeLayout(std::span<const Cone> cones) : cones_(cones), offsets_(1, 0) {
  for (const Cone& cone : cones) offsets_.push_back(offsets_.back() + cone.dimension());
}

Place ConeLayout::place(Index coordinate) const {
  const auto cone = static_cast<std::size_t>(std::ranges::upper_bound(offsets_, coordinate) -
                                             offsets_.begin() - 1);
  Index local = coordinate - offsets_[cone];
  if (!is_matrix(cones_[cone].kind)) return {cone, local, local, false};
  // The imaginary parts are packed like a triangle of one order less.
  const Index real_count = packed_index(0, cones_[cone].size);
  const bool imaginary = local >= real_count;
  if (imaginary) local -= real_count;
  const Index j = packed_column(local);
  return {cone, local - packed_index(0, j), imaginary ? j + 1 : j, imaginary};
}

bool ConeLayout::off_diagonal(Index coordinate) const {
  const Place entry = place(coordinate);
  return entry.i != entry.j;
}

}  // namespace symcone::io
