#include "api/c/boundary.hpp"

#include <algorithm>

namespace symcone::c {
namespace {

int fail(int code, std::string_view message, symcone_error* error) noexcept {
  if (error == nullptr) return code;
  std::size_t length = std::min(message.size(), sizeof error->message - 1);
  // A cut falls between characters of UTF-8, whose later bytes are 10xxxxxx.
  while (length > 0 && length < message.size() && (message[length] & 0xC0) == 0x80) --length;
  *std::copy_n(message.data(), length, error->message) = '\0';
  return code;
}

}  // namespace

int report_exception(symcone_error* error) noexcept {
  try {
    throw;
  } catch (const BadArgument& bad) {
    return fail(SYMCONE_BAD_ARGUMENT, bad.what(), error);
  } catch (const Error& refusal) {
    return fail(SYMCONE_REFUSED, refusal.what(), error);
  } catch (const std::bad_alloc&) {
    return fail(SYMCONE_REFUSED, "out of memory", error);
  } catch (const std::exception& other) {
    return fail(SYMCONE_INTERNAL_ERROR, other.what(), error);
  } catch (...) {
    return fail(SYMCONE_INTERNAL_ERROR, "an exception of no known type", error);
  }
}

void require_between(Index value, Index least, Index most, const char* name) {
  if (value >= least && value <= most) return;
  throw BadArgument(std::string(name) + " is " + std::to_string(value) + "; expected " +
                    std::to_string(least) + " to " + std::to_string(most));
}

Options options_from(const symcone_options* options) {
  Options chosen = options != nullptr ? options->value : Options();
  chosen.caller = Caller::python;  // its advice, name="value", suits any language
  return chosen;
}

Callbacks callbacks_from(const symcone_callbacks* callbacks) {
  Callbacks result;
  if (callbacks == nullptr) return result;
  if (callbacks->iteration != nullptr) {
    result.iteration = [given = *callbacks](const Iteration& now) {
      std::string notes;
      for (const std::string& note : now.notes) notes += note + '\n';
      const symcone_iteration record{.number = now.number,
                                     .primal_objective = now.primal_objective,
                                     .dual_objective = now.dual_objective,
                                     .primal_infeasibility = now.primal_infeasibility,
                                     .dual_infeasibility = now.dual_infeasibility,
                                     .gap = now.gap,
                                     .primal_step = now.primal_step,
                                     .dual_step = now.dual_step,
                                     .seconds = now.seconds,
                                     .notes = notes.c_str()};
      return given.iteration(&record, given.data) == 0;
    };
  }
  if (callbacks->progress != nullptr) {
    result.progress = [given = *callbacks](const Progress& now) {
      return given.progress(std::string(now.phase).c_str(), now.fraction, given.data) == 0;
    };
  }
  return result;
}

}  // namespace symcone::c
