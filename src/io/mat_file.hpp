// MATLAB files as named arrays. Only this unit calls matio, and whether it is there.
#pragma once

#include <complex>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/input.hpp"
#include "io/output.hpp"

namespace symcone::io {

struct MatEntry {
  Index row = 0;
  Index column = 0;
  std::complex<double> value;
};

/// A matrix, by its nonzero entries.
struct MatArray {
  Index rows = 0;
  Index columns = 0;
  std::vector<MatEntry> entries;
  bool sparse = false;  ///< how it is stored in the file
  std::string fault{};  ///< for a field that is not a matrix of finite numbers, the message
};

/// A field of a structure has a name such as "K.s".
using MatArrays = std::map<std::string, MatArray>;

bool is_mat_file(std::string_view head);

/// Throws, naming `file_name`, in a build without matio.
void require_mat_support(std::string_view file_name);

/// Those of the named variables that the file has. Their entries are finite.
MatArrays read_mat_file(ByteInput& bytes, std::span<const std::string> names);

/// Entries at one place are summed.
void write_mat_file(OutputFile& file, const MatArrays& arrays);

}  // namespace symcone::io
