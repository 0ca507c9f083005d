// Hashing, by which the search for symmetry compares multisets: two are taken for equal if the sums
// of their keys are. Numbers get equal keys only if they are equal to the last digit.
#pragma once

#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "base/real.hpp"

namespace symcone::symmetry {

/// Arithmetic is modulo 2⁶⁴, and negating a thing negates its key.
using Key = std::uint64_t;
/// ±k for a member of class k ≥ 1, with its sign; 0 for a thing that is zero.
using Label = std::int32_t;

/// The finaliser of SplitMix64 (Steele, Lea and Flood).
constexpr Key mix(Key key) {
  key += 0x9e3779b97f4a7c15U;
  key = (key ^ (key >> 30U)) * 0xbf58476d1ce4e5b9U;
  key = (key ^ (key >> 27U)) * 0x94d049bb133111ebU;
  return key ^ (key >> 31U);
}

constexpr bool is_negative(Key key) { return static_cast<std::int64_t>(key) < 0; }
constexpr Key unsigned_part(Key key) { return is_negative(key) ? -key : key; }

/// Another salt gives independent keys.
constexpr Key key_of_label(Label label, Key salt) {
  if (label == 0) return 0;
  const Key key = mix(salt + static_cast<Key>(label < 0 ? -label : label));
  return label < 0 ? -key : key;
}

template <class Real>
Key key_of_number(const Real& value) {
  if (value == 0) return 0;
  Key key = 0;
  // The digits are read a double at a time.
  for (Real rest = abs(value);; rest = ldexp(rest, std::numeric_limits<double>::digits)) {
    const auto leading = static_cast<double>(rest);
    key = mix(key ^ std::bit_cast<Key>(leading));
    if (leading == 0 || !std::isfinite(leading)) break;
    rest -= Real(leading);
    if (rest == 0) break;
  }
  key |= 1U;  // so that a product with it loses no bit
  return value < 0 ? -key : key;
}

/// Numbers the keys that it meets, up to sign. Open addressing, as there can be millions.
class Classes {
 public:
  Label label(Key key) {
    if (key == 0) return 0;
    Slot& slot = find(unsigned_part(key));
    if (slot.label == 0) slot = {unsigned_part(key), ++count_};
    const Label label = is_negative(key) ? -slot.label : slot.label;
    if (2 * static_cast<std::size_t>(count_) > slots_.size()) grow();
    return label;
  }
  /// The same for each key in turn, with the slots fetched ahead.
  void label_all(std::span<const Key> keys, Label* labels) {
    constexpr std::size_t ahead = 16;
    for (std::size_t k = 0; k < keys.size(); ++k) {
      if (k + ahead < keys.size()) {
        __builtin_prefetch(&slots_[mix(unsigned_part(keys[k + ahead])) & (slots_.size() - 1)]);
      }
      labels[k] = label(keys[k]);
    }
  }
  [[nodiscard]] Label count() const { return count_; }

  /// Keeps the memory.
  void clear() {
    std::ranges::fill(slots_, Slot{});
    count_ = 0;
  }

 private:
  struct Slot {
    Key key = 0;
    Label label = 0;
  };

  Slot& find(Key key) {
    for (Key place = mix(key);; ++place) {
      Slot& slot = slots_[place & (slots_.size() - 1)];
      if (slot.label == 0 || slot.key == key) return slot;
    }
  }

  void grow() {
    std::vector<Slot> old(4 * slots_.size());
    old.swap(slots_);
    for (const Slot& slot : old) {
      if (slot.label != 0) find(slot.key) = slot;
    }
  }

  std::vector<Slot> slots_ = std::vector<Slot>(64);
  Label count_ = 0;
};

}  // namespace symcone::symmetry
