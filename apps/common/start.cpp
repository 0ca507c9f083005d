// OpenBLAS maps a buffer for each thread as it is loaded, and retries for ever if there is no room.
// This runs before that. Under a tight limit on address space it starts the program again with
// fewer threads, or ends it with a message. Nothing of the C or C++ library is initialised yet.
#include <unistd.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdlib>
#include <string_view>

#include "base/system.hpp"
#include "common/process.hpp"

#if defined(__ELF__) && defined(__GLIBC__)

namespace symcone::app {
namespace {

constexpr std::string_view variable = "OMP_NUM_THREADS=";

int threads_at_load(char** environment) {
  const int cores = static_cast<int>(sysconf(_SC_NPROCESSORS_CONF));
  for (; *environment != nullptr; ++environment) {
    const std::string_view entry = *environment;
    if (!entry.starts_with(variable)) continue;
    int threads = 0;
    std::from_chars(entry.data() + variable.size(), entry.data() + entry.size(), threads);
    return threads > 0 ? std::min(threads, cores) : cores;
  }
  return cores;
}

/// Returns only if it cannot.
void restart_with(int threads, char** argv, char** environment) {
  std::array<char, variable.size() + 16> setting{};
  std::to_chars(std::ranges::copy(variable, setting.data()).out, &setting.back(), threads);
  std::size_t count = 0;
  while (environment[count] != nullptr) ++count;
  auto* const changed = static_cast<char**>(std::calloc(count + 2, sizeof(char*)));
  if (changed == nullptr) return;
  *std::remove_copy_if(environment, environment + count, changed, [](std::string_view entry) {
    return entry.starts_with(variable);
  }) = setting.data();
  restart_program(argv, changed);
  std::free(changed);
}

void make_room_for_blas(int /*argc*/, char** argv, char** environment) {
  const double space = address_space_limit();
  const int threads = threads_at_load(environment);
  if ((threads + 1) * thread_address_space <= space) return;
  const int fewer = std::max(1, static_cast<int>(space / 2 / thread_address_space));
  if (fewer < threads) restart_with(fewer, argv, environment);
  if (can_map(threads * blas_buffer_bytes + huge_page)) return;
  constexpr std::string_view message =
      "symcone: the limit on address space leaves no room for BLAS; raise ulimit -v or -d to "
      "400000 or more\n";
  [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, message.data(), message.size());
  _exit(exit_error);
}

[[gnu::used, gnu::section(".preinit_array")]] const auto before_libraries = &make_room_for_blas;

}  // namespace
}  // namespace symcone::app

#endif
