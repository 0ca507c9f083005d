// What the cones share whose coordinates are simply rows of the problem.
#pragma once

#include <memory>

#include "engine/interior_point/cones/cone.hpp"
#include "linalg/cost_model.hpp"

namespace symcone {

/// A group of like cones that is handled in one call.
template <class Real>
struct Batch {
  Index offset = 0;
  Index count = 0;          // of cones; entry k of cone c is coordinate offset + k · count + c
  std::vector<Index> rows;  // the problem's row for each coordinate
  Real weight{0};
};

template <class Real>
class VectorCone : public ConeState<Real> {
 public:
  /// The identity e has ones in the first `degree` coordinates.
  VectorCone(Batch<Real> batch, Index degree, const Terms<Real>& terms)
      : ConeState<Real>(
            {batch.offset, static_cast<Index>(batch.rows.size()), degree, batch.weight}),
        first_term_(terms.count()),
        rows_(std::move(batch.rows)) {
    const double pass = Rates<Real>::plain * static_cast<double>(rows_.size());
    this->costs = {.scale = 4 * pass, .direction = 4 * pass, .step = {3 * pass, 3 * pass}};
    this->costs.bytes = static_cast<double>(rows_.size()) * (sizeof(Index) + 2 * bytes_of<Real>());
  }

  void load(const Point<Real>* from, const Sides<Real>& shift, Vectors<Real>& at) override {
    for (Index k = 0; k < this->range.dimension; ++k) {
      const Real unit(k < this->range.degree ? 1 : 0);
      const bool slack = from != nullptr && this->range.degree > 0;
      at.s[this->range.offset + k] = (slack ? from->s[rows_[k]] : Real(0)) + unit * shift[primal];
      at.y[this->range.offset + k] = (from ? from->y[rows_[k]] : Real(0)) + unit * shift[dual];
    }
  }

  void store(const Vectors<Real>& at, Point<Real>& to) const override {
    for (Index k = 0; k < this->range.dimension; ++k) {
      to.s[rows_[k]] = at.s[this->range.offset + k];
      to.y[rows_[k]] = at.y[this->range.offset + k];
    }
  }

 protected:
  [[nodiscard]] const Real* own(const std::vector<Real>& flat) const {
    return flat.data() + this->range.offset;
  }
  [[nodiscard]] Index row(Index coordinate) const { return rows_[coordinate]; }
  const Index first_term_;

 private:
  std::vector<Index> rows_;
};

/// Each appends its terms to `terms`.
template <class Real>
std::unique_ptr<ConeState<Real>> make_zero_cone(Batch<Real> batch, Terms<Real>& terms);
template <class Real>
std::unique_ptr<ConeState<Real>> make_orthant(Batch<Real> batch, Terms<Real>& terms);
template <class Real>
std::unique_ptr<ConeState<Real>> make_second_order_cones(Batch<Real> batch, Terms<Real>& terms);

}  // namespace symcone
