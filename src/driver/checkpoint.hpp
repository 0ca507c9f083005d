// The state of a solve in a file. docs/formats.md gives the layout.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "symcone/options.hpp"
#include "symcone/problem.hpp"

namespace symcone {

constexpr std::string_view checkpoint_signature = "symcone checkpoint\n";
/// Any change to these fields, or to what `strategy` and `loop` hold, needs a new one.
constexpr std::uint32_t checkpoint_version = 1;

struct Checkpoint {
  std::uint64_t problem = 0;     // a digest()
  std::string options;           // those that shape the iterates, as flags
  double memory = 0;             // that the structure of the blocks was chosen for
  int iterations = 0;            // reported before this iterate
  int earlier_iterations = 0;    // of the attempts before this one
  bool stepped = false;          // the iterate is not the attempt's starting point
  std::optional<Solution> best;  // of those that have been verified
  std::string strategy;          // see driver/strategy.hpp
  std::uint64_t layout = 0;      // the digest() of layout_bytes()
  std::string loop;              // see Caller::save; empty until there is an iterate
};

/// Guards against accidents, not against forgery.
std::uint64_t digest(std::string_view bytes);

std::string encode_checkpoint(const Checkpoint& checkpoint);
/// Takes any bytes. Throws Malformed.
Checkpoint decode_checkpoint(std::string_view bytes);

/// What the file holds or, if there is none, a Checkpoint with no iterate. Throws Malformed if it
/// is not of this problem and these options, and Error if it cannot be read or replaced.
Checkpoint open_checkpoint(const std::filesystem::path& path, const Problem& problem,
                           const Options& options);

/// The file is at all times the old one or the new one, whole.
void save_checkpoint(const std::filesystem::path& path, const Checkpoint& checkpoint);

}  // namespace symcone
