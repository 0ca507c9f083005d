// The state of a solve in a file. docs/formats.md gives the layout.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "driver/approach.hpp"

namespace symcone {

constexpr std::string_view checkpoint_signature = "symcone checkpoint\n";
constexpr std::uint32_t checkpoint_version = 2;

/// All but the last two fields are in the user's terms, and every later build can go on from them.
/// Those two let the build that wrote them go on exactly, and any other passes them over.
struct Checkpoint {
  std::uint64_t problem = 0;  // a digest()
  std::string options;        // those that shape the iterates, as flags
  double memory = 0;          // that the structure of the blocks was chosen for
  int iterations = 0;         // reported before this iterate
  bool stepped = false;       // the iterate is not an attempt's starting point
  int bits = 0;
  std::optional<Solution> iterate;  // none in version 1
  std::optional<Solution> best;     // of the solutions that have been verified
  std::optional<Solution> ray;      // and of the certificates
  Claim ray_claim = Claim::primal_infeasible;

  std::vector<AttemptRecord> attempts;  // the last is under way
  std::string engine_state;             // see Start::state
};

std::string encode_checkpoint(const Checkpoint& checkpoint);
/// Takes any bytes, of this version or an earlier one. Throws Malformed.
Checkpoint decode_checkpoint(std::string_view bytes);

/// What the file holds or, if there is none, a Checkpoint of 0 bits. Throws Malformed if it
/// is not of this problem and these options, and Error if it cannot be read or replaced.
Checkpoint open_checkpoint(const std::filesystem::path& path, const Problem& problem,
                           const Options& options);

/// The file is at all times the old one or the new one, whole.
/// Returns why it could not, or nothing. An earlier checkpoint then stays.
[[nodiscard]] std::string save_checkpoint(const std::filesystem::path& path,
                                          const Checkpoint& checkpoint);

}  // namespace symcone
