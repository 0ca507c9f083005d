// An iterate as bytes, with the part of the multiplier that the cones keep to themselves.
#pragma once

#include "base/bytes.hpp"
#include "engine/interior_point/cones/program.hpp"

namespace symcone {

/// Programs that agree in this can read each other's iterates.
template <class Real>
std::string layout_bytes(const Program<Real>& program) {
  return to_bytes(program.source_rows, program.source_variable, program.source_row, program.a.start,
                  program.a.index);
}

template <class Real>
void write_iterate(ByteWriter& out, const Program<Real>& program, const Vectors<Real>& at) {
  for (const auto* part : {&at.x, &at.s, &at.y}) out.items<Real>(*part);
  if (!program.cones.schur_cones().empty()) out.items<Real>(program.store(at).y);
}

/// The length of what write_iterate() writes.
template <class Real>
std::size_t iterate_size(const Program<Real>& program) {
  const Index kept = program.cones.schur_cones().empty() ? 0 : program.source_rows;
  return encoded_size<Real>() * (program.variables() + 2 * program.coordinates() + kept);
}

/// Leaves the cones ready to scale at `at`. False if it is not interior.
template <class Real>
[[nodiscard]] bool read_iterate(ByteReader& in, const Program<Real>& program, Vectors<Real>& at) {
  for (auto* part : {&at.x, &at.s, &at.y}) in.items<Real>(*part);
  if (!program.cones.schur_cones().empty()) {
    const std::vector<Real> zeros(program.source_rows);
    Point<Real> point{at.x, zeros, zeros};
    in.items<Real>(point.y);
    Vectors<Real> unused = at;
    program.load(&point, {Real(0), Real(0)}, unused);
  }
  const Sides<bool> inside = program.cones.try_steps(at, at, {0, 0});
  return inside[primal] && inside[dual];
}

}  // namespace symcone
