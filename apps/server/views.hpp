// The JSON that the API answers with; docs/openapi.json describes it.
#pragma once

#include <span>

#include "order.hpp"
#include "store.hpp"

namespace symcone::server {

std::string job_json(const Job& job, const Store& store);
std::string jobs_json(std::span<const Job> jobs, const Store& store);
std::string server_json(const Settings& settings, Store& store, const std::string& user);
std::string options_json(const Parameters& options);
std::string error_json(std::string_view message);

}  // namespace symcone::server
