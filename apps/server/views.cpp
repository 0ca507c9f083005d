#include "views.hpp"

#include <nlohmann/json.hpp>

#include "assets.hpp"
#include "symcone/solve.hpp"

namespace symcone::server {
namespace {

using nlohmann::json;

/// Names and messages may hold any bytes.
std::string text_of(const json& value) {
  return value.dump(-1, ' ', false, json::error_handler_t::replace) + '\n';
}

json view(const Job& job, const Store& store) {
  const bool ended = job.ended > 0;
  // To its user, a job that waits in Slurm's queue is still queued.
  const bool held = job.state == "running" && !fs::exists(store.folder(job.id) / file::log);
  return {{"id", job.id},
          {"name", job.name},
          {"options", json::parse(job.options)},
          {"solution_format", job.solution_format},
          {"state", held ? "queued" : job.state},
          {"ahead", job.ahead},
          {"starts", job.starts},
          {"bytes", job.bytes},
          {"submitted", job.submitted},
          {"ended", ended ? json(job.ended) : json()},
          {"exit_code", ended ? json(job.outcome.exit_code) : json()},
          {"status", job.outcome.status.empty() ? json() : json(job.outcome.status)},
          {"message", job.outcome.message}};
}

}  // namespace

std::string job_json(const Job& job, const Store& store) { return text_of(view(job, store)); }

std::string jobs_json(std::span<const Job> jobs, const Store& store) {
  json list = json::array();
  for (const Job& job : jobs) list.push_back(view(job, store));
  return text_of({{"jobs", list}});
}

std::string server_json(const Settings& settings, Store& store, const std::string& user) {
  json options = json::array();
  for (const OptionInfo& info : option_table()) {
    options.push_back({{"name", info.name},
                       {"values", info.values},
                       {"default", info.default_value},
                       {"help", info.help}});
  }
  json examples = json::array();
  for (const Asset& asset : assets()) {
    if (asset.name.starts_with("examples/")) examples.push_back(asset.name);
  }
  const json limits{{"threads", settings.threads},
                    {"ranks", settings.ranks},
                    {"memory_limit", settings.memory_limit},
                    {"time_limit", settings.time_limit},
                    {"max_upload", settings.max_upload},
                    {"max_unpacked", settings.max_unpacked},
                    {"max_queue", settings.max_queue},
                    {"max_rate", settings.max_rate},
                    {"quota", settings.quota},
                    {"keep_days", settings.keep_days}};
  return text_of({{"version", version()},
                  {"user", user},
                  {"used_bytes", store.usage(user).bytes},
                  {"queued", store.count("queued")},
                  {"running", store.count("running")},
                  {"limits", limits},
                  {"options", options},
                  {"examples", examples}});
}

std::string options_json(const Parameters& options) {
  json object = json::object();
  for (const auto& [name, value] : options) {
    object[name] = object.contains(name) ? object[name].get<std::string>() + ' ' + value : value;
  }
  return text_of(object);
}

std::string error_json(std::string_view message) { return text_of({{"error", message}}); }

}  // namespace symcone::server
