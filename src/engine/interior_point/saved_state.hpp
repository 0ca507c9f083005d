// The loop's part of a checkpoint. It is private to a build, which tells its own by the digests.
#pragma once

#include <optional>
#include <string>

#include "base/bytes.hpp"

namespace symcone {

struct SavedState {
  std::uint64_t layout = 0;             // of layout_bytes()
  std::optional<std::uint64_t> data{};  // of the equilibrated values; none in version 1
  std::string history{};                // the step lengths, κ and the monitor; empty in version 1
  std::string iterate{};                // ends with the bytes of write_iterate()

  template <class Archive>
  void transfer(Archive& archive) {
    archive(layout, data, history, iterate);
  }
};

}  // namespace symcone
