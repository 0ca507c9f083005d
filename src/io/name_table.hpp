// A map from names to numbers, for files that look up a name for each entry of a matrix. Open
// addressing keeps a lookup to two cache lines, where std::unordered_map touches four or more.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "symcone/number.hpp"

namespace symcone::io {

class NameTable {
 public:
  [[nodiscard]] bool empty() const { return entries_.empty(); }
  [[nodiscard]] std::optional<Index> find(std::string_view name) const;
  [[nodiscard]] bool contains(std::string_view name) const { return find(name).has_value(); }

  /// Gives the name this number unless it has one. Returns its number, and whether it was new.
  std::pair<Index, bool> insert(std::string_view name, Index number);

 private:
  struct Entry {
    std::string name;
    Index number;
  };
  struct Slot {
    std::uint32_t hash = 0;
    std::uint32_t entry = 0;  // counted from 1; 0 if the slot is free
  };

  /// The slot that has the name, or else the free one where it belongs.
  [[nodiscard]] std::size_t place_of(std::string_view name, std::uint32_t hash) const;
  void grow();

  std::vector<Entry> entries_;
  std::vector<Slot> slots_ = std::vector<Slot>(16);  // a power of two, and at most half are taken
};

}  // namespace symcone::io
