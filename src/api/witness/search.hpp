// The search for an exactly feasible point near a given one. Nothing in this folder is trusted: a
// point counts only once is_feasible() has accepted it for the whole program.
#pragma once

#include "api/witness/margin.hpp"
#include "verify/proof/witness.hpp"

namespace symcone::proof {

struct SearchSettings {
  int tol = 0;        ///< the decimal exponent of the objective that may be given up, relatively
  double memory = 0;  ///< bytes
  Solve solve;        ///< empty if nothing may be solved
};

/// The best point that was accepted.
struct Incumbent {
  std::optional<FeasiblePoint> found;
  Rational objective;
};

/// Improves `best` until it is about as good as `guess`, and returns whether it is.
bool search(const Program& program, const Point& guess, const SearchSettings& settings,
            Incumbent& best);

}  // namespace symcone::proof
