// Values as bytes, exactly, for checkpoints and for messages between processes.
//
// A ByteWriter and a ByteReader are called alike, as in archive(a, b, c), so one function can list
// a type's fields for both: a member transfer(archive), or a free transfer(archive, value).
#pragma once

#include <array>
#include <bit>
#include <cstring>
#include <optional>
#include <string>
#include <type_traits>
#include <vector>

#include "base/real.hpp"

namespace symcone {

static_assert(std::endian::native == std::endian::little, "stored bytes are little-endian");

/// The bytes are not what a ByteWriter wrote.
class Malformed : public Error {
 public:
  explicit Malformed(const std::string& what = "it is damaged") : Error(what) {}
};

/// Every pattern of its bytes is a value.
template <class T>
constexpr bool is_raw = std::is_arithmetic_v<T> && !std::is_same_v<T, bool>;
#ifdef SYMCONE_HAS_MPFR
template <>
inline constexpr bool is_raw<DoubleDouble> = true;
#endif

/// The bytes that a number takes, which for a BigFloat follow from the working precision.
template <class T>
std::size_t encoded_size() {
  return sizeof(T);
}
#ifdef SYMCONE_HAS_MPFR
template <>
std::size_t encoded_size<BigFloat>();
#endif

class ByteWriter {
 public:
  template <class... Values>
  void operator()(const Values&... values) {
    (put(values), ...);
  }
  /// Without their count.
  template <class T>
  void items(std::span<const T> values) {
    if constexpr (is_raw<T>) {
      if (values.empty()) return;
      bytes.append(reinterpret_cast<const char*>(values.data()), values.size_bytes());
    } else {
      for (const T& value : values) put(value);
    }
  }

  std::string bytes;

 private:
  template <class T>
  void put(const T& value) {
    // A transfer() serves the reader too, and so cannot promise to leave the value alone.
    T& unchanged = const_cast<T&>(value);
    if constexpr (is_raw<T>) {
      items<T>({&value, 1});
    } else if constexpr (std::is_enum_v<T> || std::is_same_v<T, bool>) {
      put(static_cast<std::uint8_t>(value));
    } else if constexpr (requires { unchanged.transfer(*this); }) {
      unchanged.transfer(*this);
    } else {
      transfer(*this, unchanged);
    }
  }
  template <class T>
  void put(const std::vector<T>& values) {
    put(std::uint64_t{values.size()});
    items<T>(values);
  }
  template <class T, std::size_t N>
  void put(const std::array<T, N>& values) {
    items<T>(values);
  }
  template <class T>
  void put(const std::optional<T>& value) {
    put(value.has_value());
    if (value) put(*value);
  }
  void put(const std::string& text);
  void put(const Number& number);
  void put(const Numbers& numbers);
#ifdef SYMCONE_HAS_MPFR
  void put(const BigFloat& value);
#endif
};

/// Takes any bytes: it throws Malformed where they run out, and allocates in proportion to them.
class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes) : rest_(bytes) {}

  template <class... Values>
  void operator()(Values&... values) {
    (get(values), ...);
  }
  template <class T>
  void items(std::span<T> values) {
    if constexpr (is_raw<T>) {
      if (values.empty()) return;
      std::memcpy(values.data(), take(values.size_bytes()).data(), values.size_bytes());
    } else {
      for (T& value : values) get(value);
    }
  }
  /// Throws Malformed unless all has been read.
  void finish() const { require(rest_.empty()); }

  static void require(bool sound) {
    if (!sound) throw Malformed();
  }

 private:
  std::string_view take(std::size_t count);
  std::size_t get_count(std::size_t least_item_bytes);

  template <class T>
  void get(T& value) {
    if constexpr (is_raw<T>) {
      items<T>({&value, 1});
    } else if constexpr (std::is_enum_v<T> || std::is_same_v<T, bool>) {
      value = static_cast<T>(static_cast<std::uint8_t>(take(1).front()));
    } else if constexpr (requires { value.transfer(*this); }) {
      value.transfer(*this);
    } else {
      transfer(*this, value);
    }
  }
  template <class T>
  void get(std::vector<T>& values) {
    values.resize(get_count(is_raw<T> ? sizeof(T) : std::is_enum_v<T> ? 1 : sizeof(Index)));
    items<T>(values);
  }
  template <class T, std::size_t N>
  void get(std::array<T, N>& values) {
    items<T>(values);
  }
  template <class T>
  void get(std::optional<T>& value) {
    bool present = false;
    get(present);
    value.reset();
    if (present) get(value.emplace());
  }
  void get(std::string& text);
  void get(Numbers& numbers);
#ifdef SYMCONE_HAS_MPFR
  void get(BigFloat& value);
#endif

  std::string_view rest_;
};

template <class... Values>
std::string to_bytes(const Values&... values) {
  ByteWriter writer;
  writer(values...);
  return std::move(writer.bytes);
}

template <class... Values>
void from_bytes(std::string_view bytes, Values&... values) {
  ByteReader reader(bytes);
  reader(values...);
  reader.finish();
}

/// Guards against accidents, not against forgery.
std::uint64_t digest(std::string_view bytes);

/// Whether a count that was read is one that can go on being raised.
constexpr bool is_count(int value) { return value >= 0 && value < (1 << 30); }

}  // namespace symcone
