// A user's problem in which each huge, sparse matrix cone has rows only on a chordal pattern. The
// whole solve, verification included, then holds nothing of size n × n.
#pragma once

#include <optional>

#include "chordal/structure.hpp"
#include "problem/resized_cones.hpp"

namespace symcone {

class Compact {
 public:
  /// Chooses the cones and their patterns.
  Compact(const Problem& problem, const StructureRequest& request);
  /// Takes them from the rows that a solution lists. Throws Error if those are not chordal.
  Compact(const Problem& problem, const Solution& solution);

  /// The user's own, if there are no patterns. Otherwise each of those cones has a stand-in: a
  /// second-order cone, because that has any number of rows.
  [[nodiscard]] const Problem& problem() const { return compact_ ? *compact_ : user_; }
  [[nodiscard]] const std::vector<ChordalCone>& patterns() const { return patterns_; }
  [[nodiscard]] const std::vector<std::string>& reasons() const { return reasons_; }

  /// Whether a solution of the user's must pass through adopt().
  [[nodiscard]] bool changes(const Solution& solution) const {
    return compact_ || !solution.rows.empty();
  }
  /// The same point for problem(). Rows that it does not list are taken as zero.
  [[nodiscard]] Solution adopt(const Solution& solution) const;

  /// What publish() needs to complete the matrices, in numbers.
  [[nodiscard]] double completion_numbers() const;
  /// Turns a solution of problem() into one of the user's.
  template <class Real>
  void publish(Solution& solution, Multiplier multiplier) const;

 private:
  void rewrite();
  /// The user's row for each of problem()'s.
  [[nodiscard]] std::vector<Index> user_rows() const;

  const Problem& user_;
  std::optional<Problem> compact_;
  std::optional<ResizedCones> map_;
  std::vector<ChordalCone> patterns_;
  std::vector<std::string> reasons_;
};

}  // namespace symcone
