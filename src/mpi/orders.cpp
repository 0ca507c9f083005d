#include "mpi/orders.hpp"

#include <fmt/format.h>

#include "base/parallel.hpp"
#include "engine/interior_point/kkt/iterate_bytes.hpp"
#include "engine/interior_point/kkt/newton.hpp"
#include "mpi/form_bytes.hpp"
#include "mpi/panels.hpp"
#include "mpi/solvers.hpp"

namespace symcone::mpi {
namespace {

/// ScaLAPACK and MUMPS work in double alone.
template <class Real>
constexpr bool factors_on_all = std::is_same_v<Real, double>;

/// What MPI and its buffers add to a process.
constexpr double runtime_bytes = 20e6;
/// MUMPS's memory, with its stack of fronts and its imbalance, over that of an even share of L.
constexpr double mumps_overhead = 2;

template <class Real>
std::unique_ptr<LinearSolver<Real>> start_solver(Team& team, const SystemParts<Real>& parts,
                                                 LinearMethod leaders) {
  const auto solver = static_cast<LinearMethod>(team.reduce(static_cast<int>(leaders), MPI_MAX));
  if constexpr (factors_on_all<Real>) {
    return solver == LinearMethod::sparse ? make_mumps_solver(team, parts)
                                          : make_scalapack_solver(team, parts);
  } else {
    return make_gathering_solver(team, parts, solver);
  }
}

/// The bytes that `write` gives on the leader, on every rank.
std::string share(Team& team, const std::function<std::string()>& write = {}) {
  std::string bytes;
  team.together([&] {
    if (team.leads()) bytes = write();
  });
  team.broadcast(bytes);
  return bytes;
}

template <class Real>
class Leader final : public Backend<Real> {
 public:
  Leader(Team& team, const ConicForm<Real>& form, Direction direction) : team_(team) {
    share(team, [&] { return to_bytes(direction, form_to_bytes(form)); });
  }
  ~Leader() override { team_.carry_out(Order::close); }

  Plan plan(const Program<Real>& program, const TermRows<Real>& rows, double memory) override {
    program_ = &program;
    Plan plan = factors_on_all<Real> ? spread_plan(rows, memory) : gathered_plan(rows, memory);
    plan.bytes += runtime_bytes;
    team_.carry_out(Order::plan, [&] {
      share(team_, [&] {
        return to_bytes(digest(layout_bytes(program)), plan.roles, plan.border, plan.pattern);
      });
      team_.together([] {});
    });
    return plan;
  }

  // The others scale while the leader does, and say how that went when it asks for a factor.
  void announce(const Vectors<Real>& at) override {
    if (team_.size() == 1) return;
    team_.carry_out(Order::iterate, [&] {
      share(team_, [&] {
        ByteWriter out;
        write_iterate(out, *program_, at);
        return std::move(out.bytes);
      });
    });
  }

  bool is_ready() override {
    bool scaled = true;
    team_.carry_out(Order::report, [&] {
      team_.together([] {});
      scaled = team_.reduce(1, MPI_MIN) == 1;
    });
    return scaled;
  }

  std::unique_ptr<LinearSolver<Real>> make_solver(const SystemParts<Real>& parts,
                                                  LinearMethod solver) override {
    std::unique_ptr<LinearSolver<Real>> made;
    team_.carry_out(Order::start, [&] { made = start_solver(team_, parts, solver); });
    return made;
  }

  [[nodiscard]] std::string name(LinearMethod solver) const override {
    if (solver == LinearMethod::matrix_free) return std::string(method_name(solver));
    const std::string ranks = fmt::format("{} rank{}", team_.size(), team_.size() > 1 ? "s" : "");
    if (!factors_on_all<Real>) return fmt::format("{} formed on {}", method_name(solver), ranks);
    return (solver == LinearMethod::sparse ? "MUMPS LDL on " : "ScaLAPACK Cholesky on ") + ranks;
  }

 private:
  /// The lower rungs would leave all but the leader idle, so this has the top one alone.
  [[nodiscard]] Plan spread_plan(const TermRows<Real>& rows, double memory) const {
    Plan plan = make_plan(*program_, rows, memory * team_.size());
    if (plan.ladder.back().solver != LinearMethod::sparse) {
      plan =
          make_plan(*program_, rows, std::numeric_limits<double>::infinity(), LinearMethod::dense);
    }
    const double share =
        plan.ladder.back().solver == LinearMethod::sparse
            ? mumps_overhead * plan.factor_bytes / team_.size()
            : scalapack_bytes(program_->variables(), std::ssize(plan.border), team_.size());
    plan.bytes += share - std::exchange(plan.factor_bytes, share);
    return plan;
  }

  [[nodiscard]] Plan gathered_plan(const TermRows<Real>& rows, double memory) const {
    const double buffers = Panels<Real>::bytes(program_->variables(), team_.size(), 1);
    Plan plan = make_plan(*program_, rows, memory - runtime_bytes);
    if (plan.ladder.back().solver != LinearMethod::sparse) plan.bytes += buffers;
    return plan;
  }

  Team& team_;
  const Program<Real>* program_ = nullptr;
};

template <class Real>
class Follower {
 public:
  explicit Follower(Team& team) : team_(team) {
    const std::string bytes = share(team);
    postpone_failure([&] {
      Direction direction{};
      std::string form;
      from_bytes(bytes, direction, form);
      program_.emplace(lay_out(form_from_bytes<Real>(form), direction));
      rows_.emplace(*program_);
    });
  }

  void obey(Order order) {
    std::vector<Real> leaders_alone;
    switch (order) {
      case Order::plan:
        return team_.carry_out(order, [&] { take_plan(share(team_)); });
      case Order::iterate:
        return team_.carry_out(order, [&] { scale(share(team_)); });
      case Order::report:
        return team_.carry_out(order, [&] {
          team_.together([&] { confess(); });
          team_.reduce(scaled_ ? 1 : 0, MPI_MIN);
        });
      case Order::start:
        solver_.reset();
        return team_.carry_out(order, [&] {
          solver_ = start_solver<Real>(team_, {*program_, *rows_, *schur_, plan_, watch_}, {});
        });
      case Order::factor:
        return static_cast<void>(solver_->factor());
      case Order::solve:
        return solver_->solve(leaders_alone);
      default:
        return solver_.reset();
    }
  }

 private:
  /// For work that the leader does not wait for.
  void postpone_failure(const std::function<void()>& work) {
    try {
      work();
    } catch (...) {
      failure_ = std::current_exception();
    }
  }
  void confess() {
    if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
  }

  void take_plan(const std::string& bytes) {
    team_.together([&] {
      confess();
      std::uint64_t layout = 0;
      from_bytes(bytes, layout, plan_.roles, plan_.border, plan_.pattern);
      if (layout != digest(layout_bytes(*program_))) {
        throw Error("it arranges the problem differently; all ranks must run the same build");
      }
      schur_.emplace(*program_, *rows_, plan_);
    });
  }

  void scale(const std::string& bytes) {
    postpone_failure([&] {
      Vectors<Real> at(program_->variables(), program_->coordinates());
      ByteReader in(bytes);
      scaled_ = read_iterate(in, *program_, at) && scale_system(*program_, *rows_, *schur_, at);
    });
  }

  Team& team_;
  std::optional<Program<Real>> program_;
  std::optional<TermRows<Real>> rows_;
  Plan plan_;  // only its roles, border and pattern
  std::optional<SchurComplement<Real>> schur_;
  Watch watch_;
  std::unique_ptr<LinearSolver<Real>> solver_;
  bool scaled_ = false;
  std::exception_ptr failure_;
};

}  // namespace

template <class Real>
std::unique_ptr<Backend<Real>> lead(Team& team, const ConicForm<Real>& form, Direction direction) {
  return std::make_unique<Leader<Real>>(team, form, direction);
}

template <class Real>
void follow(Team& team) {
  std::optional<Follower<Real>> follower;
  team.carry_out(Order::open, [&] { follower.emplace(team); });
  for (Order order{}; (order = team.next_order()) != Order::close;) {
    try {
      follower->obey(order);
    } catch (const Abandoned&) {
      continue;  // the leader knows why, and says what comes next
    }
  }
}

#define INSTANTIATE(Real)                                                                 \
  template std::unique_ptr<Backend<Real>> lead(Team&, const ConicForm<Real>&, Direction); \
  template void follow<Real>(Team&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone::mpi
