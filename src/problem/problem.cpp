#include "symcone/problem.hpp"

#include "problem/instance.hpp"

namespace symcone {
namespace {

std::vector<UserCone> held(const std::vector<Cone>& cones) {
  std::vector<UserCone> result;
  result.reserve(cones.size());
  for (const Cone& cone : cones)
    result.push_back({cone.kind, cone.size, cone.logdet_weight, nullptr, cone.exponent});
  return result;
}

}  // namespace

Instance::Instance(const Problem& problem, const MatrixEntries& rows,
                   const VectorEntries& constants)
    : variable_cones(held(problem.variable_cones)),
      constraint_cones(held(problem.constraint_cones)),
      sign(problem.sense == Sense::maximize ? -1 : 1),
      p(problem.p),
      c(problem.c),
      c0(problem.c0),
      a(rows),
      b(constants) {}

Index Problem::variable_count() const { return total_dimension(variable_cones); }

Index Problem::row_count() const { return total_dimension(constraint_cones); }

}  // namespace symcone
