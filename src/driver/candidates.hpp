// What a run makes of the candidates that the verifier has judged.
#pragma once

#include "driver/attempt.hpp"

namespace symcone {

/// These two write into the present attempt's record.
void take_note_of_solution(Run& run, const Verdict& verdict);
void take_note_of_rejected(Run& run, Claim ray, bool from_presolve);

/// A ray that holds only within rounding is no answer once its side has been found feasible.
bool is_credible(const Run& run, const Candidate& ray);

/// Keeps it if it is the best solution or the best ray so far.
void consider(Run& run, Candidate candidate);

}  // namespace symcone
