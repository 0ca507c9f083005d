// What the solver asks of the operating system. Only system.cpp makes calls that Linux alone has;
// elsewhere, or with SYMCONE_POSIX_ONLY, it does without them.
#pragma once

#include <cstddef>
#include <string>

namespace symcone {

constexpr std::size_t huge_page = std::size_t{1} << 21;

/// OpenBLAS maps one of at most this size for each thread of its own, and one for each call that is
/// under way. It retries for ever if there is no room.
constexpr std::size_t blas_buffer_bytes = (std::size_t{128} << 20) + (std::size_t{1} << 16);
/// Two of those, and a stack.
constexpr double thread_address_space = 2.0 * blas_buffer_bytes + (16 << 20);

/// The tightest on the way from a process's group to the root, in either version of cgroups.
struct GroupLimits {
  double bytes;
  double cores;
};
/// Infinite where there is none. `root` goes before the system's paths.
GroupLimits group_limits(const std::string& root = {});

/// The lesser of `ulimit -v` and `ulimit -d`, or infinity.
double address_space_limit() noexcept;
/// The least of the machine's memory and the process's cgroup and resource limits.
double process_memory_limit();
/// The cores that the process may run on, or fewer if its cgroup has less time than that.
int usable_cores();

/// The memory that the process has now, or at most has had where that cannot be told.
double resident_bytes();
/// Whether there is address space for so many more bytes.
bool can_map(std::size_t bytes) noexcept;

struct ProcessorUse {
  double seconds = 0;    // of the calling thread
  long preemptions = 0;  // of the process
};
ProcessorUse processor_use();

/// The running program's file. `invoked` is its argv[0].
std::string program_path(const std::string& invoked);
/// Runs it afresh in this process, and returns only if it cannot. It allocates nothing.
void restart_program(char** argv, char** environment) noexcept;

/// Takes a signal that is blocked, if it is pending.
void discard_signal(int signal);

/// Whether the files in this folder, whose path is canonical, stand for open descriptors.
bool lists_descriptors(const std::string& folder);

/// A file that has a path while this lives, and takes no disk where it can. Throws Error.
class MemoryFile {
 public:
  MemoryFile();
  MemoryFile(const MemoryFile&) = delete;
  MemoryFile& operator=(const MemoryFile&) = delete;
  ~MemoryFile();

  [[nodiscard]] const std::string& path() const { return path_; }

 private:
  int descriptor_ = -1;
  std::string path_;
};

/// Pages that are zeroed on first use, and huge where they can be. Throws std::bad_alloc.
void* map_pages(std::size_t bytes);
void unmap_pages(void* memory, std::size_t bytes) noexcept;

// Hints, whose failure is harmless.

/// For mapped pages of which many will never be touched.
void avoid_huge_pages(void* memory, std::size_t bytes) noexcept;
/// Maps memory that is about to be filled in one call, and in huge pages where it can.
void prepare_pages(void* memory, std::size_t bytes) noexcept;

}  // namespace symcone
