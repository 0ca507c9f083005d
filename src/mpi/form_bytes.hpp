// What another rank needs to lay out the leader's program, as bytes.
#pragma once

#include "base/bytes.hpp"
#include "problem/conic_form.hpp"

namespace symcone {

template <class Archive>
void transfer(Archive& archive, SparsePattern& pattern) {
  archive(pattern.rows, pattern.start, pattern.index);
}

namespace mpi {

template <class Real>
std::string form_to_bytes(const ConicForm<Real>& form);
template <class Real>
ConicForm<Real> form_from_bytes(std::string_view bytes);

}  // namespace mpi
}  // namespace symcone
