// The routes: the API, and the page's files.
#pragma once

#include <httplib.h>

#include "gate.hpp"
#include "intake.hpp"

namespace symcone::server {

class Api {
 public:
  Api(const Settings& settings, Store& store)
      : settings_(settings), store_(store), gate_(settings, store), intake_(settings, store) {}

  void attach(httplib::Server& http);

 private:
  using Request = httplib::Request;
  using Response = httplib::Response;

  [[nodiscard]] std::string user_of(const Request& request) const;
  /// The job that the path names. Another user's is as absent as one that never was.
  Job job_of(const Request& request);

  void submit(const Request& request, Response& response, const httplib::ContentReader& reader);
  void admit(const Request& request, Response& response, const Body& body);
  void list(const Request& request, Response& response);
  void show(const Request& request, Response& response);
  void cancel(const Request& request, Response& response);
  void remove(const Request& request, Response& response);
  void log(const Request& request, Response& response);
  void download(const Request& request, Response& response);

  const Settings& settings_;
  Store& store_;
  Gate gate_;
  Intake intake_;
};

}  // namespace symcone::server
