// Chooses the format of a problem file: by its extension, and otherwise by its content.
#include <algorithm>
#include <new>
#include <optional>

#include "base/memory.hpp"
#include "io/exact.hpp"
#include "io/foreign_formats.hpp"
#include "io/formats.hpp"
#include "io/mat_file.hpp"
#include "io/rewriter.hpp"
#include "problem/standardize.hpp"

namespace symcone {
namespace {

[[noreturn]] void fail(const std::filesystem::path& path, const std::string& message) {
  throw Error(io::as_utf8(path.string()) + ": " + message);
}

std::optional<Format> format_of_extension(const std::string& extension) {
  if (extension == "DAT-S" || extension == "SDPA") return Format::sdpa;
  if (extension == "CBF") return Format::cbf;
  if (extension == "MPS" || extension == "QPS") return Format::mps;
  if (extension == "MAT") return Format::sedumi;
  return std::nullopt;
}

/// By the first word that is not in a comment.
Format format_of_text(std::string_view text) {
  std::vector<std::string_view> words;
  while (!text.empty()) {
    io::split(io::take_line(text), words);
    if (words.empty() || words[0].find_first_of("*\"#%") == 0) continue;
    const std::string word = io::upper_case(words[0]);
    if (word == "VER") return Format::cbf;
    return word == "NAME" || word == "ROWS" || word.starts_with("OBJ") ? Format::mps : Format::sdpa;
  }
  return Format::sdpa;
}

ProblemFile read_known_format(io::ByteInput& bytes, const std::string& extension) {
  const std::optional<Format> named = format_of_extension(extension);
  if (named == Format::sedumi || io::is_mat_file(bytes.peek())) return io::read_sedumi(bytes);
  io::Lines lines(bytes);
  const Format format = named ? *named : format_of_text(lines.look_ahead());
  if (format == Format::cbf || format == Format::mps) {
    ProblemFile file = format == Format::cbf ? io::read_cbf(lines) : io::read_mps(lines);
    if (lines.extreme_line() > 0) {
      file.warnings.push_back(lines.located(
          lines.extreme_line(),
          "a number so long or so small may be compared or combined in double precision"));
    }
    return file;
  }
  return io::read_sdpa(lines, extension == "DAT-S" ? io::SdpaName::sparse
                              : extension == "DAT" ? io::SdpaName::dense
                                                   : io::SdpaName::silent);
}

void require_linear_objective(const std::filesystem::path& path, const Problem& problem) {
  if (std::ranges::any_of(problem.p.values.values(), [](double value) { return value != 0; })) {
    fail(path, "this format cannot hold a quadratic objective");
  }
  const auto weighted = [](const Cone& cone) { return !io::is_zero(cone.logdet_weight); };
  if (std::ranges::any_of(problem.variable_cones, weighted) ||
      std::ranges::any_of(problem.constraint_cones, weighted)) {
    fail(path, "this format cannot hold log-det terms");
  }
}

void require_symmetric_cones(const std::filesystem::path& path, const Problem& problem) {
  for (const auto* cones : {&problem.variable_cones, &problem.constraint_cones}) {
    const auto found = std::ranges::find_if(*cones, is_nonsymmetric, &Cone::kind);
    if (found == cones->end()) continue;
    fail(path, "this format cannot hold " + std::string(traits(found->kind).name) +
                   " cones; CBF (.cbf) can");
  }
}

}  // namespace

ProblemFile read_problem(const std::filesystem::path& path) try {
  io::ByteInput bytes(path);
  const std::string extension = io::format_extension(path);
  const std::string head(bytes.peek());
  try {
    return read_known_format(bytes, extension);
  } catch (const TooLarge&) {
    throw;
  } catch (const Error&) {
    // A file may have any name, so another format is suspected only once ours have failed.
    if (!io::is_mat_file(head) && format_of_text(head) == Format::sdpa) {
      io::refuse_foreign_format(bytes, extension, head);
    }
    throw;
  }
} catch (const std::bad_alloc&) {
  fail(path, "there is not enough memory to read the problem");
}

std::vector<std::string> write_problem(const std::filesystem::path& path,
                                       const Problem& problem) try {
  const std::optional<Format> format = format_of_extension(io::format_extension(path));
  if (!format || format == Format::mps) {
    fail(path, "a problem is written to a name that ends in .dat-s, .cbf or .mat");
  }
  if (format == Format::sedumi) io::require_mat_support(path.string());
  validate(problem);
  if (format != Format::cbf) require_symmetric_cones(path, problem);
  require_linear_objective(path, problem);
  io::check_writable(path);
  io::OutputFile file(path);
  io::Rewriter rewriter(problem);
  if (format == Format::sdpa) io::write_sdpa(file, rewriter);
  if (format == Format::cbf) io::write_cbf(file, rewriter);
  if (format == Format::sedumi) io::write_sedumi(file, rewriter);
  file.commit();
  return rewriter.notes();
} catch (const TooLarge& error) {
  fail(path, error.what());
} catch (const std::bad_alloc&) {
  fail(path, "there is not enough memory to write the problem");
}

}  // namespace symcone
