#include "arguments.hpp"
#include "common/process.hpp"
#include "online.hpp"

namespace symcone::app {
namespace {

int dispatch(int argc, char** argv) {
  if (argc > 1 && is_online_command(argv[1])) run_online_command(argv);
  const std::optional<Arguments> arguments = parse_arguments(argc, argv);
  return arguments ? arguments->command(*arguments) : exit_answered;
}

}  // namespace
}  // namespace symcone::app

int main(int argc, char** argv) { symcone::app::run(symcone::app::dispatch, argc, argv); }
