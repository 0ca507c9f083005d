// Watches over one job, on the machine that computes. It needs no server while it runs.
// If it ends without leaving an outcome, the server starts the job again.
#include <fcntl.h>
#include <fmt/format.h>

#include <csignal>
#include <cstdlib>

#include "commands.hpp"
#include "common/process.hpp"
#include "task.hpp"

namespace symcone::server {
namespace {

// Stacks and the BLAS's buffers count against the kernel's limit, though they are hardly touched.
constexpr Index reserve_per_thread = Index{288} << 20;
constexpr Index longest_message = 4096;
// The descriptor by which the local backend knows that the job is alive.
constexpr int backend_lock = 3;

volatile std::sig_atomic_t terminated = 0;

bool cancelled() { return fs::exists(file::cancel); }
bool paused() { return terminated != 0 || fs::exists(file::pause); }

struct Ending {
  int code = 0;
  std::string message;
};

/// The exit code of a solve that came to its end. srun has codes 0 and 1 of its own, for its errors
/// and for a lack of memory, so in their place the report counts.
std::optional<int> final_code(int code) {
  if (code == app::exit_error) return code;
  if (code != app::exit_answered && code != app::exit_unanswered) return std::nullopt;
  const std::string status = reported_status(".");
  if (status.empty() || status == to_string(Status::interrupted)) return std::nullopt;
  for (const Status answer :
       {Status::optimal, Status::primal_infeasible, Status::dual_infeasible}) {
    if (status == to_string(answer)) return app::exit_answered;
  }
  return app::exit_unanswered;
}

class Worker {
 public:
  void run() const {
    if (log_.size() > 0) log_.append("\nThe job was interrupted, and goes on.\n");
    Ending ending;
    if (!fs::exists(file::structure)) {
      ending = run_limited({app::sibling_program("symcone-server"), "inspect"});
    }
    if (ending.code == 0) ending = solve();
    if (const std::optional<int> code = final_code(ending.code)) {
      write_outcome(".", *code, ending.message);
    } else if (cancelled()) {
      write_outcome(".", app::exit_interrupted, "");
    } else if (steady_seconds() > deadline_) {
      write_outcome(".", app::exit_error, "symcone: the job ran past its time limit\n");
    } else if (!paused()) {
      log_.append(fmt::format("\n{}The solver ended with {} {}.\n", ending.message,
                              ending.code < 0 ? "signal" : "code", std::abs(ending.code)));
    }
  }

  [[nodiscard]] Index threads() const { return task_.threads; }

 private:
  [[nodiscard]] std::vector<std::string> solve_command() const {
    std::vector<std::string> words{app::sibling_program("symcone")};
    if (task_.ranks > 1) {
      // Without --disable-status, srun would keep a first SIGINT to itself.
      words = {"srun",
               "--disable-status",
               "--kill-on-bad-exit",
               "--quiet",
               fmt::format("--cpus-per-task={}", task_.threads),
               app::sibling_program("symcone-mpi")};
    }
    words.insert(words.end(), {"solve", task_.problem, "--solution", task_.solution, "--json",
                               file::report, "--checkpoint", file::checkpoint});
    if (!task_.initial.empty()) words.insert(words.end(), {"--initial", task_.initial});
    words.insert(words.end(), task_.flags.begin(), task_.flags.end());
    return words;
  }

  [[nodiscard]] Ending solve() const {
    for (const std::string& stale : {task_.solution, std::string(file::report)}) fs::remove(stale);
    const bool resumes = fs::exists(file::checkpoint);
    const Ending ending = run_limited(solve_command());
    if (!resumes || ending.code != app::exit_error) return ending;
    log_.append(ending.message + "The job starts afresh, without its checkpoint.\n");
    fs::remove(file::checkpoint);
    return solve();
  }

  [[nodiscard]] Ending run_limited(const std::vector<std::string>& command) const {
    const Descriptor errors = memory_file();
    const pid_t process =
        spawn({.command = command,
               .output = log_.get(),
               .errors = errors.get(),
               .held = backend_lock,
               .memory_bytes = task_.memory_bytes + (task_.threads + 1) * reserve_per_thread,
               .file_bytes = task_.file_bytes});
    double kill_time = deadline_;
    bool asked = false;
    const int code = wait_for(process, [&] {
      if (!asked && (cancelled() || paused())) {
        asked = true;
        // srun passes SIGINT on, but answers SIGTERM by killing the ranks.
        kill(process, cancelled() || task_.ranks > 1 ? SIGINT : SIGTERM);
        kill_time = std::min(kill_time, steady_seconds() + grace_seconds);
      }
      if (steady_seconds() > kill_time) kill(-process, SIGKILL);
    });
    return {code, errors.read(0, longest_message)};
  }

  const Task task_ = read_task(".");
  const Descriptor log_{file::log, O_WRONLY | O_CREAT | O_APPEND};
  const double deadline_ = steady_seconds() + task_.seconds + grace_seconds;
};

}  // namespace

int work() {
  if (read_outcome(".")) return 0;
  std::signal(SIGTERM, [](int) { terminated = 1; });
  const Worker worker;
  setenv("OMP_NUM_THREADS", std::to_string(worker.threads()).c_str(), 1);
  worker.run();
  return 0;
}

}  // namespace symcone::server
