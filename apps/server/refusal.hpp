#pragma once

#include <string>

#include "symcone/number.hpp"

namespace symcone::server {

enum class Http {
  ok = 200,
  created = 201,
  no_content = 204,
  bad_request = 400,
  unauthorized = 401,
  forbidden = 403,
  not_found = 404,
  conflict = 409,
  too_large = 413,
  too_many = 429,
  server_error = 500,
  no_space = 507,
};

/// An error that the client is told about.
struct Refusal : Error {
  Refusal(Http code, const std::string& message) : Error(message), status(code) {}
  Http status;
};

inline Refusal full_disk() {
  return {Http::no_space, "the server's disk is full; delete some jobs, or try later"};
}

}  // namespace symcone::server
