#include "base/system.hpp"

#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <limits>
#include <memory>
#include <string>

namespace symcone {
namespace {

constexpr double unlimited = std::numeric_limits<double>::infinity();

double number_in(const std::string& path) {
  double value = 0;
  return std::ifstream(path) >> value && value > 0 ? value : unlimited;
}

/// The tightest limit on the way from this process's group to the root, in either cgroup version.
double cgroup_limit() {
  double least = unlimited;
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const bool unified = line.starts_with("0::");
    if (!unified && line.find(":memory:") == std::string::npos) continue;
    // A line is number:controllers:path, and the path may hold colons too.
    for (std::string group = line.substr(line.find(':', line.find(':') + 1) + 1);;) {
      least = std::min(
          least, number_in(unified ? "/sys/fs/cgroup" + group + "/memory.max"
                                   : "/sys/fs/cgroup/memory" + group + "/memory.limit_in_bytes"));
      const std::size_t slash = group.rfind('/');
      if (slash == std::string::npos) break;
      group.resize(slash);
    }
  }
  return least;
}

/// To the whole pages of that size that lie within the memory. Failure is harmless.
[[maybe_unused]] void advise(void* memory, std::size_t bytes, std::size_t page, int advice) {
  if (std::align(page, page, memory, bytes) != nullptr)
    madvise(memory, bytes / page * page, advice);
}

}  // namespace

double process_memory_limit() {
  const auto page = static_cast<double>(sysconf(_SC_PAGESIZE));
  double least = std::min(cgroup_limit(), page * static_cast<double>(sysconf(_SC_PHYS_PAGES)));
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
      // These count address space, of which a triangular matrix reserves twice what it uses.
      least = std::min(least, static_cast<double>(limit.rlim_cur) / 2);
    }
  }
  return least;
}

void* map_pages(std::size_t bytes) {
  void* memory = mmap(nullptr, bytes, PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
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
