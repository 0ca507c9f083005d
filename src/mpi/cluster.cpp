#include "mpi/cluster.hpp"

#include <cstdlib>
#include <thread>

#include "base/memory.hpp"
#include "base/parallel.hpp"
#include "base/precision.hpp"
#include "linalg/scratch.hpp"
#include "mpi/orders.hpp"

namespace symcone::mpi {
namespace {

int ranks_on_node(MPI_Comm communicator) {
  MPI_Comm node = MPI_COMM_NULL;
  MPI_Comm_split_type(communicator, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  int ranks = 1;
  MPI_Comm_size(node, &ranks);
  MPI_Comm_free(&node);
  return ranks;
}

}  // namespace

Cluster::Cluster(MPI_Comm communicator, Host host)
    : team_(communicator, std::move(host)),
      neighbours_(ranks_on_node(communicator)),
      memory_(team_.reduce(usable_memory({}), MPI_MIN)),
      share_(team_.reduce(usable_memory({}) / neighbours_, MPI_MIN)) {}

Cluster::~Cluster() { team_.carry_out(Order::finish); }

int Cluster::own_threads(int asked) const {
  if (asked != 0 || std::getenv("OMP_NUM_THREADS") != nullptr) return asked;
  const int cores = static_cast<int>(std::thread::hardware_concurrency());
  return std::clamp(cores / neighbours_, 1, available_threads());
}

Options Cluster::per_rank(Options options) {
  asked_threads_ = options.threads;
  options.threads = own_threads(options.threads);
  options.memory_limit = options.memory_limit == 0
                             ? static_cast<Index>(share_)
                             : std::min(options.memory_limit, static_cast<Index>(memory_));
  return options;
}

Result Cluster::solve(Setting setting, const Problem& problem, const Options& options,
                      const Callbacks& callbacks) {
  const auto heeding_all = [this](const auto& callback) {
    return [this, &callback](const auto& news) {
      return (!callback || callback(news)) && !team_.interrupted();
    };
  };
  setting.backends = this;
  return solve_in(setting, problem, per_rank(options),
                  {heeding_all(callbacks.iteration), heeding_all(callbacks.progress)});
}

PlanSummary Cluster::analyze(const Problem& problem, const Options& options) {
  return analyze_in({nullptr, {}, this}, problem, per_rank(options));
}

template <class Real>
std::unique_ptr<Backend<Real>> Cluster::open_any(const ConicForm<Real>& form, Direction direction) {
  std::unique_ptr<Backend<Real>> backend;
  team_.carry_out(Order::open, [&] {
    std::array<double, 2> bits_and_threads{1.0 * WorkingBits::current(), 1.0 * asked_threads_};
    if (std::is_same_v<Real, double>) bits_and_threads[0] = double_bits;
    team_.broadcast(bits_and_threads);
    backend = lead(team_, form, direction);
  });
  return backend;
}

void Cluster::serve() {
  while (team_.next_order() == Order::open) {
    std::array<double, 2> bits_and_threads{};
    team_.broadcast(bits_and_threads);
    const ThreadScope threads(own_threads(static_cast<int>(bits_and_threads[1])));
    try {
      with_precision(static_cast<int>(bits_and_threads[0]),
                     [&]<class Real>() { follow<Real>(team_); });
    } catch (const Abandoned&) {  // the leader has no backend either
    }
    release_buffers();
  }
}

#define DEFINE_OPEN(Real)                                                                          \
  std::unique_ptr<Backend<Real>> Cluster::open(const ConicForm<Real>& form, Direction direction) { \
    return open_any(form, direction);                                                              \
  }
SYMCONE_FOR_EACH_REAL(DEFINE_OPEN)

}  // namespace symcone::mpi
