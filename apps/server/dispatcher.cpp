#include "dispatcher.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "common/process.hpp"

namespace symcone::server {
namespace {

// A job whose process is lost this often is itself the cause.
constexpr Index most_starts = 5;
constexpr Index all = std::numeric_limits<Index>::max();

Outcome failure(std::string_view cause) {
  return {app::exit_error, "", fmt::format("symcone: {}\n", cause)};
}

/// The solver knows the upload by its name in the folder, and the user by its own.
std::string with_name(std::string message, const std::string& stored, const std::string& name) {
  for (std::size_t line = 0; line < message.size();) {
    for (const std::string_view lead : {"symcone: warning: ", "symcone: "}) {
      if (!std::string_view(message).substr(line).starts_with(std::string(lead) + stored)) continue;
      message.replace(line + lead.size(), stored.size(), name);
      break;
    }
    line = std::min(message.find('\n', line), message.size()) + 1;
  }
  return message;
}

}  // namespace

void Dispatcher::step() {
  if (store_.count("queued") + store_.count("running") == 0) return;
  const Index room = settings_.jobs - collect();
  for (const Job& job : store_.in_state("queued", std::max<Index>(room, 0))) start(job);
}

void Dispatcher::pause_all() {
  for (const Job& job : store_.in_state("running", all)) touch(store_.folder(job.id) / file::pause);
  while (collect() > 0) sleep_for(backend_.poll_seconds());
}

Index Dispatcher::collect() {
  const std::vector<Job> running = store_.in_state("running", all);
  std::vector<fs::path> folders;
  for (const Job& job : running) folders.push_back(store_.folder(job.id));
  const std::vector<fs::path> alive = backend_.alive(folders);
  for (const Job& job : running) {
    const fs::path folder = store_.folder(job.id);
    if (std::ranges::find(alive, folder) == alive.end()) {
      settle(job);
    } else if (fs::exists(folder / file::cancel)) {
      backend_.withdraw(folder);
    }
  }
  return std::ssize(alive);
}

void Dispatcher::settle(const Job& job) {
  const fs::path folder = store_.folder(job.id);
  std::optional<Outcome> outcome;
  try {
    const Task task = read_task(folder);
    outcome = read_outcome(folder);
    if (outcome) outcome->message = with_name(outcome->message, task.problem, job.name);
  } catch (const std::exception& error) {
    outcome = failure(error.what());
  }
  const Index starts = job.starts - (fs::exists(folder / file::pause) ? 1 : 0);
  if (!outcome && fs::exists(folder / file::cancel)) outcome = {app::exit_interrupted, "", ""};
  if (!outcome && starts >= most_starts) {
    outcome = failure(fmt::format("the job's process was lost {} times; see its log", starts));
  }
  if (outcome) {
    fs::remove(folder / file::checkpoint);
    store_.end(job, *outcome);
  } else {
    store_.move(job, "queued", starts);
  }
}

void Dispatcher::start(Job job) {
  const fs::path folder = store_.folder(job.id);
  fs::remove(folder / file::pause);
  // The record comes first: a crash before the start then looks like a lost process.
  if (!store_.move(job, "running", job.starts + 1)) return;
  job.state = "running";
  try {
    backend_.start(folder);
  } catch (const Error& error) {
    report(fmt::format("job {}: {}", job.id, error.what()));
    if (job.starts + 1 >= most_starts) store_.end(job, failure(error.what()));
  }
}

}  // namespace symcone::server
