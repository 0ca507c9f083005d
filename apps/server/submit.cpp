// `symcone submit`: sends a problem, shows its log, and ends as `symcone solve` would.
#include <fmt/format.h>
#include <httplib.h>

#include <fstream>
#include <nlohmann/json.hpp>
#include <utility>

#include "commands.hpp"
#include "common/process.hpp"
#include "io/output.hpp"
#include "refusal.hpp"
#include "store.hpp"

namespace symcone::server {
namespace {

using nlohmann::json;

// Long enough for the server, or its machine, to start again.
constexpr double outage_seconds = 600;
constexpr time_t connect_seconds = 10;
constexpr time_t silence_seconds = 120;
constexpr double first_pause = 0.02, pause_growth = 1.3, longest_pause = 0.5;
constexpr int key_bytes = 16;

/// Later versions of httplib refuse an answer above 100 MB, which a solution can be.
void allow_any_length(auto& client) {
  if constexpr (requires { client.set_payload_max_length(SIZE_MAX); }) {
    client.set_payload_max_length(SIZE_MAX);
  }
}

class Connection {
 public:
  explicit Connection(const std::string& url) : url_(url), client_(url.substr(0, path_start(url))) {
    jobs_ = url.substr(path_start(url));
    jobs_ += jobs_.ends_with('/') ? "api/v1/jobs" : "/api/v1/jobs";
    client_.set_connection_timeout(connect_seconds);
    client_.set_read_timeout(silence_seconds);
    client_.set_write_timeout(silence_seconds);
    allow_any_length(client_);
    if (const char* const token = std::getenv("SYMCONE_TOKEN")) {
      client_.set_bearer_token_auth(token);
    }
  }

  /// Paths are below that of the jobs.
  std::string get(const std::string& path) {
    return persist([&] { return client_.Get(jobs_ + path); });
  }

  std::string post(const std::string& path, const httplib::Params& query = {},
                   const std::string& body = "") {
    const std::string target = httplib::append_query_params(jobs_ + path, query);
    return persist([&] { return client_.Post(target, body, "application/octet-stream"); });
  }

  [[nodiscard]] json parse(const std::string& answer) const {
    json value = json::parse(answer, nullptr, false);
    if (!value.is_object()) throw Error(fmt::format("{}: this is no symcone server", url_));
    return value;
  }

 private:
  static std::size_t path_start(const std::string& url) {
    if (!url.starts_with("http://") && !url.starts_with("https://")) {
      throw Error(fmt::format("--server: found '{}', expected a URL as in http://HOST:PORT", url));
    }
    return std::min(url.find('/', url.find("//") + 2), url.size());
  }

  /// Every request is safe to repeat, so once the server has answered, an outage is waited out.
  std::string persist(const std::function<httplib::Result()>& request) {
    const double deadline = steady_seconds() + outage_seconds;
    for (bool first = true;; first = false) {
      const httplib::Result result = request();
      // A proxy answers for an absent server with these.
      const bool absent = !result || (result->status >= 502 && result->status <= 504);
      if (!absent) return body_of(*result);
      if (!reached_ || app::interrupted() || steady_seconds() > deadline) {
        throw Error(fmt::format("cannot reach {} ({})", url_,
                                result ? result->reason : httplib::to_string(result.error())));
      }
      if (first) report("the server does not answer; waiting for it");
      sleep_for(longest_pause);
    }
  }

  std::string body_of(const httplib::Response& response) {
    reached_ = true;
    if (response.status <= static_cast<int>(Http::no_content)) return response.body;
    const json answer = json::parse(response.body, nullptr, false);
    const std::string code = fmt::format("HTTP status {}", response.status);
    const bool lacks_token = response.status == static_cast<int>(Http::unauthorized);
    throw Error(fmt::format("{}: {}{}", url_,
                            answer.is_object() ? answer.value("error", code) : code,
                            lacks_token ? "; set SYMCONE_TOKEN" : ""));
  }

  std::string url_;
  httplib::Client client_;
  std::string jobs_;
  bool reached_ = false;
};

std::string contents(const std::string& path) {
  std::ifstream file(path == "-" ? "/dev/stdin" : path, std::ios::binary);
  if (fs::is_directory(path)) throw Error(fmt::format("{}: this is a folder, not a file", path));
  if (!file) throw Error(fmt::format("{}: cannot read: {}", path, std::strerror(errno)));
  return {std::istreambuf_iterator<char>(file), {}};
}

void check_outputs(const Submission& submission) {
  for (const std::string& output : {submission.solution, submission.json}) {
    if (output.empty() || output == "-") continue;
    app::require_distinct(output, submission.problem);
    io::check_writable(output);
  }
  app::require_distinct(submission.json, submission.solution);
  app::require_distinct(submission.json, submission.initial);
}

json send(Connection& server, const Submission& submission) {
  httplib::Params query(submission.parameters.begin(), submission.parameters.end());
  const bool piped = submission.problem == "-";
  query.emplace("name", piped ? "standard input" : fs::path(submission.problem).filename());
  query.emplace("key", random_hex(key_bytes));
  if (!submission.solution.empty()) {
    query.emplace("solution_format", extension_of(submission.solution));
  }
  std::string body = contents(submission.problem);
  if (!submission.initial.empty()) {
    const std::string initial = contents(submission.initial);
    query.emplace("initial_format", extension_of(submission.initial));
    query.emplace("initial_bytes", std::to_string(initial.size()));
    body += initial;
  }
  httplib::Params question = query;
  question.emplace("check", std::to_string(body.size()));
  server.post("", question);
  return server.parse(server.post("", query, body));
}

/// Prints the log on `stream`, if there is one, until the job ends. Ctrl-C cancels the job.
json follow(Connection& server, const std::string& path, std::FILE* stream) {
  app::catch_interrupt();
  std::size_t shown = 0;
  bool cancelled = false;
  for (double pause = first_pause;; pause = std::min(pause_growth * pause, longest_pause)) {
    if (app::interrupted() && !std::exchange(cancelled, true)) server.post(path + "/cancel");
    json job = server.parse(server.get(path));
    while (stream != nullptr) {
      const std::string more = server.get(fmt::format("{}/log?from={}", path, shown));
      if (more.empty()) break;
      app::print(more, stream);
      shown += more.size();
    }
    if (!job.at("ended").is_null()) return job;
    sleep_for(pause);
  }
}

}  // namespace

int submit(const Submission& submission) {
  const bool fetches = !submission.fetch.empty();
  if (fetches ? !is_job_id(submission.fetch) : submission.problem.empty()) {
    throw Error("expected a FILE, or --fetch with the name that --detach printed");
  }
  if (fetches && (!submission.problem.empty() || !submission.initial.empty() ||
                  !submission.parameters.empty() || submission.detach)) {
    throw Error("--fetch takes no FILE, and of the other flags only --solution, --json and -q");
  }
  check_outputs(submission);
  Connection server(submission.server);
  json job = fetches ? server.parse(server.get('/' + submission.fetch)) : send(server, submission);
  const std::string id = job.at("id");
  const std::string format = job.at("solution_format");
  if (submission.detach) {
    app::print(id + '\n');
    return 0;
  }
  if (!submission.solution.empty() && extension_of(submission.solution) != format) {
    throw Error(fmt::format("{}: this job's solution is a .{} file", submission.solution, format));
  }

  const bool report_to_stdout = submission.json == "-";
  std::FILE* const stream = submission.quiet ? nullptr : report_to_stdout ? stderr : stdout;
  if (stream != nullptr) app::print(fmt::format("{:<18}{}\n", "Job", id), stream);
  const std::string path = '/' + id;
  job = follow(server, path, stream);
  app::print(job.at("message").get<std::string>(), stderr);
  if (!job.at("status").is_null()) {
    if (!submission.solution.empty()) {
      io::write_file(submission.solution, server.get(path + "/solution"));
    }
    if (!submission.json.empty()) io::write_file(submission.json, server.get(path + "/report"));
  }
  return job.at("exit_code");
}

}  // namespace symcone::server
