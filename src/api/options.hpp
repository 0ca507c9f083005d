// The ranges of the options.
#pragma once

#include "symcone/options.hpp"

namespace symcone {

/// Throws Error, naming the first option that is out of its range.
void validate(const Options& options);

}  // namespace symcone
