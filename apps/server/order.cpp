#include "order.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "refusal.hpp"

namespace symcone::server {
namespace {

constexpr std::size_t longest_value = 255;

bool is_one_of(std::string_view text, std::initializer_list<std::string_view> choices) {
  return std::ranges::find(choices, text) != choices.end();
}

void require_plain_text(const std::string& name, const std::string& value) {
  const auto is_control = [](unsigned char c) { return std::iscntrl(c) != 0; };
  if (value.empty() || value.size() > longest_value || std::ranges::any_of(value, is_control)) {
    throw Error(fmt::format("{}: expected 1 to {} bytes of plain text", name, longest_value));
  }
}

std::string solution_format(const std::string& name, const std::string& value) {
  if (is_one_of(value, {"json", "sol", "mat"})) return value;
  throw Error(fmt::format("{}: found '{}', expected json, sol or mat", name, value));
}

/// The reader goes by the extension, so a known one is kept, and nothing else of the name.
std::string stored_name(const std::string& name) {
  const std::string extension = extension_of(name);
  const bool known = is_one_of(extension, {"dat-s", "dat", "sdpa", "cbf", "mps", "qps", "mat"});
  return known ? "problem." + extension : "problem";
}

void read_option(const std::string& name, const std::string& value, Task& task, Options& options) {
  if (name == "ranks") {
    task.ranks = std::max<Index>(read_count(name, value), 1);
  } else if (name == "verbose") {
    if (!is_one_of(value, {"on", "off"})) throw Error("verbose: expected on or off");
    if (value == "on") task.flags.emplace_back("--verbose");
  } else {
    // The table holds numbers and choices alone; the flags that name files are not in it.
    if (name != "logdet") options.set(name, value);
    task.flags.push_back(flag_of(name) + '=' + value);
  }
}

/// The server's limit, unless the client asked for less. 0 and infinity ask for nothing.
template <class T>
T within(std::string_view name, T asked, T limit, const std::string& limit_in_words) {
  if (asked == 0 || std::isinf(static_cast<double>(asked))) return limit;
  if (asked <= limit) return asked;
  throw Error(fmt::format("option {}: this server allows at most {}", name, limit_in_words));
}

void apply_limits(const Options& options, const Settings& most, Task& task) {
  task.ranks = within("ranks", task.ranks, most.ranks, std::to_string(most.ranks));
  task.threads =
      within<Index>("threads", options.threads, most.threads, std::to_string(most.threads));
  task.memory_bytes = within("memory_limit", options.memory_limit, most.memory_limit,
                             size_in_words(most.memory_limit));
  if (options.time_limit > 0) {
    task.seconds = within("time_limit", options.time_limit, most.time_limit,
                          fmt::format("{} seconds", most.time_limit));
  }
  task.unpacked_bytes = most.max_unpacked;
  task.file_bytes = most.quota;
  // The last of a repeated flag counts.
  task.flags.insert(task.flags.end(), {fmt::format("--threads={}", task.threads),
                                       fmt::format("--memory-limit={}", task.memory_bytes),
                                       fmt::format("--time-limit={}", task.seconds)});
}

}  // namespace

Order read_order(const Parameters& parameters, const Settings& settings) try {
  Order order;
  Options options;
  std::string initial_format = "json";
  for (const auto& [name, value] : parameters) {
    require_plain_text(name, value);
    if (name == "name") {
      order.name = value;
    } else if (name == "key") {
      order.key = value;
    } else if (name == "solution_format") {
      order.solution_format = solution_format(name, value);
    } else if (name == "initial_format") {
      initial_format = solution_format(name, value);
    } else if (name == "initial_bytes") {
      order.initial_bytes = read_count(name, value);
    } else {
      read_option(name, value, order.task, options);
      order.options.emplace(name, value);
    }
  }
  order.task.problem = stored_name(order.name);
  order.task.solution = "solution." + order.solution_format;
  if (order.initial_bytes > 0) order.task.initial = "initial." + initial_format;
  apply_limits(options, settings, order.task);
  return order;
} catch (const Error& error) {
  throw Refusal(Http::bad_request, error.what());
}

Index read_count(std::string_view name, std::string_view text) {
  Index count = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), count);
  if (error == std::errc() && end == text.data() + text.size() && count >= 0) return count;
  throw Refusal(Http::bad_request,
                fmt::format("{}: found '{}', expected an integer, 0 or more", name, text));
}

}  // namespace symcone::server
