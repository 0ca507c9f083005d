// `serve` and `submit` are in a program apart, whose libraries would slow the start of this one.
#pragma once

#include <string_view>

namespace symcone::app {

inline bool is_online_command(std::string_view name) { return name == "serve" || name == "submit"; }

/// Replaces this process by symcone-server, with the same arguments. Throws Error if it is absent.
[[noreturn]] void run_online_command(char** argv);

}  // namespace symcone::app
