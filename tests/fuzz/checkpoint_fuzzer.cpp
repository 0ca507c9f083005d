// Any bytes are either refused as Malformed, or read as a checkpoint that can be written again.
#include <cstdlib>

#include "base/bytes.hpp"
#include "driver/checkpoint.hpp"

namespace {

using namespace symcone;

void try_decoding(const std::string& bytes) {
  Checkpoint checkpoint;
  try {
    checkpoint = decode_checkpoint(bytes);
  } catch (const Malformed&) {
    return;
  }
  const std::string once = encode_checkpoint(checkpoint);
  if (encode_checkpoint(decode_checkpoint(once)) != once) std::abort();
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string bytes(reinterpret_cast<const char*>(data), size);
  try_decoding(bytes);
  // With its checksum mended, an input gets as far as the fields.
  const std::string body = bytes.substr(0, size - std::min(size, sizeof(std::uint64_t)));
  try_decoding(body + to_bytes(digest(body)));
  return 0;
}
