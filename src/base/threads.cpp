#include "base/threads.hpp"

#include <cmath>
#include <cstdlib>
#include <system_error>
#include <vector>

#include "base/parallel.hpp"

namespace symcone {
namespace {

using namespace std::chrono_literals;

constexpr double library_address_space = 64 << 20;

/// A solve shares its cores if its thread lost this share of a span to others.
constexpr double least_lost_share = 0.25;
constexpr auto observed_span = 25ms;
/// After so long it tries whether the cores are its own again.
constexpr auto sharing_span = 1s;

/// How many more threads can run at once, up to `wanted`. OpenMP would end the process instead.
int startable_threads(int wanted) {
  std::promise<void> release;
  const std::shared_future<void> released = release.get_future();
  std::vector<std::thread> threads;
  threads.reserve(wanted);
  try {
    while (std::ssize(threads) < wanted) threads.emplace_back([&] { released.wait(); });
  } catch (const std::exception&) {  // that is the answer
  }
  release.set_value();
  for (std::thread& thread : threads) thread.join();
  return static_cast<int>(threads.size());
}

int default_threads() {
  const int set = omp_get_max_threads();
  if (set != omp_get_num_procs() || std::getenv("OMP_NUM_THREADS") != nullptr) return set;
  // OMP_PROC_BIND narrows this thread's affinity, so only OpenMP knows that of the process.
  static const double quota = std::ceil(group_limits().cores);
  return static_cast<int>(std::min<double>(set, quota));
}

}  // namespace

int usable_threads(const Options& options) {
  const int asked = options.threads > 0 ? options.threads : default_threads();
  if (asked == 1) return 1;
  const double space = address_space_limit();
  int threads = asked;
  if (std::isfinite(space)) {
    const auto limit = static_cast<double>(options.memory_limit);
    const double problem = limit > 0 ? std::min(limit, space / 2) : space / 2;
    const double room = (space - problem - library_address_space) / thread_address_space;
    threads = static_cast<int>(std::clamp<double>(room, 1, asked));
  }
  // OpenMP keeps a team for each thread that calls it.
  thread_local int team = 1;
  if (threads > team) team += startable_threads(threads - team);
  return std::min(threads, team);
}

int CoreSharing::own_threads() { return available_threads(); }

void CoreSharing::observe() {
  if (threads_ == 1) return;
  const Clock::time_point now = Clock::now();
  const Clock::duration span = now - since_;
  if (span < (sleepers_.joinable() ? Clock::duration(sharing_span) : observed_span)) return;
  const ProcessorUse use = processor_use();
  const double seconds = std::chrono::duration<double>(span).count();
  if (sleepers_.joinable()) {
    spin_again();
  } else if (since_ != Clock::time_point{} && use.preemptions > use_.preemptions + 1 &&
             use.seconds - use_.seconds < (1 - least_lost_share) * seconds) {
    stop_spinning();
  }
  since_ = Clock::now();
  use_ = processor_use();
}

void CoreSharing::stop_spinning() {
  // The first of a team is not counted.
  const int team = omp_get_num_procs() - threads_ + 2;
  const double space = team * thread_address_space / 8;  // a stack, and a heap of its own
  if (team < 2 || !can_map(static_cast<std::size_t>(space)) || startable_threads(team) < team)
    return;
  release_ = {};
  try {
    sleepers_ = std::thread([team, released = release_.get_future()] {
#pragma omp parallel num_threads(team) default(shared)
      released.wait();
    });
  } catch (const std::system_error&) {  // spinning is only slower
  }
}

void CoreSharing::spin_again() {
  if (!sleepers_.joinable()) return;
  release_.set_value();
  sleepers_.join();
}

}  // namespace symcone
