#include "task.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "io/output.hpp"

namespace symcone::server {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Task, problem, initial, solution, flags, threads, ranks, seconds,
                                   memory_bytes, unpacked_bytes, file_bytes)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Outcome, exit_code, status, message)

namespace {

using nlohmann::json;

constexpr int folder_version = 1;
constexpr const char* task_file = "task.json";
constexpr const char* outcome_file = "outcome.json";

void store(const fs::path& path, json value) {
  value["version"] = folder_version;
  io::write_file(path, value.dump(-1, ' ', false, json::error_handler_t::replace));
  sync_folder(path.parent_path());
}

json load(const fs::path& path) {
  json value = json::parse(read_file(path), nullptr, false);
  if (!value.is_object() || value["version"] != folder_version) {
    throw Error(fmt::format("the job's {} is damaged, or from a later version of symcone",
                            path.filename().string()));
  }
  return value;
}

}  // namespace

void write_task(const fs::path& folder, const Task& task) { store(folder / task_file, task); }

Task read_task(const fs::path& folder) { return load(folder / task_file).get<Task>(); }

std::string reported_status(const fs::path& folder) {
  const json solved = json::parse(read_file(folder / file::report), nullptr, false);
  return solved.is_object() ? solved.value("status", "") : "";
}

void write_outcome(const fs::path& folder, int exit_code, const std::string& message) {
  store(folder / outcome_file, Outcome{exit_code, reported_status(folder), message});
}

std::optional<Outcome> read_outcome(const fs::path& folder) {
  if (!fs::exists(folder / outcome_file)) return std::nullopt;
  return load(folder / outcome_file).get<Outcome>();
}

std::string flag_of(std::string_view option) {
  std::string flag = fmt::format("--{}", option);
  std::ranges::replace(flag, '_', '-');
  return flag;
}

std::string extension_of(std::string_view name) {
  std::string lower(name);
  std::ranges::transform(lower, lower.begin(), [](unsigned char c) { return std::tolower(c); });
  if (lower.ends_with(".gz")) lower.erase(lower.rfind('.'));
  const std::size_t dot = lower.rfind('.');
  return dot == lower.npos ? "" : lower.substr(dot + 1);
}

std::string size_in_words(Index bytes) {
  auto size = static_cast<double>(bytes);
  for (const char* unit : {"bytes", "KiB", "MiB", "GiB"}) {
    if (size < 1024) return fmt::format("{:.4g} {}", size, unit);
    size /= 1024;
  }
  return fmt::format("{:.4g} TiB", size);
}

}  // namespace symcone::server
