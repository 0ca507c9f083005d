#include <fmt/core.h>
#include <zlib.h>

#include <algorithm>

#include "base/bytes.hpp"
#include "driver/checkpoint.hpp"

namespace symcone {

template <class Archive>
void transfer(Archive& archive, Solution& solution) {
  archive(solution.x, solution.s, solution.y, solution.z);
}

template <class Archive>
void transfer(Archive& archive, Checkpoint& c) {
  archive(c.problem, c.options, c.memory, c.iterations, c.earlier_iterations, c.stepped, c.best,
          c.strategy, c.layout, c.loop);
}

std::uint64_t digest(std::string_view bytes) {
  const auto* data = reinterpret_cast<const Bytef*>(bytes.data());
  return std::uint64_t{adler32_z(1, data, bytes.size())} << 32 | crc32_z(0, data, bytes.size());
}

std::string encode_checkpoint(const Checkpoint& checkpoint) {
  ByteWriter out{std::string(checkpoint_signature)};
  out(checkpoint_version, checkpoint);
  out(digest(out.bytes));
  return std::move(out.bytes);
}

Checkpoint decode_checkpoint(std::string_view bytes) {
  if (!bytes.starts_with(checkpoint_signature)) throw Malformed("it is not a symcone checkpoint");
  std::uint32_t version = 0;
  ByteReader(bytes.substr(checkpoint_signature.size()))(version);
  if (version != checkpoint_version) {
    throw Malformed(fmt::format("it has format version {}, and this program reads version {}",
                                version, checkpoint_version));
  }
  std::uint64_t sum = 0;
  const std::string_view summed = bytes.substr(0, bytes.size() - sizeof(sum));
  from_bytes(bytes.substr(summed.size()), sum);
  ByteReader::require(sum == digest(summed) && summed.size() >= checkpoint_signature.size());
  Checkpoint c;
  from_bytes(summed.substr(checkpoint_signature.size()), version, c);
  ByteReader::require(is_count(c.iterations) && is_count(c.earlier_iterations) &&
                      c.earlier_iterations <= c.iterations && c.memory > 0 && !c.loop.empty() &&
                      std::ranges::all_of(c.options, [](char k) { return k >= ' ' && k <= '~'; }));
  return c;
}

}  // namespace symcone
