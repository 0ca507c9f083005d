#include "common/process.hpp"

#include <fmt/format.h>

#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <new>

#include "base/system.hpp"
#include "io/output.hpp"

namespace symcone::app {
namespace {

std::atomic<bool> interrupt_seen = false;
int output_errno = 0;
const char* invoked_as = "";

void catch_signal(int signal, unsigned flags) {
  struct sigaction action {};
  action.sa_handler = [](int) { interrupt_seen = true; };
  action.sa_flags = static_cast<int>(flags | SA_RESTART);
  sigaction(signal, &action, nullptr);
}

int report_errors(int (*body)(int, char**), int argc, char** argv) {
  try {
    const int code = body(argc, argv);
    // Ctrl-C also ends the reader of a pipeline; that is no second failure.
    if (!output_lost() || interrupted()) return code;
    throw Error(fmt::format("cannot write to standard output: {}", std::strerror(output_errno)));
  } catch (const std::bad_alloc&) {
    print("symcone: out of memory; `symcone info` predicts what a problem needs\n", stderr);
  } catch (const std::exception& error) {
    print(fmt::format("symcone: {}\n", error.what()), stderr);
  }
  return exit_error;
}

}  // namespace

int exit_code(Status status) {
  switch (status) {
    case Status::optimal:
    case Status::primal_infeasible:
    case Status::dual_infeasible:
      return exit_answered;
    case Status::interrupted:
      return exit_interrupted;
    default:
      return exit_unanswered;
  }
}

void run(int (*body)(int, char**), int argc, char** argv) {
  if (argc > 0) invoked_as = argv[0];
  // A closed pipe or a limit on file sizes then fails the write, which is reported.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  // Everything is flushed by now; unloading the libraries would only cost time.
  std::_Exit(report_errors(body, argc, argv));
}

void print(std::string_view text, std::FILE* stream) {
  const bool written =
      std::fwrite(text.data(), 1, text.size(), stream) == text.size() && std::fflush(stream) == 0;
  if (!written && stream == stdout) output_errno = errno;
}

bool output_lost() { return output_errno != 0; }

ProblemFile read_and_warn(const std::filesystem::path& path) {
  ProblemFile file = read_problem(path);
  for (const std::string& warning : file.warnings) {
    print(fmt::format("symcone: warning: {}\n", warning), stderr);
  }
  return file;
}

void require_distinct(const std::filesystem::path& output, const std::filesystem::path& other) {
  namespace fs = std::filesystem;
  if (output.empty() || other.empty() || io::is_stream(output)) return;
  const fs::path source = other == "-" ? "/dev/stdin" : other;
  std::error_code error;
  const auto resolved = [&](const fs::path& path) {
    const fs::path canonical = fs::weakly_canonical(fs::absolute(path), error);
    return error ? path : canonical;
  };
  if (fs::equivalent(output, source, error) || resolved(output) == resolved(source)) {
    throw Error(fmt::format("{}: this output is the same file as {}; give it another name",
                            output.string(), source.string()));
  }
}

std::filesystem::path sibling_program(std::string_view name) {
  return std::filesystem::path(program_path(invoked_as)).replace_filename(name);
}

void catch_interrupt() { catch_signal(SIGINT, SA_RESETHAND); }

void catch_termination() { catch_signal(SIGTERM, 0); }

bool interrupted() { return interrupt_seen; }

}  // namespace symcone::app
