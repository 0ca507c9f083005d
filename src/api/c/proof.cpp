// The functions of symcone.h that prove bounds.
#include "api/c/boundary.hpp"
#include "symcone/certify.hpp"

using namespace symcone;
using namespace symcone::c;

struct symcone_proof {
  explicit symcone_proof(Proof proof) : value(std::move(proof)), report(proof_json(value)) {}

  Proof value;
  std::string report;
  std::string witness;  ///< empty until it is asked for, since it is large
};

int symcone_certify(const symcone_problem* problem, const symcone_result* result,
                    const symcone_options* options, const symcone_callbacks* callbacks,
                    symcone_proof** proof, symcone_error* error) {
  return make(proof, "proof", error, [&] {
    require_exact({.problem = {}, .warnings = required(problem, "problem")->warnings});
    const Options chosen = options_from(options);
    if (result == nullptr) return certify(problem->value, chosen, callbacks_from(callbacks));
    return certify(problem->value, result->value.solution, chosen, callbacks_from(callbacks));
  });
}

int symcone_proof_claim(const symcone_proof* proof, int claim, int* proved, double* value,
                        const char** text, symcone_error* error) {
  return call(error, [&] {
    const Proof& found = required(proof, "proof")->value;
    required(proved, "proved");
    require_between(claim, SYMCONE_LOWER_BOUND, SYMCONE_UNBOUNDED_IF_FEASIBLE, "claim");
    if (claim > SYMCONE_UPPER_BOUND) {
      *proved =
          claim == SYMCONE_NO_FEASIBLE_POINT ? found.primal_infeasible : found.dual_infeasible;
      return;
    }
    const std::optional<Bound>& bound = claim == SYMCONE_LOWER_BOUND ? found.lower : found.upper;
    *proved = bound.has_value();
    if (bound && value != nullptr) *value = bound->value;
    if (bound && text != nullptr) *text = bound->text.c_str();
  });
}

int symcone_proof_report(const symcone_proof* proof, const char** json, symcone_error* error) {
  return call(error, [&] { *required(json, "json") = required(proof, "proof")->report.c_str(); });
}

int symcone_proof_witness(symcone_proof* proof, const char** json, symcone_error* error) {
  return call(error, [&] {
    required(json, "json");
    if (required(proof, "proof")->witness.empty()) proof->witness = proof->value.witness.json();
    *json = proof->witness.c_str();
  });
}

void symcone_proof_free(symcone_proof* proof) { delete proof; }
