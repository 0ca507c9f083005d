// A dense M, formed by panels of columns on all ranks and sent to where it is stored. That takes
// several rounds, so that no rank needs more than a small buffer.
#pragma once

#include "engine/interior_point/kkt/linear_solver.hpp"
#include "mpi/block_cyclic.hpp"
#include "mpi/team.hpp"

namespace symcone::mpi {

/// About what a rank forms in a round, if its threads have work enough: little enough to stay in
/// cache, and enough to repay the wait for the slowest.
constexpr double round_bytes = 8e6;

/// All of its functions are collective.
template <class Real>
class Panels {
 public:
  /// The layout's blocks must be whole panels wide. Ranks beyond its grid store nothing.
  Panels(Team& team, const SystemParts<Real>& parts, const BlockCyclic& layout);

  /// `take` gets this rank's rows of each panel that it stores.
  void form(const TakePanel<Real>& take);

  /// The memory that form() needs on a rank, for `stores` that share the matrix.
  static double bytes(Index order, int ranks, int stores);

 private:
  [[nodiscard]] Index width(Index panel) const { return std::min(width_, m_ - panel * width_); }
  [[nodiscard]] Index height(Index panel, int row) const;
  [[nodiscard]] int store(Index panel, int row) const;
  void form_round(Index first, std::span<const int> formers, const TakePanel<Real>& take);
  void form_panel(Index panel, const Parcel<Real>* parcels, const TakePanel<Real>& take);

  Team& team_;
  SystemParts<Real> parts_;
  BlockCyclic layout_;
  Index m_;
  Index threads_;  // the most that any rank has
  Index width_;
  std::vector<double> costs_;    // per panel: by the model at first, and then as measured
  std::vector<double> seconds_;  // per panel, where this rank formed it
  bool measured_ = false;
  std::vector<Real> buffer_;
};

}  // namespace symcone::mpi
