// A witness as text; docs/certify.md gives the format.
#include <nlohmann/json.hpp>

#include "verify/proof/witness.hpp"

namespace symcone {
namespace {

using Json = nlohmann::json;
using proof::Claim;

constexpr const char* format_name = "symcone-witness";
constexpr int format_version = 1;
constexpr std::pair<Claim, const char*> claim_names[] = {
    {Claim::primal, "primal"},
    {Claim::dual, "dual"},
    {Claim::primal_infeasible, "primal_infeasible"},
    {Claim::dual_infeasible, "dual_infeasible"}};

const Json::array_t& list(const Json& value) { return value.get_ref<const Json::array_t&>(); }

long whole(const Json& value) {
  if (!value.is_number_integer()) throw Error("expected whole numbers in \"null_vectors\"");
  return value.get<long>();
}

proof::FeasiblePoint read_point(const Json& object) {
  proof::FeasiblePoint found;
  for (const Json& value : list(object.at("point"))) {
    found.point.push_back(proof::parse_rational(value.get_ref<const std::string&>()));
  }
  found.objective_at_most = object.at("objective_at_most").get<std::string>();
  if (found.objective_at_most.find('/') != std::string::npos) {
    throw Error("expected a decimal in \"objective_at_most\"");
  }
  proof::parse_rational(found.objective_at_most);
  for (const Json& vector : list(object.at("null_vectors"))) {
    proof::NullVector& entries = found.null_vectors[whole(vector.at("cone"))].emplace_back();
    for (const Json& entry : list(vector.at("entries"))) {
      entries.emplace_back(whole(entry.at(0)), whole(entry.at(1)));
    }
  }
  return found;
}

}  // namespace

Witness Witness::parse(std::string_view json) try {
  const Json object = Json::parse(json);
  if (!object.contains("format") || object.at("format") != format_name) {
    throw Error(std::string("expected a witness, whose \"format\" is \"") + format_name + '"');
  }
  if (object.at("version") != format_version) {
    throw Error("expected a witness of version " + std::to_string(format_version));
  }
  auto points = std::make_shared<Points>();
  for (const auto& [claim, name] : claim_names) {
    if (object.contains(name)) points->by_claim[claim] = read_point(object.at(name));
  }
  return Witness(std::move(points));
} catch (const Json::exception& error) {
  const std::string_view cause = error.what();
  throw Error("the witness is malformed: " + std::string(cause.substr(cause.find(']') + 2)));
}

std::string Witness::json() const {
  Json object{{"format", format_name}, {"version", format_version}};
  for (const auto& [claim, name] : claim_names) {
    if (!points_ || !points_->by_claim.contains(claim)) continue;
    const proof::FeasiblePoint& found = points_->by_claim.at(claim);
    Json point = Json::array();
    for (const proof::Rational& value : found.point) point.push_back(value.get_str());
    Json vectors = Json::array();
    for (const auto& [cone, list] : found.null_vectors) {
      for (const proof::NullVector& vector : list) {
        vectors.push_back({{"cone", cone}, {"entries", vector}});
      }
    }
    object[name] = {{"objective_at_most", found.objective_at_most},
                    {"null_vectors", std::move(vectors)},
                    {"point", std::move(point)}};
  }
  return object.dump() + '\n';
}

}  // namespace symcone
