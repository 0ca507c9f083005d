// Equalities: s = 0, and y is free.
#include "engine/interior_point/cones/vector_cone.hpp"

namespace symcone {
namespace {

template <class Real>
class ZeroCone final : public VectorCone<Real> {
 public:
  ZeroCone(Batch<Real> batch, Terms<Real>& terms) : VectorCone<Real>(std::move(batch), 0, terms) {
    for (Index k = 0; k < this->range.dimension; ++k) {
      terms.add(this->range.offset + k, 1, 1, 0, false);
    }
  }

  bool try_step(Side /*side*/, const Vectors<Real>& /*at*/, const Vectors<Real>& /*step*/,
                const Real& /*length*/) override {
    return true;
  }

  bool scale(const Vectors<Real>& /*at*/, Terms<Real>& /*terms*/) override { return true; }

  void right_hand_side(const Target<Real>& /*target*/, const Vectors<Real>& /*at*/,
                       std::span<const Real> /*primal_residual*/, std::span<Real> g) override {
    std::fill_n(g.data() + this->range.offset, this->range.dimension, Real(0));
  }

  double largest_step(Side /*side*/, const Vectors<Real>& /*at*/, const Vectors<Real>& /*step*/,
                      double bound, bool /*rough*/) override {
    return bound;
  }
};

}  // namespace

template <class Real>
std::unique_ptr<ConeState<Real>> make_zero_cone(Batch<Real> batch, Terms<Real>& terms) {
  return std::make_unique<ZeroCone<Real>>(std::move(batch), terms);
}

#define INSTANTIATE(Real) \
  template std::unique_ptr<ConeState<Real>> make_zero_cone(Batch<Real>, Terms<Real>&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
