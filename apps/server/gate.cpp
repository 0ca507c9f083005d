#include "gate.hpp"

#include <arpa/inet.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <climits>

#include "refusal.hpp"

namespace symcone::server {
namespace {

bool is_loopback(const std::string& address) {
  in_addr parsed{};
  if (inet_pton(AF_INET, address.c_str(), &parsed) != 1) {
    return address == "::1" || address == "localhost";
  }
  return ntohl(parsed.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
}

/// Any port will do, since a tunnel changes it and the name alone tells sites apart.
std::string name_in(std::string host) {
  const std::size_t last = host.find_last_not_of("0123456789");
  if (last != host.npos && host[last] == ':') host.erase(last);
  for (char& c : host) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return host;
}

}  // namespace

std::string url_host(const std::string& address) {
  return address.find(':') == address.npos ? address : '[' + address + ']';
}

Gate::Gate(const Settings& settings, Store& store) : store_(store) {
  hosts_.insert(url_host(settings.listen));
  if (!is_loopback(settings.listen)) {
    std::array<char, HOST_NAME_MAX + 1> name{};
    if (gethostname(name.data(), HOST_NAME_MAX) == 0) hosts_.insert(name_in(name.data()));
  }
  if (const std::string& url = settings.url; !url.empty()) {
    if (!url.starts_with("http://") && !url.starts_with("https://")) {
      throw Error("--url: expected a URL that starts with https:// or http://");
    }
    const std::size_t start = url.find("//") + 2;
    public_origin_ = url.substr(0, url.find('/', start));
    hosts_.insert(name_in(public_origin_.substr(start)));
  }
  if ((!is_loopback(settings.listen) || !settings.url.empty()) && !store.has_users()) {
    throw Error(
        "a server that other machines reach needs tokens; make one with "
        "`symcone serve --add-user NAME`");
  }
}

void Gate::check_site(const std::string& host, const std::string& origin) const {
  if (!hosts_.contains(name_in(host))) {
    throw Refusal(Http::forbidden, "the Host is not this server's; its --url names another");
  }
  if (!origin.empty() && origin != "http://" + host && origin != public_origin_) {
    throw Refusal(Http::forbidden, "the Origin is another site");
  }
}

std::string Gate::user(const std::string& authorization) const {
  if (!store_.has_users()) return "local";
  const std::string scheme = "Bearer ";
  if (!authorization.starts_with(scheme)) {
    throw Refusal(Http::unauthorized, "this server needs a token");
  }
  const std::optional<std::string> name = store_.user_of(authorization.substr(scheme.size()));
  if (!name) throw Refusal(Http::unauthorized, "the token is not valid");
  return *name;
}

}  // namespace symcone::server
