// The proximal map of all cones together.
#pragma once

#include <vector>

#include "engine/splitting/cone_projection.hpp"

namespace symcone::splitting {

using Vector = std::vector<double>;

/// v = s − u. At the penalty ρ, the multiplier ρu is complementary to the slack s.
struct Parts {
  Vector s;
  Vector u;
  double barrier = 0;  // −Σⱼ wⱼ log det sⱼ
};

class Projection {
 public:
  explicit Projection(const std::vector<ConeBlock<double>>& cones);

  /// s = argmin −Σⱼ wⱼ log det sⱼ + ½ρ‖s − v‖² over the cones.
  void split(const Vector& v, double penalty, Parts& parts);
  /// out = −(∂u/∂v) h at the last v.
  void derivative(const Vector& h, Vector& out);

  [[nodiscard]] double split_work() const { return split_work_; }
  [[nodiscard]] double derivative_work() const { return derivative_work_; }

 private:
  struct Block {
    std::unique_ptr<ConeProjection> map;
    Index first;
    double weight;
    double work;
    double log_det = 0;
  };

  template <class Visit>
  void for_each_block(const Visit& visit);

  std::vector<Block> blocks_;  // the costliest first
  double split_work_ = 0;
  double derivative_work_ = 0;
};

}  // namespace symcone::splitting
