#include "driver/footprint.hpp"

#include "base/precision.hpp"
#include "linalg/cost_model.hpp"

namespace symcone {
namespace {

double scalar_bytes(int bits) {
  return with_precision(bits, []<class Real>() { return bytes_of<Real>(); });
}

/// An entry of a Solution, which takes more than its scalar once that is wider than double.
double number_bytes(int bits) { return scalar_bytes(bits) * (bits > double_bits ? 4 : 1); }

}  // namespace

double verification_bytes(const Instance& problem, int bits) {
  constexpr double program = 16e6;
  // The user's list of cones may have as much room again, and the solver holds two more.
  constexpr double bytes_per_cone = 2 * sizeof(Cone) + sizeof(UserCone) + sizeof(ConeBlock<double>);
  const auto cone_count =
      static_cast<double>(problem.variable_cones.size() + problem.constraint_cones.size());
  const auto entries = static_cast<double>(problem.a.rows.size() + problem.p.rows.size() +
                                           problem.b.indices.size() + problem.c.indices.size());
  double rows = static_cast<double>(problem.variable_count());
  double largest = 0;
  for (const auto* cones : {&problem.variable_cones, &problem.constraint_cones}) {
    for (const UserCone& cone : *cones) {
      const bool has_no_rows = cone.kind == ConeKind::free && cones == &problem.variable_cones;
      rows += has_no_rows ? 0 : static_cast<double>(cone.dimension());
      if (is_matrix(cone.kind) && !cone.pattern) {
        largest = std::max(largest, 2 * static_cast<double>(cone.dimension()));
      }
    }
  }
  // The constants of a matrix can be most of the data, and no engine's plan has their copies.
  const double copies =
      2 * (scalar_bytes(bits) + 8) * static_cast<double>(problem.b.indices.size());
  return program + copies + bytes_per_cone * cone_count + 26 * entries +
         3 * number_bytes(bits) * rows + scalar_bytes(bits) * largest;
}

double verification_work(const Instance& problem) {
  constexpr double factorisations = 10;
  double work = Rates<double>::plain * static_cast<double>(problem.a.rows.size());
  for (const auto* cones : {&problem.variable_cones, &problem.constraint_cones}) {
    for (const UserCone& cone : *cones) {
      if (is_matrix(cone.kind) && !cone.pattern)
        work += cholesky_cost(static_cast<double>(cone.size));
    }
  }
  return factorisations * work;
}

double completion_bytes(const Compact& compact, Multiplier multiplier, int bits) {
  return multiplier == Multiplier::full ? number_bytes(bits) * compact.completion_numbers() : 0;
}

}  // namespace symcone
