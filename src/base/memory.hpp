// How much memory may be used.
#pragma once

#include <string>

#include "symcone/options.hpp"

namespace symcone {

/// The least of the option, the machine's memory, and the process's cgroup and resource limits.
double usable_memory(const Options& options);

/// Its text names options as {name} or {name=value}, which api/advice.hpp spells for the caller.
class TooLarge : public Error {
 public:
  using Error::Error;
};

/// Throws TooLarge, with the size needed and the alternatives, if `needed` is more than `usable`.
void require_memory(double needed, double usable,
                    std::string_view remedy = "split the largest semidefinite blocks");

/// The same for work that takes no options. `what` is the subject of the message.
void require_room(std::string_view what, double needed);

std::string describe_bytes(double bytes);

}  // namespace symcone
