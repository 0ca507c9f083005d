// A call into a library that cannot be stopped.
#pragma once

#include <algorithm>
#include <chrono>
#include <future>
#include <memory>
#include <system_error>
#include <thread>

#include "base/stop.hpp"

namespace symcone {

/// Returns job(), which runs on a thread of its own while this one polls and calls meanwhile().
/// After a stop the job runs to its end unseen, so it must own all that it uses.
template <class Job, class Meanwhile>
auto run_abandonable(Job job, const Meanwhile& meanwhile) {
  using namespace std::chrono_literals;
  if (StopScope::current() == nullptr) return job();
  const auto task = std::make_shared<std::packaged_task<decltype(job())()>>(std::move(job));
  auto result = task->get_future();
  try {
    std::thread([task] { (*task)(); }).detach();
  } catch (const std::system_error&) {
    (*task)();
  }
  for (std::chrono::microseconds wait = 20us; result.wait_for(wait) != std::future_status::ready;
       wait = std::min<std::chrono::microseconds>(2 * wait, 20ms)) {
    meanwhile();
    poll_stop();
  }
  return result.get();
}

}  // namespace symcone
