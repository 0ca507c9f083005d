// The Riemannian trust-region method with truncated conjugate gradients (Absil, Baker and Gallivan,
// 2007; Steihaug, 1983). The region is a ball in the norm of the preconditioner.
#pragma once

#include <functional>

#include "engine/low_rank/lagrangian.hpp"

namespace symcone::low_rank {

class TrustRegion {
 public:
  /// CG calls `may_go_on` between its steps, and ends with the step so far if that is false.
  TrustRegion(Lagrangian& lagrangian, std::function<bool()> may_go_on)
      : lagrangian_(lagrangian), may_go_on_(std::move(may_go_on)) {}

  /// Tries one step that would make the gradient `reduction` times what it is, and moves `at` if L
  /// falls. Returns the number of products with H. A `radius` of 0 is chosen anew.
  Index step(Iterate& at, double reduction, double& radius);

 private:
  struct Proposal {
    double decrease = 0;  // of L, by its quadratic model
    double length = 0;
    bool on_boundary = false;
    Index products = 0;
  };

  Proposal truncated_cg(const Iterate& at, double reduction, double radius, Index most);

  Lagrangian& lagrangian_;
  std::function<bool()> may_go_on_;
  std::vector<double> weight_;
  Thin step_;
  Thin residual_;
  Thin direction_;
  Thin product_;
  Iterate trial_;
};

}  // namespace symcone::low_rank
