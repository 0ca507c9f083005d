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

  Compact(const Compact&) = delete;
  Compact& operator=(const Compact&) = delete;

  /// Takes up new data in the problem. The patterns stay if it lies within them.
  void update(const StructureRequest& request);

  [[nodiscard]] const Instance& problem() const { return *instance_; }
  [[nodiscard]] bool has_patterns() const { return !patterns_.empty(); }
  [[nodiscard]] const std::vector<std::string>& reasons() const { return reasons_; }

  /// Whether a solution of the user's must pass through adopt().
  [[nodiscard]] bool changes(const Solution& solution) const {
    return has_patterns() || !solution.rows.empty();
  }
  /// The same point for problem(). Rows that it does not list are taken as zero.
  [[nodiscard]] Solution adopt(const Solution& solution) const;

  /// Lists in a point of problem() the user's rows that it has, so that adopt() takes it back.
  void list_rows(Solution& solution) const {
    if (has_patterns()) solution.rows = user_rows();
  }

  /// What publish() needs to complete the matrices, in numbers.
  [[nodiscard]] double completion_numbers() const;
  /// Turns a solution of problem() into one of the user's.
  template <class Real>
  void publish(Solution& solution, Multiplier multiplier) const;

 private:
  void choose(const StructureRequest& request);
  /// False if some data lies outside the patterns.
  bool rewrite();
  /// The user's row for each of problem()'s.
  [[nodiscard]] std::vector<Index> user_rows() const;

  const Problem& user_;
  MatrixEntries a_;
  VectorEntries b_;
  std::optional<Instance> instance_;
  std::optional<ResizedCones> map_;
  std::vector<ChordalCone> patterns_;
  std::vector<std::string> reasons_;
};

}  // namespace symcone
