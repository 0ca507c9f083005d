// One solve on all ranks of a communicator.
#pragma once

#include "api/setting.hpp"
#include "engine/interior_point/kkt/backend.hpp"
#include "mpi/team.hpp"

namespace symcone::mpi {

/// Every rank makes one. The leader then solves as often as it likes, while the others serve.
class Cluster final : private Backends {
 public:
  Cluster(MPI_Comm communicator, Host host);
  /// The leader's ends serve() on the others.
  ~Cluster() override;
  Cluster(const Cluster&) = delete;
  Cluster& operator=(const Cluster&) = delete;

  [[nodiscard]] bool leads() const { return team_.leads(); }

  /// The options' threads and memory are those of each rank. By default, the ranks on a node share
  /// its cores and memory evenly.
  Result solve(Setting setting, const Problem& problem, const Options& options,
               const Callbacks& callbacks);
  PlanSummary analyze(const Problem& problem, const Options& options);

  void serve();

 private:
  Options per_rank(Options options);
  [[nodiscard]] int own_threads(int asked) const;
  template <class Real>
  std::unique_ptr<Backend<Real>> open_any(const ConicForm<Real>& form, Direction direction);

#define SYMCONE_DECLARE_OPEN(Real) \
  std::unique_ptr<Backend<Real>> open(const ConicForm<Real>& form, Direction direction) override;
  SYMCONE_FOR_EACH_REAL(SYMCONE_DECLARE_OPEN)
#undef SYMCONE_DECLARE_OPEN

  Team team_;
  int neighbours_;  // the ranks on this node, with this one
  double memory_;   // the least that any rank could use, were it alone
  double share_;    // and the least share
  int asked_threads_ = 0;
};

}  // namespace symcone::mpi
