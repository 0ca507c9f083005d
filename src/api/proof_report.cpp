// What symcone/certify.hpp offers in every build. The rest is in witness/, and needs GMP.
#include <fmt/format.h>

#include "io/json_text.hpp"
#include "symcone/certify.hpp"

namespace symcone {

void require_exact(const ProblemFile& file) {
  for (const std::string& warning : file.warnings) {
    if (warning.ends_with(" in double precision")) {
      throw Error(warning + ", so no bound would be proved for the file as it is written");
    }
  }
}

std::string proof_json(const Proof& proof) {
  const auto text = [](const std::optional<Bound>& bound) {
    return bound ? io::json_string(bound->text) : "null";
  };
  return fmt::format(
      "{{\n  \"lower\": {},\n  \"upper\": {},\n  \"primal_infeasible\": {},\n"
      "  \"dual_infeasible\": {},\n  \"advice\": {},\n  \"seconds\": {},\n"
      "  \"solve_seconds\": {}\n}}\n",
      text(proof.lower), text(proof.upper), proof.primal_infeasible, proof.dual_infeasible,
      io::json_string(proof.advice), proof.seconds, proof.solve_seconds);
}

#ifndef SYMCONE_HAS_MPFR
namespace {

[[noreturn]] void refuse() {
  throw Error("proofs need a build with MPFR (libmpfr-dev) and the CMake option SYMCONE_WIDE");
}

}  // namespace

Witness Witness::parse(std::string_view /*json*/) { refuse(); }

std::string Witness::json() const { refuse(); }

Proof certify(const Problem&, const Options&, const Callbacks&) { refuse(); }

Proof certify(const Problem&, const Solution&, const Options&, const Callbacks&) { refuse(); }

Proof check_witness(const Problem&, const Witness&, const Options&, const Callbacks&) { refuse(); }
#endif

}  // namespace symcone
