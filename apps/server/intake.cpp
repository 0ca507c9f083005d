#include "intake.hpp"

#include <fmt/format.h>

#include <exception>

#include "io/output.hpp"
#include "refusal.hpp"

namespace symcone::server {
namespace {

constexpr double rate_window_seconds = 60;

void receive(const fs::path& folder, const Order& order, Index bytes, const Body& body) {
  std::optional<io::OutputFile> problem;
  std::optional<io::OutputFile> initial;
  // A client hears of a failure only if the rest of its upload is taken.
  std::exception_ptr failure;
  const auto attempt = [&failure](const auto& step) {
    try {
      if (!failure) step();
    } catch (...) {
      failure = std::current_exception();
    }
  };
  attempt([&] {
    fs::create_directory(folder);
    problem.emplace(folder / order.task.problem);
    if (order.initial_bytes > 0) initial.emplace(folder / order.task.initial);
  });
  Index problem_left = bytes - order.initial_bytes;
  const bool whole = body([&](std::string_view piece) {
    attempt([&] {
      const Index count = std::min(problem_left, std::ssize(piece));
      *problem << piece.substr(0, count);
      if (initial) *initial << piece.substr(count);
      problem_left -= count;
    });
  });
  if (failure) std::rethrow_exception(failure);
  if (!whole) throw Refusal(Http::bad_request, "the upload was cut off");
  problem->commit();
  if (initial) initial->commit();
  write_task(folder, order.task);
}

}  // namespace

void Intake::check(const std::string& user, Index bytes) {
  if (bytes > settings_.max_upload) {
    throw Refusal(Http::too_large,
                  fmt::format("the upload has {}, and this server takes at most {}; try gzip",
                              size_in_words(bytes), size_in_words(settings_.max_upload)));
  }
  const std::lock_guard lock(mutex_);
  auto& [recent, under_way] = uploads_[user];
  std::erase_if(recent, [](double time) { return time < steady_seconds() - rate_window_seconds; });
  if (std::ssize(recent) >= settings_.max_rate) {
    throw Refusal(Http::too_many, fmt::format("this server takes {} uploads a minute; try later",
                                              settings_.max_rate));
  }
  const Usage stored = store_.usage(user);
  if (stored.unfinished + under_way.unfinished >= settings_.max_queue) {
    throw Refusal(Http::too_many,
                  fmt::format("the queue is full with {} of your jobs; wait, or cancel one",
                              settings_.max_queue));
  }
  if (stored.bytes + under_way.bytes + bytes > settings_.quota) {
    throw Refusal(Http::no_space, fmt::format("this would pass your quota of {}; delete some jobs",
                                              size_in_words(settings_.quota)));
  }
  // A file system that does not know its size gives 0 or −1 for it.
  std::error_code unknown;
  const fs::space_info disk = fs::space(settings_.data, unknown);
  if (disk.capacity > 0 && static_cast<std::uintmax_t>(bytes) > disk.available) throw full_disk();
}

std::string Intake::accept(const Job& job, const Order& order, const Body& body) {
  if (order.initial_bytes > job.bytes) {
    throw Refusal(Http::bad_request, "initial_bytes: more than the upload has");
  }
  std::unique_lock lock(mutex_);
  check(job.owner, job.bytes);
  Uploads& uploads = uploads_[job.owner];
  uploads.recent.push_back(steady_seconds());
  const auto reserve = [&](Index sign) {
    uploads.under_way.unfinished += sign;
    uploads.under_way.bytes += sign * job.bytes;
  };
  const auto discard = [&] {
    std::error_code left_as_a_stray;
    fs::remove_all(store_.folder(job.id), left_as_a_stray);
  };
  reserve(1);
  lock.unlock();
  try {
    receive(store_.folder(job.id), order, job.bytes, body);
    lock.lock();
    const std::optional<Job> twin = store_.find_by_key(job.owner, job.key);
    twin ? discard() : store_.add(job);
    reserve(-1);
    return twin ? twin->id : job.id;
  } catch (...) {
    if (!lock) lock.lock();
    reserve(-1);
    discard();
    throw;
  }
}

}  // namespace symcone::server
