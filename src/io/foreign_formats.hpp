// Formats that are not read, but that users bring.
#pragma once

#include <string_view>

#include "io/input.hpp"

namespace symcone::io {

/// Throws an Error that names the format, if the file's extension (in capitals) or its first bytes
/// show one of these. For a file that no reader took.
void refuse_foreign_format(const ByteInput& bytes, std::string_view extension,
                           std::string_view head);

}  // namespace symcone::io
