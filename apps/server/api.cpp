#include "api.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include "assets.hpp"
#include "common/process.hpp"
#include "io/output.hpp"
#include "refusal.hpp"
#include "views.hpp"

namespace symcone::server {
namespace {

using httplib::Request;
using httplib::Response;

constexpr const char* jobs_route = "/api/v1/jobs";
constexpr Index page_of_jobs = 100;
// The most of a file that one answer or one write holds in memory.
constexpr Index piece_bytes = Index{1} << 20;

void answer(Response& response, Http status, const std::string& json) {
  response.status = static_cast<int>(status);
  response.set_content(json, "application/json");
}

Index count_in(const Request& request, const char* name) {
  return request.has_param(name) ? read_count(name, request.get_param_value(name)) : 0;
}

Index length_of(const Request& request) {
  return read_count("Content-Length", request.get_header_value("Content-Length"));
}

/// Left to itself httplib would buffer a body of any length, unpack it, split it into parts, cut
/// ranges that it has not checked, and spend seconds on compressing a log.
void keep_plain(Request& request) {
  request.ranges.clear();
  request.headers.erase("Accept-Encoding");
  if (request.has_header("Transfer-Encoding") || request.has_header("Content-Encoding") ||
      request.is_multipart_form_data()) {
    throw Refusal(Http::bad_request, "send the file itself as the body, with a Content-Length");
  }
  if (!request.has_header("Content-Length")) request.set_header("Content-Length", "0");
  if (length_of(request) > 0 && (request.method != "POST" || request.path != jobs_route)) {
    throw Refusal(Http::bad_request, "this request takes no body");
  }
}

bool is_full_disk(const std::exception& error) {
  if (const auto* const failure = dynamic_cast<const std::system_error*>(&error)) {
    return failure->code().value() == ENOSPC || failure->code().value() == EDQUOT;
  }
  return dynamic_cast<const io::DiskFull*>(&error) != nullptr;
}

void explain(const Request& /*request*/, Response& response, const std::exception_ptr& thrown) {
  try {
    std::rethrow_exception(thrown);
  } catch (const Refusal& refusal) {
    if (refusal.status == Http::unauthorized) response.set_header("WWW-Authenticate", "Bearer");
    answer(response, refusal.status, error_json(refusal.what()));
  } catch (const std::exception& error) {
    report(error.what());
    const Refusal refusal =
        is_full_disk(error) ? full_disk()
                            : Refusal(Http::server_error, "the server failed; its log says why");
    answer(response, refusal.status, error_json(refusal.what()));
  }
}

void send_asset(const Request& request, Response& response) {
  static const std::map<std::string, std::string> types{{"html", "text/html; charset=utf-8"},
                                                        {"css", "text/css"},
                                                        {"js", "text/javascript"},
                                                        {"svg", "image/svg+xml"},
                                                        {"json", "application/json"}};
  const std::string name = request.path == "/"                      ? "web/index.html"
                           : request.path == "/api/v1/openapi.json" ? "docs/openapi.json"
                                                                    : request.path.substr(1);
  const auto asset = std::ranges::find(assets(), name, &Asset::name);
  if (asset == assets().end()) throw Refusal(Http::not_found, "there is no such route");
  const auto type = types.find(extension_of(name));
  response.set_content(asset->text.data(), asset->text.size(),
                       type == types.end() ? "text/plain" : type->second);
}

}  // namespace

void Api::attach(httplib::Server& http) {
  http.set_default_headers(
      {{"Content-Security-Policy",
        "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"},
       {"X-Content-Type-Options", "nosniff"},
       {"Cross-Origin-Resource-Policy", "same-origin"},
       {"Cache-Control", "no-store"}});
  // On a connection that stayed open, the unread body of a refused request would be taken for
  // the next request, with any Host and Origin it liked.
  http.set_keep_alive_max_count(1);
  // httplib's own limit would overrule --max-upload, which the intake enforces.
  http.set_payload_max_length(SIZE_MAX);
  http.set_exception_handler(explain);
  http.set_pre_routing_handler([this](const Request& request, Response&) {
    keep_plain(const_cast<Request&>(request));
    gate_.check_site(request.get_header_value("Host"), request.get_header_value("Origin"));
    return httplib::Server::HandlerResponse::Unhandled;
  });

  const auto to = [this](void (Api::*handler)(const Request&, Response&)) {
    return httplib::Server::Handler(std::bind_front(handler, this));
  };
  const std::string job = fmt::format("{}/([0-9a-f]+)", jobs_route);
  http.Get("/api/v1/server", [this](const Request& request, Response& response) {
    answer(response, Http::ok, server_json(settings_, store_, user_of(request)));
  });
  http.Post(jobs_route,
            httplib::Server::HandlerWithContentReader(std::bind_front(&Api::submit, this)));
  http.Get(jobs_route, to(&Api::list));
  http.Get(job, to(&Api::show));
  http.Delete(job, to(&Api::remove));
  http.Post(job + "/cancel", to(&Api::cancel));
  http.Get(job + "/log", to(&Api::log));
  http.Get(job + "/(structure|report|solution)", to(&Api::download));
  http.Get("/.*", send_asset);
}

std::string Api::user_of(const Request& request) const {
  return gate_.user(request.get_header_value("Authorization"));
}

Job Api::job_of(const Request& request) {
  const std::optional<Job> job = store_.find(user_of(request), request.matches[1]);
  if (!job) throw Refusal(Http::not_found, "there is no such job");
  return *job;
}

void Api::submit(const Request& request, Response& response, const httplib::ContentReader& reader) {
  bool taken = false;
  const Body body = [&](const auto& take) {
    taken = true;
    return reader([&](const char* bytes, std::size_t count) {
      take({bytes, count});
      return true;
    });
  };
  // A client that is still sending may miss the answer. With a large upload it asks first.
  const auto skip_body = [&] {
    if (!taken && length_of(request) <= piece_bytes) body([](std::string_view) {});
  };
  try {
    admit(request, response, body);
  } catch (const Refusal&) {
    skip_body();
    throw;
  }
  skip_body();
}

void Api::admit(const Request& request, Response& response, const Body& body) {
  Job job;
  job.owner = user_of(request);
  Parameters parameters(request.params.begin(), request.params.end());
  const bool only_asks = parameters.erase("check") > 0;
  const Order order = read_order(parameters, settings_);
  if (const std::optional<Job> twin = store_.find_by_key(job.owner, order.key)) {
    return answer(response, Http::ok, job_json(*twin, store_));
  }
  if (only_asks) {
    intake_.check(job.owner, count_in(request, "check"));
    response.status = static_cast<int>(Http::no_content);
    return;
  }
  job.id = random_hex(id_bytes);
  job.key = order.key;
  job.name = order.name;
  job.options = options_json(order.options);
  job.solution_format = order.solution_format;
  job.bytes = length_of(request);
  const std::string id = intake_.accept(job, order, body);
  answer(response, id == job.id ? Http::created : Http::ok,
         job_json(store_.find(job.owner, id).value(), store_));
}

void Api::list(const Request& request, Response& response) {
  const auto jobs = store_.list(user_of(request), request.get_param_value("before"), page_of_jobs);
  answer(response, Http::ok, jobs_json(jobs, store_));
}

void Api::show(const Request& request, Response& response) {
  answer(response, Http::ok, job_json(job_of(request), store_));
}

void Api::cancel(const Request& request, Response& response) {
  if (const Job job = job_of(request); job.ended == 0) {
    // The file comes first, in case the job leaves the queue just now.
    touch(store_.folder(job.id) / file::cancel);
    if (job.state == "queued") store_.end(job, {app::exit_interrupted, "", ""});
  }
  show(request, response);
}

void Api::remove(const Request& request, Response& response) {
  const Job job = job_of(request);
  if (job.ended == 0) throw Refusal(Http::conflict, "the job has not ended; cancel it first");
  store_.remove(job);
  response.status = static_cast<int>(Http::no_content);
}

void Api::log(const Request& request, Response& response) {
  const fs::path path = store_.folder(job_of(request).id) / file::log;
  response.set_content(read_file(path, count_in(request, "from"), piece_bytes),
                       "text/plain; charset=utf-8");
}

void Api::download(const Request& request, Response& response) {
  const Job job = job_of(request);
  const std::string part = request.matches[2];
  const std::string name = part == "structure" ? file::structure
                           : part == "report"  ? file::report
                                               : "solution." + job.solution_format;
  const fs::path path = store_.folder(job.id) / name;
  if ((part != "structure" && job.outcome.status.empty()) || !fs::exists(path)) {
    throw Refusal(Http::not_found, fmt::format("the job has no {}", part));
  }
  const auto source = std::make_shared<Descriptor>(path, O_RDONLY);
  response.set_header("Content-Disposition", fmt::format("attachment; filename=\"{}\"", name));
  response.set_content_provider(
      source->size(), name.ends_with(".json") ? "application/json" : "application/octet-stream",
      [source](std::size_t offset, std::size_t /*length*/, httplib::DataSink& sink) {
        // This runs outside httplib's handler of exceptions.
        try {
          const std::string piece = source->read(static_cast<Index>(offset), piece_bytes);
          return !piece.empty() && sink.write(piece.data(), piece.size());
        } catch (const Error&) {
          return false;
        }
      });
}

}  // namespace symcone::server
