// What lies behind the handles of symcone.h, and how a call crosses from C and back.
#pragma once

#include <stdexcept>
#include <string>
#include <vector>

#include "symcone/solver.hpp"
#include "symcone/symcone.h"

struct symcone_problem {
  symcone::Problem value;
  std::vector<std::string> warnings{};  ///< of the reader, if it came from a file
};

struct symcone_options {
  symcone::Options value;
};

struct symcone_solver {
  symcone::Solver value;
};

struct symcone_result {
  explicit symcone_result(symcone::Result result);

  symcone::Result value;
  std::vector<symcone::Numbers> summary;  ///< the fields from SYMCONE_ROWS on
  std::string report;
  std::string digits;  ///< the last that were asked for
};

namespace symcone::c {

class BadArgument : public std::logic_error {
 public:
  using std::logic_error::logic_error;
};

/// The code and the message of the exception that is being handled.
int report_exception(symcone_error* error) noexcept;

template <class Body>
int call(symcone_error* error, const Body& body) noexcept {
  try {
    body();
    return SYMCONE_OK;
  } catch (...) {
    return report_exception(error);
  }
}

template <class T>
T* required(T* pointer, const char* name) {
  if (pointer == nullptr) throw BadArgument(std::string(name) + " is null");
  return pointer;
}

/// Makes a handle from what `body` returns.
template <class Handle, class Body>
int make(Handle** handle, const char* name, symcone_error* error, const Body& body) noexcept {
  return call(error, [&] {
    *required(handle, name) = nullptr;
    *handle = new Handle{body()};
  });
}

void require_between(Index value, Index least, Index most, const char* name);

/// The defaults, if `options` is null.
Options options_from(const symcone_options* options);
Callbacks callbacks_from(const symcone_callbacks* callbacks);

}  // namespace symcone::c
