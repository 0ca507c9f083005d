// What a witness holds, and what follows from it.
#pragma once

#include "symcone/certify.hpp"
#include "verify/proof/feasible.hpp"

namespace symcone {
namespace proof {

struct FeasiblePoint {
  Point point;
  NullVectors null_vectors;
  /// A decimal that the program's objective at the point does not exceed.
  std::string objective_at_most = "0";
};

/// Adds to `proof` what a feasible point of the claim's program shows. For Claim::dual the
/// objective must be convex.
void conclude(Claim claim, Sense sense, const std::string& objective_at_most, Proof& proof);

/// Tests all that conclude() takes for granted. Returns why the point proves nothing, or "".
std::string objection(const ExactProblem& problem, Claim claim, const FeasiblePoint& found,
                      double memory);

}  // namespace proof

struct Witness::Points {
  std::map<proof::Claim, proof::FeasiblePoint> by_claim;
};

}  // namespace symcone
