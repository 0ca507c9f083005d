#include "base/memory.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/system.hpp"

namespace symcone {

double usable_memory(const Options& options) {
  const double least = process_memory_limit();
  return options.memory_limit > 0 ? std::min(least, static_cast<double>(options.memory_limit))
                                  : least;
}

void require_memory(double needed, double usable, std::string_view remedy) {
  if (needed <= usable) return;
  throw TooLarge(
      fmt::format("the problem needs about {} of memory, but only {} may be used; raise "
                  "{{memory_limit}}, ulimit "
                  "or the cgroup's limit, use a lower precision or a larger machine, or {}",
                  describe_bytes(needed), describe_bytes(usable), remedy));
}

void require_room(std::string_view what, double needed) {
  constexpr double always_fits = 1 << 20;  // and is not worth reading the limits for
  if (needed <= always_fits) return;
  const double usable = process_memory_limit();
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
