#include "online.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cstring>

#include "common/process.hpp"

namespace symcone::app {

void run_online_command(char** argv) {
  std::string program = sibling_program("symcone-server");
  argv[0] = program.data();
  execv(argv[0], argv);
  if (errno != ENOENT) throw Error(fmt::format("cannot run {}: {}", program, std::strerror(errno)));
  throw Error(fmt::format(
      "`symcone {}` needs {}, which was not built; `./dev build` builds it, with cpp-httplib and "
      "SQLite",
      argv[1], program));
}

}  // namespace symcone::app
