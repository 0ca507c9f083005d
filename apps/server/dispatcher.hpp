// Moves jobs from the queue to the backend, in order of arrival, and records how they end.
#pragma once

#include "backend.hpp"
#include "commands.hpp"
#include "store.hpp"

namespace symcone::server {

/// It remembers nothing between steps, so a start after a crash is a step like any other.
class Dispatcher {
 public:
  Dispatcher(const Settings& settings, Store& store, Backend& backend)
      : settings_(settings), store_(store), backend_(backend) {}

  void step();

  /// Has the running jobs save their checkpoints, and returns them to the queue.
  void pause_all();

 private:
  /// Settles the running jobs whose process is gone, and returns the number of the others.
  Index collect();
  void settle(const Job& job);
  void start(Job job);

  const Settings& settings_;
  Store& store_;
  Backend& backend_;
};

}  // namespace symcone::server
