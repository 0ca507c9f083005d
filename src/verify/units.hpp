// Units for the rows of a matrix that hardly depend on those in which it was written.
#pragma once

#include <span>
#include <vector>

#include "symcone/number.hpp"

namespace symcone {

struct LogEntry {
  Index row;
  Index column;
  double exponent;  // log₂ |value|
};

/// The base-2 exponents of the row factors of a geometric-mean scaling (Curtis and Reid, 1972).
std::vector<double> row_exponents(std::span<const LogEntry> entries, Index rows, Index columns);

}  // namespace symcone
