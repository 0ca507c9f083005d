// Colour refinement: the quick look for symmetry. Each index of a matrix, each other row and each
// variable takes as its next colour the multiset of its entries, with the colours at their other
// ends. A round is one pass over the data, and most problems need one or two to show that they
// have no symmetry.
#pragma once

#include <optional>

#include "transform/symmetry/prospect.hpp"

namespace symcone::symmetry {

/// A colour for each index of the matrices, and then for each of the other rows. No symmetry maps
/// one colour to another. None if they would not pay, or do not settle soon enough.
std::optional<std::vector<Key>> stable_colours(const KeyedForm& form, const Prospect& prospect);

}  // namespace symcone::symmetry
