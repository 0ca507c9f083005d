// A job's folder: all that the server and the process that runs the job tell each other.
// No name in it comes from a client.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "symcone/options.hpp"
#include "system.hpp"

namespace symcone::server {

namespace file {
constexpr const char* log = "log";  // exists once the job has begun
constexpr const char* structure = "structure.json";
constexpr const char* report = "report.json";
constexpr const char* checkpoint = "checkpoint";
constexpr const char* cancel = "cancel";  // asks the job to end
constexpr const char* pause = "pause";    // asks it to save a checkpoint and leave no outcome
}  // namespace file

/// How long a solver has to write its best point, once it is past its time or is asked to stop.
constexpr double grace_seconds = 60;

/// What to run. The limits hold for each rank.
struct Task {
  std::string problem;  ///< these are names in the folder
  std::string initial;  ///< empty if there is none
  std::string solution;
  std::vector<std::string> flags;  ///< the others for `symcone solve`
  Index threads = 1;
  Index ranks = 1;
  double seconds = 0;
  Index memory_bytes = 0;
  Index unpacked_bytes = 0;
  Index file_bytes = 0;
};

/// How a job ended.
struct Outcome {
  int exit_code = 0;    ///< as from `symcone solve`
  std::string status;   ///< the report's, if there is one
  std::string message;  ///< what `symcone solve` printed on standard error
};

void write_task(const fs::path& folder, const Task& task);
Task read_task(const fs::path& folder);

/// The status in the folder's report, which the solver writes last. Empty if there is none.
std::string reported_status(const fs::path& folder);

/// Takes the status from the folder's report.
void write_outcome(const fs::path& folder, int exit_code, const std::string& message);
std::optional<Outcome> read_outcome(const fs::path& folder);

/// The flag for an option of the table, as in --time-limit.
std::string flag_of(std::string_view option);

/// The extension in lower case, without its dot and before any .gz.
std::string extension_of(std::string_view name);

/// As in "256 MiB".
std::string size_in_words(Index bytes);

}  // namespace symcone::server
