// Admits uploads within the limits, and stores them unread.
#pragma once

#include <deque>
#include <functional>
#include <map>
#include <mutex>

#include "order.hpp"
#include "store.hpp"

namespace symcone::server {

/// Hands an upload to its argument piece by piece, and says whether it came whole.
using Body = std::function<bool(const std::function<void(std::string_view)>&)>;

/// Both functions throw Refusal.
class Intake {
 public:
  Intake(const Settings& settings, Store& store) : settings_(settings), store_(store) {}

  /// Whether the user may upload this much now.
  void check(const std::string& user, Index bytes);

  /// Stores `job` and its upload of job.bytes, and returns its id. If the user has a job with the
  /// same key by then, returns that one's instead.
  std::string accept(const Job& job, const Order& order, const Body& body);

 private:
  struct Uploads {
    std::deque<double> recent;  ///< when those of the last minute began
    Usage under_way;
  };

  const Settings& settings_;
  Store& store_;
  std::recursive_mutex mutex_;
  std::map<std::string, Uploads> uploads_;
};

}  // namespace symcone::server
