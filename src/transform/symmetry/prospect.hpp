// What a symmetry can save, and what the search for it may cost. In the units of
// linalg/cost_model.hpp.
#pragma once

#include <span>

#include "transform/symmetry/keyed_form.hpp"

namespace symcone::symmetry {

/// Of hashing one entry, and of finding the class of one key.
constexpr double hashing_work = 400;
constexpr double lookup_work = 1500;

class Prospect {
 public:
  Prospect(const KeyedForm& form, Index most_variables);

  /// Whether these classes, of all the matrices' indices and of the variables, would pay. Finer
  /// ones pay less.
  [[nodiscard]] bool pays(std::span<const Key> nodes, Index variable_classes) const;

  /// How many rounds of this work fit in a share of the solve; a few always do.
  [[nodiscard]] Index rounds(double work, double share) const;

 private:
  const KeyedForm& form_;
  Index most_variables_;
  double matrix_work_ = 0;  // per iteration
  double factor_work_ = 0;
  bool dense_factor_ = true;
};

}  // namespace symcone::symmetry
