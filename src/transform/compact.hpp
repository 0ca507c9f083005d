// A user's problem in which each huge, sparse matrix cone has rows only on a chordal pattern. The
// whole solve, verification included, then holds nothing of size n × n. For the low-rank
// engine the pattern is that of the data, and a factor stands for the rest of the multiplier.
#pragma once

#include <optional>

#include "chordal/structure.hpp"
#include "problem/resized_cones.hpp"
#include "transform/data_pattern.hpp"

namespace symcone {

class Compact {
 public:
  /// Chooses the cones and their patterns.
  Compact(const Problem& problem, const StructureRequest& request);
  struct OnData {};
  Compact(const Problem& problem, OnData);
  /// Takes them from the rows that a solution lists. Throws Error if those of a cone without a
  /// low-rank factor are not chordal.
  Compact(const Problem& problem, const Solution& solution);

  Compact(const Compact&) = delete;
  Compact& operator=(const Compact&) = delete;

  /// Takes up new data in the problem. The patterns stay if it lies within them.
  void update(const StructureRequest& request);

  [[nodiscard]] const Instance& problem() const { return *instance_; }
  [[nodiscard]] bool has_patterns() const { return !patterns_.empty(); }
  [[nodiscard]] bool is_on_data() const { return on_data_; }
  [[nodiscard]] const std::vector<std::string>& reasons() const { return reasons_; }

  /// Whether a solution of the user's must pass through adopt().
  [[nodiscard]] bool changes(const Solution& solution) const {
    return has_patterns() || !solution.rows.empty() || !solution.low_rank.empty();
  }
  /// The same point for problem(). Rows that it does not list are taken as zero, but y in a cone
  /// with a low-rank factor follows from that.
  [[nodiscard]] Solution adopt(const Solution& solution) const;

  /// Lists in a point of problem() the user's rows that it has, so that adopt() takes it back.
  void list_rows(Solution& solution) const;

  /// What publish() needs to complete the matrices, in numbers.
  [[nodiscard]] double completion_numbers() const;
  /// Turns a solution of problem() into one of the user's.
  template <class Real>
  void publish(Solution& solution, Multiplier multiplier) const;

 private:
  /// It has one of the two.
  struct PatternCone {
    Index number;
    std::shared_ptr<const ChordalBlock> block;
    std::shared_ptr<const DataPattern> data{};
  };

  void publish_factors(Solution& solution, Multiplier multiplier) const;
  void choose(const StructureRequest& request);
  /// False if some data lies outside the patterns.
  bool rewrite();
  /// The user's row for each of problem()'s, or −1.
  [[nodiscard]] std::vector<Index> user_rows() const;

  const Problem& user_;
  MatrixEntries a_;
  VectorEntries b_;
  std::optional<Instance> instance_;
  std::optional<ResizedCones> map_;
  std::vector<PatternCone> patterns_;
  bool on_data_ = false;
  std::vector<std::string> reasons_;
};

}  // namespace symcone
