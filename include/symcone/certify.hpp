// Bounds on the optimum that hold whatever the rounding; see docs/certify.md.
//
// All of it needs a build with wide precision, and throws Error in one without.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "symcone/io.hpp"
#include "symcone/solve.hpp"

namespace symcone {

/// Both forms are rounded away from the optimum, so each is a bound.
struct Bound {
  std::string text;  ///< a decimal
  double value = 0;
};

/// The exactly feasible points on which a proof rests.
class Witness {
 public:
  struct Points;

  Witness() = default;
  explicit Witness(std::shared_ptr<const Points> points) : points_(std::move(points)) {}

  /// Reads what json() wrote. Throws Error for anything else.
  static Witness parse(std::string_view json);
  [[nodiscard]] std::string json() const;
  [[nodiscard]] const Points* points() const { return points_.get(); }

 private:
  std::shared_ptr<const Points> points_;
};

struct Proof {
  std::optional<Bound> lower;  ///< on the optimum, in the problem's own sense; none if not proved
  std::optional<Bound> upper;
  bool primal_infeasible = false;  ///< no x meets the constraints
  bool dual_infeasible = false;    ///< if any x does, the objective is unbounded
  std::string advice;              ///< why a side has no proof
  Witness witness;
  double seconds = 0;        ///< in all
  double solve_seconds = 0;  ///< of those, for the solve of the problem itself

  [[nodiscard]] bool proves_anything() const {
    return lower || upper || primal_infeasible || dual_infeasible;
  }
};

/// Solves, and proves what it can. Throws Error as solve() does, and for a log-det term or a cone
/// that is not symmetric. After a callback or the time limit stops it, it returns what it has.
Proof certify(const Problem& problem, const Options& options = {}, const Callbacks& callbacks = {});

/// The same from anyone's x and y. It solves only if they cannot be made feasible at little cost.
Proof certify(const Problem& problem, const Solution& solution, const Options& options = {},
              const Callbacks& callbacks = {});

/// What a witness proves of this problem. It solves nothing.
Proof check_witness(const Problem& problem, const Witness& witness, const Options& options = {},
                    const Callbacks& callbacks = {});

/// Throws Error if the reader had to round the file's data, so that a proof for file.problem would
/// not be one for the file.
void require_exact(const ProblemFile& file);

/// Everything in `proof` but the witness, as one JSON object.
std::string proof_json(const Proof& proof);

}  // namespace symcone
