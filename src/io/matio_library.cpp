#ifdef SYMCONE_HAS_MATIO
#include "io/matio_library.hpp"

#include <dlfcn.h>

#include <string>

#include "symcone/number.hpp"

namespace symcone::io {
namespace {

#ifdef SYMCONE_MATIO_FILE

void* require_loaded(void* address) {
  if (address != nullptr) return address;
  const char* const cause = dlerror();
  throw Error(std::string(".mat files need matio, which cannot be loaded: ") +
              (cause != nullptr ? cause : SYMCONE_MATIO_FILE));
}

Matio load() {
  void* const library = require_loaded(dlopen(SYMCONE_MATIO_FILE, RTLD_LAZY));
#define SYMCONE_ADDRESS(name) \
  reinterpret_cast<decltype(Matio::name)>(require_loaded(dlsym(library, #name))),
  return {SYMCONE_MATIO_FUNCTIONS(SYMCONE_ADDRESS)};
}

#else  // matio is linked

#define SYMCONE_ADDRESS(name) &::name,  // NOLINT(bugprone-macro-parentheses)
Matio load() { return {SYMCONE_MATIO_FUNCTIONS(SYMCONE_ADDRESS)}; }

#endif

}  // namespace

const Matio& matio() {
  static const Matio functions = load();
  return functions;
}

}  // namespace symcone::io
#endif
