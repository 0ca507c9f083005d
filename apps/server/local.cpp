// Jobs on this machine. A job's processes inherit a lock, which is free exactly when all are gone.
#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include "backend.hpp"
#include "common/process.hpp"

namespace symcone::server {
namespace {

class Local : public Backend {
 public:
  void start(const fs::path& folder) override {
    const Descriptor lock = open_lock(folder);
    if (!take(lock)) return;
    children_.push_back(spawn({.command = {app::sibling_program("symcone-server"), "work"},
                               .folder = folder,
                               .errors = STDERR_FILENO,
                               .held = lock.get(),
                               .outlives = true}));
  }

  std::vector<fs::path> alive(std::span<const fs::path> folders) override {
    std::erase_if(children_, [](pid_t child) { return ended(child).has_value(); });
    std::vector<fs::path> found;
    for (const fs::path& folder : folders) {
      if (!fs::exists(folder)) continue;
      const Descriptor lock = open_lock(folder);
      if (!take(lock)) found.push_back(folder);
      // Closing alone would leave it held by a child that another thread is just starting.
      flock(lock.get(), LOCK_UN);
    }
    return found;
  }

  void withdraw(const fs::path& /*folder*/) override {}
  [[nodiscard]] double poll_seconds() const override { return 0.05; }
  [[nodiscard]] bool stops_with_server() const override { return true; }

 private:
  static Descriptor open_lock(const fs::path& folder) {
    return {folder / "lock", O_RDWR | O_CREAT};
  }
  static bool take(const Descriptor& lock) { return flock(lock.get(), LOCK_EX | LOCK_NB) == 0; }

  std::vector<pid_t> children_;
};

}  // namespace

std::unique_ptr<Backend> local_backend() { return std::make_unique<Local>(); }

}  // namespace symcone::server
