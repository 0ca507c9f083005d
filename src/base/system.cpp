#include "base/system.hpp"

#include <fcntl.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <climits>
#include <cmath>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <ctime>
#include <filesystem>
#include <fstream>
#include <limits>
#include <memory>
#include <sstream>
#include <thread>

#include "symcone/number.hpp"

#if defined(__linux__) && !defined(SYMCONE_POSIX_ONLY)
#define SYMCONE_LINUX
#endif

namespace symcone {
namespace {

namespace fs = std::filesystem;

constexpr double unlimited = std::numeric_limits<double>::infinity();

#ifdef SYMCONE_LINUX
constexpr int private_pages = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE;
#else
constexpr int private_pages = MAP_PRIVATE | MAP_ANON;
#endif

/// "max" and −1 both stand for no limit.
double limit_in(std::istream& file) {
  double value = 0;
  return file >> value && value > 0 ? value : unlimited;
}

double limit_in(const std::string& path) {
  std::ifstream file(path);
  return limit_in(file);
}

/// Both files may be the same, with the quota before the period.
double cores_in(const std::string& quota_path, const std::string& period_path) {
  std::ifstream file(quota_path);
  const double quota = limit_in(file);
  if (quota == unlimited) return unlimited;
  const double period = period_path == quota_path ? limit_in(file) : limit_in(period_path);
  return period == unlimited ? unlimited : quota / period;
}

int affinity_count() {
#ifdef SYMCONE_LINUX
  cpu_set_t cores;
  if (sched_getaffinity(0, sizeof cores, &cores) == 0) return CPU_COUNT(&cores);
#endif
  return std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
}

double page_bytes() { return static_cast<double>(sysconf(_SC_PAGESIZE)); }

/// To the whole pages of that size that lie within the memory. Failure is harmless.
[[maybe_unused]] void advise(void* memory, std::size_t bytes, std::size_t page, int advice) {
  if (std::align(page, page, memory, bytes) != nullptr)
    madvise(memory, bytes / page * page, advice);
}

}  // namespace

GroupLimits group_limits(const std::string& root) {
  GroupLimits least{unlimited, unlimited};
  const auto visit = [&](const std::string& controllers, const std::string& group) {
    const auto has = [&](const char* name) {
      return (',' + controllers + ',').find(name) != std::string::npos;
    };
    const auto file = [&](const char* mount, const char* name) {
      return root + "/sys/fs/cgroup" + mount + group + name;
    };
    const auto lower = [](double& limit, double value) { limit = std::min(limit, value); };
    if (controllers.empty()) {
      lower(least.bytes, limit_in(file("", "/memory.max")));
      lower(least.cores, cores_in(file("", "/cpu.max"), file("", "/cpu.max")));
    }
    if (has(",memory,")) lower(least.bytes, limit_in(file("/memory", "/memory.limit_in_bytes")));
    if (has(",cpu,")) {
      lower(least.cores,
            cores_in(file("/cpu", "/cpu.cfs_quota_us"), file("/cpu", "/cpu.cfs_period_us")));
    }
  };
  std::ifstream groups(root + "/proc/self/cgroup");
  // A line is number:controllers:path, and the path may hold colons too.
  for (std::string number, controllers, group; std::getline(groups, number, ':') &&
                                               std::getline(groups, controllers, ':') &&
                                               std::getline(groups, group);) {
    for (std::size_t end = group.size(); end != std::string::npos; end = group.rfind('/')) {
      group.resize(end);
      visit(controllers, group);
    }
  }
  return least;
}

double address_space_limit() noexcept {
  double least = unlimited;
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
      least = std::min(least, static_cast<double>(limit.rlim_cur));
    }
  }
  return least;
}

double process_memory_limit() {
  const double machine = page_bytes() * static_cast<double>(sysconf(_SC_PHYS_PAGES));
  // A triangular matrix reserves twice the address space that it uses.
  return std::min({machine, group_limits().bytes, address_space_limit() / 2});
}

int usable_cores() {
  return static_cast<int>(std::min<double>(affinity_count(), std::ceil(group_limits().cores)));
}

double resident_bytes() {
#ifdef SYMCONE_LINUX
  double mapped = 0;
  double resident = 0;
  if (std::ifstream("/proc/self/statm") >> mapped >> resident) return resident * page_bytes();
#endif
#ifdef __APPLE__
  constexpr double unit = 1;
#else
  constexpr double unit = 1024;
#endif
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return unit * static_cast<double>(usage.ru_maxrss);
}

bool can_map(std::size_t bytes) noexcept {
  void* memory = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, private_pages, -1, 0);
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  return memory != MAP_FAILED && munmap(memory, bytes) == 0;
}

ProcessorUse processor_use() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return {static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec),
          usage.ru_nivcsw};
}

std::string program_path(const std::string& invoked) {
  std::error_code error;
#ifdef SYMCONE_LINUX
  if (const fs::path own = fs::read_symlink("/proc/self/exe", error); !error) return own;
#endif
  const char* const path = std::getenv("PATH");
  const bool searched = path != nullptr && invoked.find('/') == std::string::npos;
  std::istringstream folders(searched ? path : "");
  for (std::string folder; std::getline(folders, folder, ':');) {
    const fs::path file = fs::path(folder) / invoked;
    if (fs::is_regular_file(file, error) && access(file.c_str(), X_OK) == 0) {
      return fs::canonical(file, error);
    }
  }
  return fs::weakly_canonical(fs::absolute(invoked, error), error);
}

void restart_program(char** argv, char** environment) noexcept {
#ifdef SYMCONE_LINUX
  std::array<char, PATH_MAX> path{};
  if (readlink("/proc/self/exe", path.data(), path.size() - 1) > 0) {
    execve(path.data(), argv, environment);
  }
#endif
  if (argv[0] != nullptr && std::strchr(argv[0], '/') != nullptr)
    execve(argv[0], argv, environment);
}

void discard_signal(int signal) {
  sigset_t one;
  sigemptyset(&one);
  sigaddset(&one, signal);
#ifdef SYMCONE_LINUX
  const timespec no_wait{};
  sigtimedwait(&one, nullptr, &no_wait);
#else
  sigset_t pending;
  if (sigpending(&pending) == 0 && sigismember(&pending, signal) == 1) sigwait(&one, &signal);
#endif
}

bool lists_descriptors(const std::string& folder) {
  return folder.starts_with("/proc/") || folder == "/dev/fd";
}

MemoryFile::MemoryFile() {
#ifdef SYMCONE_LINUX
  descriptor_ = memfd_create("symcone", MFD_CLOEXEC);
  path_ = "/proc/self/fd/" + std::to_string(descriptor_);
#else
  std::error_code error;
  path_ = fs::temp_directory_path(error) / "symcone-XXXXXX";
  descriptor_ = error ? -1 : mkstemp(path_.data());
  if (descriptor_ >= 0) fcntl(descriptor_, F_SETFD, FD_CLOEXEC);
#endif
  if (descriptor_ < 0) throw Error("cannot make a temporary file");
}

MemoryFile::~MemoryFile() {
  close(descriptor_);
#ifndef SYMCONE_LINUX
  unlink(path_.c_str());
#endif
}

void* map_pages(std::size_t bytes) {
  void* memory = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, private_pages, -1, 0);
  if (memory == MAP_FAILED) throw std::bad_alloc();  // NOLINT(performance-no-int-to-ptr)
#ifdef MADV_HUGEPAGE
  madvise(memory, bytes, MADV_HUGEPAGE);
#endif
  return memory;
}

void unmap_pages(void* memory, std::size_t bytes) noexcept { munmap(memory, bytes); }

void avoid_huge_pages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) noexcept {
#ifdef MADV_NOHUGEPAGE
  madvise(memory, bytes, MADV_NOHUGEPAGE);
#endif
}

void prepare_pages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) noexcept {
#ifdef MADV_HUGEPAGE
  advise(memory, bytes, huge_page, MADV_HUGEPAGE);
#endif
#ifdef MADV_POPULATE_WRITE
  constexpr std::size_t any_small_page = std::size_t{1} << 16;
  advise(memory, bytes, any_small_page, MADV_POPULATE_WRITE);
#endif
}

}  // namespace symcone
