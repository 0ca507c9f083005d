#include "commands.hpp"
#include "common/process.hpp"

namespace symcone::server {
namespace {

int dispatch(int argc, char** argv) {
  const std::string_view command = argc == 2 ? argv[1] : "";
  if (command == "work") return work();
  if (command == "inspect") return inspect();
  return run_user_command(argc, argv);
}

}  // namespace
}  // namespace symcone::server

int main(int argc, char** argv) { symcone::app::run(symcone::server::dispatch, argc, argv); }
