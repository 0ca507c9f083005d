#include "io/name_table.hpp"

#include <limits>

namespace symcone::io {
namespace {

std::uint32_t hash_of(std::string_view name) {
  return static_cast<std::uint32_t>(std::hash<std::string_view>{}(name));
}

}  // namespace

std::size_t NameTable::place_of(std::string_view name, std::uint32_t hash) const {
  const std::size_t mask = slots_.size() - 1;
  for (std::size_t place = hash & mask;; place = (place + 1) & mask) {
    const Slot slot = slots_[place];
    if (slot.entry == 0 || (slot.hash == hash && entries_[slot.entry - 1].name == name)) {
      return place;
    }
  }
}

std::optional<Index> NameTable::find(std::string_view name) const {
  const Slot slot = slots_[place_of(name, hash_of(name))];
  return slot.entry == 0 ? std::nullopt : std::optional(entries_[slot.entry - 1].number);
}

std::pair<Index, bool> NameTable::insert(std::string_view name, Index number) {
  const std::uint32_t hash = hash_of(name);
  Slot& slot = slots_[place_of(name, hash)];
  if (slot.entry != 0) return {entries_[slot.entry - 1].number, false};
  if (entries_.size() == std::numeric_limits<std::int32_t>::max()) {
    throw Error("too many names: the limit is 2147483647");
  }
  entries_.push_back({std::string(name), number});
  slot = {hash, static_cast<std::uint32_t>(entries_.size())};
  if (2 * entries_.size() > slots_.size()) grow();
  return {number, true};
}

void NameTable::grow() {
  const std::vector<Slot> old = std::exchange(slots_, std::vector<Slot>(2 * slots_.size()));
  const std::size_t mask = slots_.size() - 1;
  for (const Slot slot : old) {
    if (slot.entry == 0) continue;
    std::size_t place = slot.hash & mask;
    while (slots_[place].entry != 0) place = (place + 1) & mask;
    slots_[place] = slot;
  }
}

}  // namespace symcone::io
