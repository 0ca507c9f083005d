// Jobs on a Slurm cluster that shares the data folder. Slurm knows each by its name.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "backend.hpp"
#include "common/process.hpp"
#include "task.hpp"

namespace symcone::server {
namespace {

// The script is the same for every job, and its arguments are the server's own.
constexpr const char* script = "#!/bin/sh\nexec \"$@\"\n";

// For the programs themselves, beyond what the solver predicts.
constexpr Index program_mebibytes = 128;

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
    const std::string names = output_of({"squeue", "--me", "--all", "--noheader", "--format=%j",
                                         "--states=PENDING,RUNNING,SUSPENDED,COMPLETING"});
    std::vector<fs::path> found;
    std::ranges::copy_if(folders, std::back_inserter(found), [&](const fs::path& folder) {
      return names.find(name_of(folder)) != names.npos;
    });
    return found;
  }

  void withdraw(const fs::path& folder) override {
    output_of({"scancel", "--state=PENDING", "--name=" + name_of(folder)});
  }

  [[nodiscard]] double poll_seconds() const override { return 2; }
  [[nodiscard]] bool stops_with_server() const override { return false; }
};

}  // namespace

std::unique_ptr<Backend> slurm_backend() { return std::make_unique<Slurm>(); }

}  // namespace symcone::server
