// symcone-mpi: rank 0 is the ordinary command, with the other ranks behind its Newton system.
#include <fmt/format.h>

#include <charconv>
#include <cstdlib>

#include "common/process.hpp"
#include "mpi/cluster.hpp"
#include "symcone/commands.hpp"

namespace symcone::app {
namespace {

class ClusterEngine final : public Engine {
 public:
  explicit ClusterEngine(mpi::Cluster& cluster) : cluster_(cluster) {}

  Result solve(const Problem& problem, const std::string& checkpoint, const Solution* initial,
               const Options& options, const Callbacks& callbacks) override {
    catch_termination();
    return cluster_.solve({initial, checkpoint}, problem, options, callbacks);
  }
  PlanSummary analyze(const Problem& problem, const Options& options) override {
    return cluster_.analyze(problem, options);
  }

 private:
  mpi::Cluster& cluster_;
};

mpi::Host make_host() {
  mpi::Host host;
  host.interrupted = interrupted;
  host.abort = [](const std::string& message) {
    print(fmt::format("symcone: {}\n", message), stderr);
    MPI_Abort(MPI_COMM_WORLD, exit_error);
  };
  if (const char* const setting = std::getenv("SYMCONE_MPI_MESSAGE_BYTES")) {
    const std::string_view text = setting;
    std::from_chars(text.data(), text.data() + text.size(), host.largest_message);
  }
  return host;
}

int lead(mpi::Cluster& cluster, int argc, char** argv) {
  const std::optional<Arguments> arguments = parse_arguments(argc, argv, "symcone-mpi");
  if (!arguments) return exit_answered;
  ClusterEngine engine(cluster);
  if (arguments->command == solve_command) return solve_on(engine, *arguments);
  if (arguments->command == info_command) return info_on(engine, *arguments);
  throw Error("symcone-mpi has the commands solve and info; use symcone for the others");
}

/// The leader's exit code is the job's, so the others end with 0.
int take_part(int argc, char** argv) {
  int threading = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &threading);
  const struct Finalizer {
    ~Finalizer() { MPI_Finalize(); }
  } finalizer;
  mpi::Cluster cluster(MPI_COMM_WORLD, make_host());
  if (cluster.leads()) return lead(cluster, argc, argv);
  catch_interrupt();
  catch_termination();
  cluster.serve();
  return exit_answered;
}

}  // namespace
}  // namespace symcone::app

int main(int argc, char** argv) { symcone::app::run(symcone::app::take_part, argc, argv); }
