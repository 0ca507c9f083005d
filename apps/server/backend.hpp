// Where jobs run. A backend keeps no record: it can tell what is alive after a crash of the server.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "system.hpp"

namespace symcone::server {

/// A job is known by its folder. One thread makes all calls, and each may throw Error.
class Backend {
 public:
  virtual ~Backend() = default;

  /// Has `symcone-server work` run in the folder, now or later.
  virtual void start(const fs::path& folder) = 0;

  /// Those of `folders` whose process runs or is yet to run.
  virtual std::vector<fs::path> alive(std::span<const fs::path> folders) = 0;

  /// Gives up a job if its process is yet to run.
  virtual void withdraw(const fs::path& folder) = 0;

  /// How often alive() may be asked.
  [[nodiscard]] virtual double poll_seconds() const = 0;

  /// Whether jobs are to be paused when the server is asked to stop.
  [[nodiscard]] virtual bool stops_with_server() const = 0;
};

std::unique_ptr<Backend> local_backend();
/// Changes the environment, so it comes before any thread.
std::unique_ptr<Backend> slurm_backend();

}  // namespace symcone::server
