// Making a program's equalities hold exactly, by changing as many unknowns as there are equalities.
#pragma once

#include "api/witness/rows.hpp"

namespace symcone::proof {

class Equalities {
 public:
  /// `freedom` says, by unknown, how far it may change. Those with more are preferred.
  Equalities(const Program& program, Doubles freedom);

  /// Whether they can be solved one at a time, which costs little.
  [[nodiscard]] bool are_triangular() const { return core_.empty(); }

  /// False if no solution was found. True does not promise one: a row that is left without an
  /// unknown is not looked at.
  bool enforce(Point& point) const;

 private:
  struct Pivot {
    Index row;
    const Term* term;
  };

  [[nodiscard]] bool can_move(const Term& term) const {
    return term.unknown != constant && !fixed_[term.unknown] && sgn(*term.value) != 0;
  }
  [[nodiscard]] double reach(const Term& term) const;
  [[nodiscard]] std::vector<Index> choose_columns(Index per_row) const;
  bool enforce_core(const std::vector<Index>& columns, Point& point) const;

  const Program& program_;
  Doubles freedom_;
  std::vector<bool> fixed_;
  std::vector<Pivot> first_;  // each has one unknown that those before it do not fix
  std::vector<Index> core_;
  std::vector<Pivot> last_;  // each has an unknown that is in no row before it
};

}  // namespace symcone::proof
