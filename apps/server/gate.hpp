// Who may ask: the checks of Host, Origin and the token. Each throws Refusal.
#pragma once

#include <set>
#include <string>

#include "commands.hpp"
#include "store.hpp"

namespace symcone::server {

/// An address as a URL writes it, which is in brackets for IPv6.
std::string url_host(const std::string& address);

class Gate {
 public:
  /// Throws Error if the settings would let strangers in.
  Gate(const Settings& settings, Store& store);

  /// Keeps out the pages of other sites, also where their name is made to lead here.
  void check_site(const std::string& host, const std::string& origin) const;

  /// The user behind an Authorization header; "local" on a server that has no users.
  [[nodiscard]] std::string user(const std::string& authorization) const;

 private:
  Store& store_;
  std::set<std::string> hosts_{"localhost", "127.0.0.1", "[::1]"};
  std::string public_origin_;
};

}  // namespace symcone::server
