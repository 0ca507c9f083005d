// Files, processes and time, as the server needs them.
#pragma once

#include <sys/types.h>

#include <filesystem>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "symcone/number.hpp"

namespace symcone::server {

namespace fs = std::filesystem;

/// An open file. A new one is for its owner alone.
class Descriptor {
 public:
  Descriptor(const fs::path& path, int flags);
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor();

  [[nodiscard]] int get() const { return number_; }
  [[nodiscard]] Index size() const;
  [[nodiscard]] std::string read(Index offset, Index most) const;
  void append(std::string_view text) const;

 private:
  int number_;
};

/// A file in memory, to feed a process or to collect what it prints.
Descriptor memory_file();

/// Up to `most` bytes from `offset` on; none if there is no such file.
std::string read_file(const fs::path& path, Index offset = 0,
                      Index most = std::numeric_limits<Index>::max());

void touch(const fs::path& path);

/// Makes a folder's list of names survive a loss of power.
void sync_folder(const fs::path& folder);

/// Unguessable, with two digits for each byte.
std::string random_hex(int bytes);
std::string sha256_hex(std::string_view text);

/// Seconds since 1970.
double now();
/// Seconds on a clock that is never set.
double steady_seconds();
void sleep_for(double seconds);

/// One line of the server's own log.
void report(std::string_view text);

/// A process to start, in a session of its own and without a shell.
struct Launch {
  std::vector<std::string> command;
  fs::path folder = ".";
  int input = -1;  ///< -1 is /dev/null
  int output = -1;
  int errors = -1;
  int held = -1;           ///< stays open in the process, as descriptor 3
  bool outlives = false;   ///< whether it goes on when the thread that started it ends
  Index memory_bytes = 0;  ///< with these two limits comes a low priority; 0 is none
  Index file_bytes = 0;
};

pid_t spawn(const Launch& launch);

/// The exit code, or minus the signal. None while the process runs.
std::optional<int> ended(pid_t process);

/// Waits for the end, and calls `meanwhile` many times a second.
int wait_for(pid_t process, const std::function<void()>& meanwhile);

/// Runs a helper such as squeue, and returns its output. Throws Error if it fails or hangs.
std::string output_of(const std::vector<std::string>& command, std::string_view input = "");

}  // namespace symcone::server
