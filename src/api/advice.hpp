// Words for what the driver and the verifier found, in the terms of whoever called.
#pragma once

#include "driver/driver.hpp"

namespace symcone {

std::string advice_for(const Result& result, const Diagnosis& diagnosis, Caller caller);
std::string advice_for(const Verdict& verdict, Caller caller);

/// Spells each {name} or {name=value} in `text` as that caller sets the option.
std::string spell_options(std::string_view text, Caller caller);

}  // namespace symcone
