#include "problem/memory.hpp"

#include <fmt/core.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>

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
    for (std::string group = line.substr(line.rfind(':') + 1);;) {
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

double process_limit() {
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

}  // namespace

double usable_memory(const Options& options) {
  const double least = process_limit();
  return options.memory_limit > 0 ? std::min(least, static_cast<double>(options.memory_limit))
                                  : least;
}

void require_memory(double needed, double usable, std::string_view remedy) {
  if (needed <= usable) return;
  throw TooLarge(fmt::format(
      "the problem needs about {} of memory, but only {} may be used; raise --memory-limit, ulimit "
      "or the cgroup's limit, use a lower precision or a larger machine, or {}",
      describe_bytes(needed), describe_bytes(usable), remedy));
}

void require_room(std::string_view what, double needed) {
  constexpr double always_fits = 1 << 20;  // and is not worth reading the limits for
  if (needed <= always_fits) return;
  const double usable = process_limit();
  if (needed <= usable) return;
  throw TooLarge(fmt::format(
      "{} needs about {} of memory, but only {} may be used; raise ulimit or the cgroup's limit, "
      "or use a larger machine",
      what, describe_bytes(needed), describe_bytes(usable)));
}

std::string describe_bytes(double bytes) {
  const char* unit = "bytes";
  for (const char* larger : {"KiB", "MiB", "GiB", "TiB", "PiB", "EiB"}) {
    if (bytes < 1000) break;
    bytes /= 1024;
    unit = larger;
  }
  return fmt::format("{:.3g} {}", bytes, unit);
}

}  // namespace symcone
