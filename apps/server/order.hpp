// Turns what a client asks for into what the server runs.
#pragma once

#include <map>
#include <string>

#include "commands.hpp"
#include "task.hpp"

namespace symcone::server {

using Parameters = std::multimap<std::string, std::string>;

struct Order {
  Task task;
  std::string name = "problem";
  std::string key;
  std::string solution_format = "json";
  Index initial_bytes = 0;  ///< at the end of the upload
  Parameters options;       ///< those that change the solve
};

/// Throws Refusal for a parameter that is unknown, malformed or beyond the server's limits.
Order read_order(const Parameters& parameters, const Settings& settings);

/// Throws Refusal unless `text` is an integer, 0 or more.
Index read_count(std::string_view name, std::string_view text);

}  // namespace symcone::server
