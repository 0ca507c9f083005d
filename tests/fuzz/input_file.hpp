// The readers take paths, so a fuzzer's bytes go through a file.
#pragma once

#include <unistd.h>

#include <cstdint>
#include <filesystem>
#include <fstream>

#include "symcone/problem.hpp"

namespace symcone::test {

constexpr std::string_view extension = SYMCONE_FUZZ_EXTENSION;

/// A file that holds these bytes until the next call.
inline const std::filesystem::path& file_of(const std::uint8_t* data, std::size_t size) {
  static const struct File {
    std::filesystem::path path =
        std::filesystem::temp_directory_path() /
        ("symcone-fuzz-" + std::to_string(getpid()) + '.' + std::string(extension));
    ~File() { unlink(path.c_str()); }
  } file;
  unlink(file.path.c_str());  // truncating instead makes some file systems write to the disk
  std::ofstream(file.path, std::ios::binary)
      .write(reinterpret_cast<const char*>(data), static_cast<std::streamsize>(size));
  return file.path;
}

/// The shape of tests/e2e/cases/untidy/clean.dat-s, which the points among the seeds fit.
inline Problem solved_problem() {
  Problem problem;
  problem.variable_cones = {{ConeKind::free, 2}};
  problem.constraint_cones = {{ConeKind::psd, 2}, {ConeKind::nonnegative, 2}};
  problem.variable_names = {"a", "b"};
  return problem;
}

}  // namespace symcone::test
