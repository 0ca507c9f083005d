// Problems, plans and results in words. Each description is whole lines.
#pragma once

#include <string>
#include <string_view>

#include "symcone/certify.hpp"
#include "symcone/solve.hpp"

namespace symcone::app {

/// Whether a cone has a number for --logdet. They count from 1, the constraints' cones first.
inline bool is_block(const Cone& cone) {
  return cone.kind != ConeKind::free && cone.kind != ConeKind::zero;
}

std::string describe_size(std::string_view name, const Problem& problem);
std::string describe_blocks(const Problem& problem);
std::string describe_plan(const PlanSummary& plan);
std::string describe_result(const Result& result);
std::string describe_phases(const Result& result);
std::string describe_check(const Check& check);
std::string describe_proof(const Proof& proof);

}  // namespace symcone::app
