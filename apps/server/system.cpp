#include "system.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <openssl/rand.h>
#include <openssl/sha.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <csignal>
#include <span>
#include <thread>

#include "common/process.hpp"

namespace symcone::server {
namespace {

// Longer than Slurm's own time-outs, or a mail program's.
constexpr double helper_seconds = 60;
// Leaves the server a core's attention while solves use all of them.
constexpr int job_niceness = 10;
constexpr int exit_not_started = 127;

[[noreturn]] void fail(std::string_view action) {
  throw Error(fmt::format("cannot {}: {}", action, std::generic_category().message(errno)));
}

std::string hex(std::span<const unsigned char> bytes) {
  std::string text;
  for (const unsigned char byte : bytes) text += fmt::format("{:02x}", byte);
  return text;
}

void lower_limit(int resource, Index value) {
  rlimit limit{};
  getrlimit(resource, &limit);
  limit.rlim_cur = limit.rlim_max = std::min<rlim_t>(limit.rlim_cur, value);
  setrlimit(resource, &limit);
}

/// The child's side of a fork in a program with threads: system calls only.
void enter(const Launch& launch, pid_t parent, char* const* words) {
  setsid();
  if (!launch.outlives && (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent)) return;
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, nullptr);
  const int null = open("/dev/null", O_RDWR);
  int target = 0;
  for (const int source : {launch.input, launch.output, launch.errors, launch.held}) {
    dup2(source < 0 ? null : source, target);
    fcntl(target++, F_SETFD, 0);
  }
  closefrom(target);
  if (launch.memory_bytes > 0) {
    lower_limit(RLIMIT_DATA, launch.memory_bytes);
    lower_limit(RLIMIT_FSIZE, launch.file_bytes);
    lower_limit(RLIMIT_CORE, 0);
    setpriority(PRIO_PROCESS, 0, std::max(job_niceness, getpriority(PRIO_PROCESS, 0)));
  }
  if (chdir(launch.folder.c_str()) == 0) execvp(words[0], words);
}

template <class Clock>
double seconds_on() {
  return std::chrono::duration<double>(Clock::now().time_since_epoch()).count();
}

}  // namespace

Descriptor::Descriptor(const fs::path& path, int flags)
    : number_(open(path.c_str(), flags | O_CLOEXEC, 0600)) {
  if (number_ < 0) fail("open " + path.string());
}

Descriptor::~Descriptor() { close(number_); }

Index Descriptor::size() const { return lseek(number_, 0, SEEK_END); }

std::string Descriptor::read(Index offset, Index most) const {
  std::string text(std::clamp<Index>(size() - offset, 0, most), '\0');
  const ssize_t count = pread(number_, text.data(), text.size(), offset);
  if (count < 0) fail("read a file");
  text.resize(count);
  return text;
}

void Descriptor::append(std::string_view text) const {
  while (!text.empty()) {
    const ssize_t count = write(number_, text.data(), text.size());
    if (count < 0) fail("write a file");
    text.remove_prefix(count);
  }
}

Descriptor memory_file() {
  const int number = memfd_create("symcone", MFD_CLOEXEC);
  if (number < 0) fail("make a temporary file");
  return Descriptor(number);
}

std::string read_file(const fs::path& path, Index offset, Index most) {
  return fs::exists(path) ? Descriptor(path, O_RDONLY).read(offset, most) : "";
}

void touch(const fs::path& path) { const Descriptor file(path, O_WRONLY | O_CREAT); }

void sync_folder(const fs::path& folder) { fsync(Descriptor(folder, O_RDONLY).get()); }

std::string random_hex(int bytes) {
  std::vector<unsigned char> random(bytes);
  if (RAND_bytes(random.data(), bytes) != 1) throw Error("the system gives no random numbers");
  return hex(random);
}

std::string sha256_hex(std::string_view text) {
  std::array<unsigned char, SHA256_DIGEST_LENGTH> digest{};
  SHA256(reinterpret_cast<const unsigned char*>(text.data()), text.size(), digest.data());
  return hex(digest);
}

double now() { return seconds_on<std::chrono::system_clock>(); }

double steady_seconds() { return seconds_on<std::chrono::steady_clock>(); }

void sleep_for(double seconds) {
  std::this_thread::sleep_for(std::chrono::duration<double>(seconds));
}

void report(std::string_view text) { app::print(fmt::format("symcone: {}\n", text), stderr); }

pid_t spawn(const Launch& launch) {
  std::vector<char*> words;
  for (const std::string& word : launch.command) words.push_back(const_cast<char*>(word.c_str()));
  words.push_back(nullptr);
  const std::string complaint = fmt::format("cannot run {}\n", words[0]);
  const pid_t parent = getpid();
  const pid_t child = fork();
  if (child < 0) fail("start a process");
  if (child > 0) return child;
  enter(launch, parent, words.data());
  [[maybe_unused]] const ssize_t count = write(STDERR_FILENO, complaint.data(), complaint.size());
  _exit(exit_not_started);
}

std::optional<int> ended(pid_t process) {
  int status = 0;
  const pid_t found = waitpid(process, &status, WNOHANG);
  if (found < 0) fail("wait for a process");
  if (found == 0) return std::nullopt;
  return WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
}

int wait_for(pid_t process, const std::function<void()>& meanwhile) {
  // Short processes are noticed soon, and long ones cost little.
  constexpr double first_pause = 0.002, growth = 1.2, longest_pause = 0.1;
  for (double pause = first_pause;; pause = std::min(growth * pause, longest_pause)) {
    if (const std::optional<int> code = ended(process)) return *code;
    meanwhile();
    sleep_for(pause);
  }
}

std::string output_of(const std::vector<std::string>& command, std::string_view input) {
  const Descriptor in = memory_file(), out = memory_file(), errors = memory_file();
  in.append(input);
  lseek(in.get(), 0, SEEK_SET);
  const pid_t process =
      spawn({.command = command, .input = in.get(), .output = out.get(), .errors = errors.get()});
  const double deadline = steady_seconds() + helper_seconds;
  const int code = wait_for(process, [&] {
    if (steady_seconds() > deadline) kill(-process, SIGKILL);
  });
  if (code == 0) return out.read(0, out.size());
  const std::string said = errors.read(0, errors.size());
  throw Error(fmt::format("{} failed: {}", command[0],
                          said.empty() ? fmt::format("code {}", code)
                                       : said.substr(0, said.find_last_not_of('\n') + 1)));
}

}  // namespace symcone::server
