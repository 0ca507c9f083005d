// CTest runs these twice: as the library is built, and with POSIX calls alone.
#include "base/system.hpp"

#include <gtest/gtest.h>
#include <unistd.h>

#include <cmath>
#include <csignal>
#include <cstring>
#include <filesystem>
#include <fstream>

namespace symcone {
namespace {

namespace fs = std::filesystem;

class System : public testing::Test {
 protected:
  ~System() override { fs::remove_all(root_); }

  void write(const std::string& name, const std::string& text) const {
    fs::create_directories((root_ / name).parent_path());
    std::ofstream(root_ / name) << text;
  }

  const fs::path root_ = fs::temp_directory_path() / ("symcone-system-" + std::to_string(getpid()));
};

TEST_F(System, TakesTheTightestOfNestedGroups) {
  write("proc/self/cgroup", "0::/pods/a:b:c/job\n");
  write("sys/fs/cgroup/pods/a:b:c/job/cpu.max", "max 100000\n");
  write("sys/fs/cgroup/pods/a:b:c/job/memory.max", "max\n");
  write("sys/fs/cgroup/pods/a:b:c/cpu.max", "150000 100000\n");
  write("sys/fs/cgroup/pods/a:b:c/memory.max", "4096\n");
  write("sys/fs/cgroup/cpu.max", "400000 100000\n");
  write("sys/fs/cgroup/memory.max", "8192\n");
  EXPECT_EQ(group_limits(root_).cores, 1.5);
  EXPECT_EQ(group_limits(root_).bytes, 4096);
}

TEST_F(System, ReadsTheFirstVersionOfGroups) {
  write("proc/self/cgroup", "5:cpuset:/other\n4:memory:/x:y\n3:cpu,cpuacct:/x:y\n0::/\n");
  write("sys/fs/cgroup/cpu/other/cpu.cfs_quota_us", "1000\n");
  write("sys/fs/cgroup/cpu/other/cpu.cfs_period_us", "50000\n");
  write("sys/fs/cgroup/cpu/x:y/cpu.cfs_quota_us", "-1\n");
  write("sys/fs/cgroup/cpu/x:y/cpu.cfs_period_us", "50000\n");
  write("sys/fs/cgroup/memory/x:y/memory.limit_in_bytes", "2048\n");
  EXPECT_TRUE(std::isinf(group_limits(root_).cores));
  write("sys/fs/cgroup/cpu/x:y/cpu.cfs_quota_us", "150000\n");
  EXPECT_EQ(group_limits(root_).cores, 3);
  EXPECT_EQ(group_limits(root_).bytes, 2048);
}

TEST_F(System, HasCoresAndMemoryWithoutGroups) {
  EXPECT_TRUE(std::isinf(group_limits(root_).bytes));
  EXPECT_GE(usable_cores(), 1);
  EXPECT_GT(process_memory_limit(), resident_bytes());
}

TEST_F(System, SeesPagesOnceTheyAreUsed) {
  const auto bytes = static_cast<std::size_t>(resident_bytes()) + 8 * huge_page;
  ASSERT_TRUE(can_map(bytes));
  EXPECT_FALSE(can_map(std::size_t{1} << 62));
  void* const pages = map_pages(bytes);
  const double before = resident_bytes();
  prepare_pages(pages, bytes);
  std::memset(pages, 1, bytes);
  EXPECT_GT(resident_bytes(), before + 4 * huge_page);
  unmap_pages(pages, bytes);
}

TEST_F(System, AMemoryFileHasAPathWhileItLives) {
  std::string path;
  {
    const MemoryFile file;
    path = file.path();
    std::ofstream(path) << "kept";
    std::string text;
    std::ifstream(path) >> text;
    EXPECT_EQ(text, "kept");
  }
  EXPECT_FALSE(fs::exists(path));
}

TEST_F(System, DiscardsASignalOnlyIfItIsPending) {
  sigset_t signals;
  sigset_t previous;
  sigemptyset(&signals);
  sigaddset(&signals, SIGPIPE);
  pthread_sigmask(SIG_BLOCK, &signals, &previous);
  discard_signal(SIGPIPE);
  std::raise(SIGPIPE);
  discard_signal(SIGPIPE);
  sigpending(&signals);
  EXPECT_EQ(sigismember(&signals, SIGPIPE), 0);
  pthread_sigmask(SIG_SETMASK, &previous, nullptr);
}

TEST_F(System, FindsTheProgramByItsPathOrItsName) {
  const fs::path own = program_path(testing::internal::GetArgvs().front());
  EXPECT_TRUE(own.is_absolute() && fs::is_regular_file(own));
  EXPECT_TRUE(own.filename().string().starts_with("test_"));
  fs::create_directories(root_);
  fs::create_symlink(own, root_ / "alias");
  const char* const given = std::getenv("PATH");
  const std::string path = given != nullptr ? given : "";
  setenv("PATH", (path + ':' + root_.string()).c_str(), 1);
  EXPECT_EQ(program_path("alias"), own);
  setenv("PATH", path.c_str(), 1);
}

}  // namespace
}  // namespace symcone
