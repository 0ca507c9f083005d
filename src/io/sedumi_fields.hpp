// The fields that modelling tools and other solvers leave in SeDuMi's K.
#pragma once

#include <string>
#include <vector>

#include "io/mat_file.hpp"

namespace symcone::io {

/// Throws for a field that changes the problem in a way that is not supported, and warns of one
/// that is unknown. Returns whether K has any field.
bool check_cone_fields(const MatArrays& arrays, const ByteInput& bytes,
                       std::vector<std::string>& warnings);

}  // namespace symcone::io
