// The product U = (left · D + extra_left · E) · right, of which H and the corrector's term are
// made. D and E are data matrices, so only the last product is dense, and with a sparse factor of
// the slack not even that. It is formed by strips of rows, and only as far as it is needed.
#pragma once

#include "engine/interior_point/cones/psd/data_matrix.hpp"
#include "engine/interior_point/cones/psd/slack_factor.hpp"

namespace symcone {

template <class T>
struct Sandwich {
  const Block<RealOf<T>>& block;
  View<const T> left;
  const DataMatrix<T>& middle;
  View<const T> right;
  const SlackFactor<T>* right_factor = nullptr;  // a sparse factor of the inverse of `right`
  View<const T> extra_left{};
  const DataMatrix<T>* extra_middle = nullptr;

  /// out = keep · out − U, where keep is 0 or 1. `out` may be extra_left.
  void subtract_from(double keep, View<T> out) const;

  /// The coordinates of the Hermitian part of U that the constraints touch.
  void sample(RealOf<T>* coordinates) const;

 private:
  void inner_rows(Index first, View<T> rows) const;
};

/// a = (a + aᴴ) / 2, plus weights[k] · terms[k] for each Hermitian term.
template <class T>
void symmetrize(View<T> a, std::span<const RealOf<T>> weights,
                std::span<const View<const T>> terms);

}  // namespace symcone
