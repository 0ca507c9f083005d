// Jobs on a Slurm cluster that shares the data folder. Slurm knows each by its name.
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <set>
#include <sstream>

#include "backend.hpp"
#include "common/process.hpp"
#include "task.hpp"

namespace symcone::server {
namespace {

// The script is the same for every job, and its arguments are the server's own.
constexpr const char* script = "#!/bin/sh\nexec \"$@\"\n";

// For the programs themselves, beyond what the solver predicts.
constexpr Index program_mebibytes = 128;

constexpr std::array final_states{"BOOT_FAIL", "CANCELLED", "COMPLETED",     "DEADLINE", "FAILED",
                                  "NODE_FAIL", "PREEMPTED", "OUT_OF_MEMORY", "TIMEOUT"};

/// A user's defaults for squeue and scancel would hide jobs. Those for sbatch are welcome, unless
/// they make it wait for the job, or run it several times.
void forget_interfering_variables() {
  std::vector<std::string> names{"SBATCH_WAIT", "SBATCH_ARRAY_INX"};
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view text = *entry;
    if (text.starts_with("SQUEUE_") || text.starts_with("SCANCEL_")) {
      names.emplace_back(text.substr(0, text.find('=')));
    }
  }
  for (const std::string& name : names) unsetenv(name.c_str());
}

std::string name_of(const fs::path& folder) { return "symcone-" + folder.filename().string(); }

class Slurm : public Backend {
 public:
  void start(const fs::path& folder) override {
    const Task task = read_task(folder);
    const Index mebibytes = (task.memory_bytes >> 20) + program_mebibytes;
    // Slurm's own limit comes after the worker's, so that the worker leaves an outcome.
    const double minutes = std::ceil((task.seconds + 2 * grace_seconds) / 60);
    // As a singleton, a job that a crash of the server submitted twice still runs alone.
    output_of(
        {"sbatch", "--job-name=" + name_of(folder), "--dependency=singleton",
         "--chdir=" + folder.string(), "--output=slurm.out", "--open-mode=append",
         fmt::format("--ntasks={}", task.ranks), fmt::format("--cpus-per-task={}", task.threads),
         fmt::format("--mem-per-cpu={}M", mebibytes / task.threads + 1),
         fmt::format("--time={:.0f}", minutes), "/dev/stdin",
         app::sibling_program("symcone-server"), "work"},
        script);
  }

  std::vector<fs::path> alive(std::span<const fs::path> folders) override {
    // Any state that is not known to be final counts, such as CONFIGURING while a node boots.
    std::istringstream lines(
        output_of({"squeue", "--me", "--all", "--noheader", "--states=all", "--format=%T %j"}));
    std::set<std::string> names;
    for (std::string state, name; lines >> state && std::getline(lines, name);) {
      if (std::ranges::count(final_states, state) == 0) names.emplace(name.erase(0, 1));
    }
    std::vector<fs::path> found;
    std::ranges::copy_if(folders, std::back_inserter(found),
                         [&](const fs::path& folder) { return names.contains(name_of(folder)); });
    return found;
  }

  void withdraw(const fs::path& folder) override {
    std::vector<std::string> command{"scancel", "--name=" + name_of(folder)};
    // Slurm counts a job as running while its nodes boot. One that has not begun can lose nothing.
    if (fs::exists(folder / file::log)) command.emplace_back("--state=PENDING");
    output_of(command);
  }

  [[nodiscard]] double poll_seconds() const override { return 2; }
  [[nodiscard]] bool stops_with_server() const override { return false; }
};

}  // namespace

std::unique_ptr<Backend> slurm_backend() {
  forget_interfering_variables();
  return std::make_unique<Slurm>();
}

}  // namespace symcone::server
