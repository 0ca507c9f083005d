// The sparse system, factored by MUMPS in the plan's order. Each rank hands in the columns that it
// formed. As in engine/interior_point/kkt/sparse_solver.cpp, regularisation stands in for pivoting.
#include <dmumps_c.h>
#include <fmt/format.h>

#include "engine/interior_point/kkt/sparse_system.hpp"
#include "mpi/solvers.hpp"

namespace symcone::mpi {
namespace {

/// An instance of MUMPS. Its parameters have the numbers that its manual gives them.
class Mumps {
 public:
  enum Job { start = -1, end = -2, analyse = 1, factor = 2, solve = 3 };
  enum Control {
    error_stream = 1,
    warning_stream = 2,
    statistics_stream = 3,
    matching = 6,
    ordering = 7,
    scaling = 8,
    compression = 12,
    serial_root = 13,
    spare_percent = 14,
    distribution = 18
  };

  Mumps(MPI_Comm communicator, bool definite) {
    data.comm_fortran = MPI_Comm_c2f(communicator);
    data.par = 1;  // the leader works too
    data.sym = definite ? 1 : 2;
    run(start);
    for (const Control off : {error_stream, warning_stream, statistics_stream, matching, scaling}) {
      (*this)[off] = 0;
    }
    (*this)[ordering] = 1;      // given
    (*this)[compression] = 1;   // none
    (*this)[distribution] = 3;  // each rank has its own entries
    // In the last front, ScaLAPACK's LU would not count the negative pivots.
    (*this)[serial_root] = definite ? 0 : 1;
  }
  ~Mumps() { run(end); }
  Mumps(const Mumps&) = delete;
  Mumps& operator=(const Mumps&) = delete;

  void run(Job job) {
    data.job = job;
    dmumps_c(&data);
  }
  MUMPS_INT& operator[](Control control) { return data.icntl[control - 1]; }
  double& pivot_threshold() { return data.cntl[0]; }

  // These are the same on all ranks.
  [[nodiscard]] int status() const { return data.infog[0]; }
  [[nodiscard]] int negative_pivots() const { return data.infog[11]; }
  [[nodiscard]] bool broke_down() const { return status() == -10 || status() == -40; }
  [[nodiscard]] bool outgrew_workspace() const {
    return status() == -8 || status() == -9 || status() == -17 || status() == -20;
  }
  void require_success() const {
    if (status() >= 0) return;
    if (status() == -5 || status() == -7 || status() == -13) {
      throw Error("a rank ran out of memory in MUMPS; use more nodes, or fewer ranks on each");
    }
    throw Error(
        fmt::format("MUMPS failed with INFOG(1) = {} and INFOG(2) = {}", status(), data.infog[1]));
  }

  DMUMPS_STRUC_C data{};
};

Index negative_pivots(const SystemParts<double>& parts) {
  return std::ranges::count_if(parts.plan.border,
                               [&](Index t) { return parts.program.terms.sign[t] >= 0; });
}

class MumpsSolver final : public LinearSolver<double> {
 public:
  MumpsSolver(Team& team, const SystemParts<double>& parts)
      : team_(team),
        parts_(parts),
        negative_(negative_pivots(parts)),
        mumps_(team.communicator(), negative_ == 0) {
    const std::vector<Index> bounds = sparse_shares(team, parts);
    first_ = bounds[team.rank()];
    last_ = bounds[team.rank() + 1];
    team.together([&] { describe_matrix(); });
    const Timed timed(parts.watch, Phase::setup);
    mumps_.run(Mumps::analyse);
    team.together([&] { mumps_.require_success(); });
  }
  ~MumpsSolver() override { team_.carry_out(Order::stop); }

  bool factor() override {
    bool factored = false;
    team_.carry_out(Order::factor, [&] {
      factored = system_->stiffen_until([&](bool final) { return try_factor(final); });
    });
    return factored;
  }

  void solve(std::vector<double>& v) override {
    team_.carry_out(Order::solve, [&] {
      mumps_.data.rhs = v.data();
      mumps_.run(Mumps::solve);
      team_.together([&] { mumps_.require_success(); });
    });
  }

 private:
  void describe_matrix() {
    system_.emplace(parts_);
    const SparsePattern& lower = parts_.plan.pattern;
    for (Index j = first_; j < last_; ++j) {
      for (Index e = lower.start[j]; e < lower.start[j + 1]; ++e) {
        rows_.push_back(static_cast<MUMPS_INT>(lower.index[e] + 1));
        columns_.push_back(static_cast<MUMPS_INT>(j + 1));
      }
    }
    const std::vector<Index>& order = parts_.plan.analysis.order;  // only the leader has it
    position_.resize(order.size());
    for (std::size_t k = 0; k < order.size(); ++k)
      position_[order[k]] = static_cast<MUMPS_INT>(k + 1);
    DMUMPS_STRUC_C& data = mumps_.data;
    data.n = static_cast<MUMPS_INT>(lower.cols());
    data.nnz_loc = std::ssize(rows_);
    data.irn_loc = rows_.data();
    data.jcn_loc = columns_.data();
    data.a_loc = system_->values(first_, last_).data();
    data.perm_in = position_.data();
  }

  /// The final attempt pivots for stability, and stands whatever the signs of its pivots.
  bool try_factor(bool final) {
    constexpr int most_spare_percent = 10000;
    team_.together([&] {
      system_->form(first_, last_);
      system_->regularise(first_, last_);
    });
    const Timed timed(parts_.watch, Phase::factor, parts_.plan.analysis.flops);
    mumps_.pivot_threshold() = final ? 0.01 : 0;
    mumps_.run(Mumps::factor);
    while (mumps_.outgrew_workspace() && mumps_[Mumps::spare_percent] < most_spare_percent) {
      mumps_[Mumps::spare_percent] = 2 * mumps_[Mumps::spare_percent] + 1;
      mumps_.run(Mumps::factor);
    }
    if (mumps_.broke_down()) return false;
    team_.together([&] { mumps_.require_success(); });
    return final || mumps_.negative_pivots() == negative_;
  }

  Team& team_;
  SystemParts<double> parts_;
  Index negative_;
  Index first_ = 0;  // these two bound this rank's columns
  Index last_ = 0;
  std::optional<SparseSystem<double>> system_;
  std::vector<MUMPS_INT> rows_, columns_, position_;  // from 1
  Mumps mumps_;
};

}  // namespace

std::unique_ptr<LinearSolver<double>> make_mumps_solver(Team& team,
                                                        const SystemParts<double>& parts) {
  return std::make_unique<MumpsSolver>(team, parts);
}

}  // namespace symcone::mpi
