#include "engine/interior_point/kkt/sparse_system.hpp"
#include "mpi/panels.hpp"
#include "mpi/shares.hpp"
#include "mpi/solvers.hpp"

namespace symcone::mpi {
namespace {

/// What stands for the solver on a rank that only forms part of its matrix.
template <class Real>
class FormingOnly final : public LinearSolver<Real> {
 public:
  explicit FormingOnly(std::function<void()> form) : form_(std::move(form)) {}

  bool factor() override {
    form_();
    return true;
  }
  void solve(std::vector<Real>& /*v*/) override {}  // the leader solves alone

 private:
  std::function<void()> form_;
};

template <class Real>
FormDense<Real> dense_former(Team& team, const SystemParts<Real>& parts) {
  const Deal one_place{std::max<Index>(parts.schur.order(), 1), 1};
  const auto panels =
      std::make_shared<Panels<Real>>(team, parts, BlockCyclic{one_place, one_place});
  return [&team, panels](const TakePanel<Real>& take) {
    team.carry_out(Order::factor, [&] { panels->form(take); });
  };
}

template <class Real>
void gather_sparse(Team& team, const std::vector<Index>& bounds, SparseSystem<Real>& system) {
  const int me = team.rank();
  team.together([&] { system.form(bounds[me], bounds[me + 1]); });
  std::vector<Parcel<Real>> out;
  std::vector<Parcel<Real>> in;
  for (int rank = 1; rank < team.size(); ++rank) {
    const std::span<Real> share = system.values(bounds[rank], bounds[rank + 1]);
    if (team.leads()) in.push_back({rank, share});
    if (rank == me) out.push_back({0, share});
  }
  team.exchange(out, in);
}

}  // namespace

template <class Real>
std::vector<Index> sparse_shares(Team& team, const SystemParts<Real>& parts) {
  std::vector<Index> bounds;
  std::string bytes;
  team.together([&] {
    if (team.leads()) bytes = to_bytes(split_tasks(column_costs(parts), team.size()));
  });
  team.broadcast(bytes);
  from_bytes(bytes, bounds);
  bounds.back() = parts.plan.pattern.cols();
  return bounds;
}

template <class Real>
std::unique_ptr<LinearSolver<Real>> make_gathering_solver(Team& team,
                                                          const SystemParts<Real>& parts,
                                                          LinearMethod solver) {
  std::unique_ptr<LinearSolver<Real>> made;
  if (solver == LinearMethod::sparse) {
    const FormSparse<Real> form = [&team, bounds = sparse_shares(team, parts)](auto& system) {
      team.carry_out(Order::factor, [&] { gather_sparse(team, bounds, system); });
    };
    team.together([&] {
      if (team.leads()) return void(made = make_sparse_solver(parts, form));
      const auto system = std::make_shared<SparseSystem<Real>>(parts);
      made = std::make_unique<FormingOnly<Real>>([form, system] { form(*system); });
    });
  } else {
    const FormDense<Real> form = dense_former(team, parts);
    team.together([&] {
      made = team.leads() ? make_dense_solver(parts, solver == LinearMethod::dense_single, form)
                          : std::make_unique<FormingOnly<Real>>([form] { form({}); });
    });
  }
  return made;
}

#define INSTANTIATE(Real)                                                     \
  template std::vector<Index> sparse_shares(Team&, const SystemParts<Real>&); \
  template std::unique_ptr<LinearSolver<Real>> make_gathering_solver(         \
      Team&, const SystemParts<Real>&, LinearMethod);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone::mpi
