#pragma once

#include <string>

namespace symcone::io {

/// Whether every variable of a version 5 MAT-file holds what it claims to and, if it is compressed,
/// has its checksum. matio checks neither, and reads a damaged variable as other numbers.
bool is_intact_mat_file(const std::string& path);

}  // namespace symcone::io
