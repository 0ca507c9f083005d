#include "driver/checkpoint.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <fstream>

#include "base/bytes.hpp"
#include "base/memory.hpp"
#include "base/precision.hpp"
#include "chordal/structure.hpp"
#include "driver/driver.hpp"
#include "engine/catalogue.hpp"
#include "io/output.hpp"
#include "io/text.hpp"

namespace symcone {
namespace {

/// Of all but the names.
std::uint64_t problem_digest(const Problem& problem) {
  ByteWriter out;
  for (const auto* cones : {&problem.variable_cones, &problem.constraint_cones}) {
    out(std::ssize(*cones));
    for (const Cone& cone : *cones) {
      out(cone.kind, cone.size, cone.logdet_weight);
      if (traits(cone.kind).takes_exponent) out(cone.exponent);
    }
  }
  out(problem.sense, problem.c0);
  for (const auto* m : {&problem.p, &problem.a}) {
    out(digest(to_bytes(m->rows)), digest(to_bytes(m->columns)), digest(to_bytes(m->values)));
  }
  for (const auto* v : {&problem.c, &problem.b}) out(v->indices, v->values);
  return digest(out.bytes);
}

std::string shaping_flags(const Options& options) {
  constexpr std::array directions{"auto", "hkm", "nt"};
  const std::optional<int> bits = precision_bits(options.precision);
  std::string flags = fmt::format(
      "--tol {} --precision {} --direction {} --structure {} --presolve {}",
      tolerance_of(options).text(), bits ? precision_name(*bits) : "auto",
      directions[static_cast<int>(options.direction)],
      options.structure == Structure::automatic ? "auto" : structure_name(options.structure),
      options.presolve ? "on" : "off");
  if (options.engine != EngineKind::automatic)
    flags += fmt::format(" --engine {}", engine_name(options.engine));
  if (options.formulation != Formulation::automatic) {
    flags += fmt::format(" --formulation {}", formulation_name(options.formulation));
  }
  if (!options.symmetry) flags += " --symmetry off";
  return flags;
}

/// Another kind of file is not read beyond its first bytes.
std::string read_bytes(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  std::string bytes(checkpoint_signature.size(), '\0');
  if (file.is_open()) file.read(bytes.data(), std::ssize(bytes));
  if (file && bytes == checkpoint_signature) {
    bytes.resize(std::filesystem::file_size(path));
    file.seekg(0).read(bytes.data(), std::ssize(bytes));
  }
  if (!file.is_open() || file.bad()) {
    throw Error(fmt::format("{}: cannot read: {}", io::as_utf8(path.string()),
                            std::generic_category().message(errno)));
  }
  return bytes;
}

}  // namespace

Checkpoint open_checkpoint(const std::filesystem::path& path, const Problem& problem,
                           const Options& options) {
  if (io::is_stream(path) || io::upper_case(path.extension().string()) == ".GZ") {
    throw Error(fmt::format("{}: a checkpoint must be an ordinary, uncompressed file",
                            io::as_utf8(path.string())));
  }
  try {
    io::check_writable(path);
  } catch (const io::DiskFull&) {  // unlike a wrong name this may pass, and saving warns of it
  }
  Checkpoint fresh;
  fresh.problem = problem_digest(problem);
  fresh.options = shaping_flags(options);
  fresh.memory = usable_memory(options);
  if (!std::filesystem::exists(path)) return fresh;
  Checkpoint saved = decode_checkpoint(read_bytes(path));
  if (saved.problem != fresh.problem) throw Malformed("it belongs to another problem");
  if (saved.options != fresh.options) throw Malformed("it was written with " + saved.options);
  if (saved.bits > most_precision_bits) {
    throw Malformed(
        fmt::format("it needs precision {}, which this build lacks", precision_name(saved.bits)));
  }
  ByteReader::require(saved.bits == precision_bits(options.precision).value_or(saved.bits));
  return saved;
}

std::string save_checkpoint(const std::filesystem::path& path, const Checkpoint& checkpoint) try {
  io::write_file(path, encode_checkpoint(checkpoint));
  return {};
} catch (const Error& error) {
  return error.what();
}

}  // namespace symcone
