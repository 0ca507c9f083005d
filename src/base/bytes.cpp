#include "base/bytes.hpp"

#include <zlib.h>

#include <algorithm>

namespace symcone {

std::uint64_t digest(std::string_view bytes) {
  const auto* data = reinterpret_cast<const Bytef*>(bytes.data());
  return std::uint64_t{adler32_z(1, data, bytes.size())} << 32 | crc32_z(0, data, bytes.size());
}

std::string_view ByteReader::take(std::size_t count) {
  require(count <= rest_.size());
  const std::string_view taken = rest_.substr(0, count);
  rest_.remove_prefix(count);
  return taken;
}

std::size_t ByteReader::get_count(std::size_t least_item_bytes) {
  std::uint64_t count = 0;
  get(count);
  require(count <= rest_.size() / least_item_bytes);
  return count;
}

void ByteWriter::put(const std::string& text) {
  put(std::uint64_t{text.size()});
  bytes += text;
}

void ByteReader::get(std::string& text) { text = take(get_count(1)); }

void ByteWriter::put(const Number& number) { (*this)(number.is_double(), number.text()); }

// The doubles, then the place and the text of each number that a double does not hold.
void ByteWriter::put(const Numbers& numbers) {
  put(std::uint64_t{numbers.size()});
  items(numbers.values());
  for (std::uint64_t i = 0; i < numbers.size(); ++i) {
    if (const Number number = numbers.exact(i); !number.is_double()) (*this)(i, number.text());
  }
  put(std::uint64_t{numbers.size()});
}

void ByteReader::get(Numbers& numbers) {
  std::vector<double> values;
  get(values);
  numbers = Numbers(std::move(values));
  std::uint64_t i = 0;
  std::string text;
  for (get(i); i != numbers.size(); get(i)) {
    require(i < numbers.size());
    get(text);
    try {
      numbers.set(i, Number::parse(text));
    } catch (const Error&) {
      throw Malformed();
    }
  }
}

#ifdef SYMCONE_HAS_MPFR
namespace {

std::size_t working_limbs() { return BigFloat::limbs_for(WorkingBits::current()); }

}  // namespace

// The kind, the sign and the exponent fill one limb's worth of bytes.
template <>
std::size_t encoded_size<BigFloat>() {
  return sizeof(Limb) * (1 + working_limbs());
}

void ByteWriter::put(const BigFloat& value) {
  const bool regular = value.kind() == BigFloat::Kind::regular;
  (*this)(static_cast<std::uint16_t>(value.kind()), std::uint16_t{value.negative()},
          std::int32_t{regular ? value.exponent() : 0});
  const std::size_t used = regular ? std::min(working_limbs(), value.limbs().size()) : 0;
  bytes.append(sizeof(Limb) * (working_limbs() - used), '\0');
  items(value.limbs().last(used));
}

void ByteReader::get(BigFloat& value) {
  using Kind = BigFloat::Kind;
  std::uint16_t kind = 0;
  std::uint16_t negative = 0;
  std::int32_t exponent = 0;
  (*this)(kind, negative, exponent);
  std::array<Limb, BigFloat::limbs_for(BigFloat::most_bits)> storage;
  const std::span<Limb> limbs = std::span(storage).first(working_limbs());
  items(limbs);
  require(kind <= static_cast<std::uint16_t>(Kind::nan));
  if (static_cast<Kind>(kind) <= Kind::regular) return value.assign(negative != 0, exponent, limbs);
  const double infinity = std::numeric_limits<double>::infinity();
  value = static_cast<Kind>(kind) == Kind::nan ? std::nan("") : negative ? -infinity : infinity;
}
#endif

}  // namespace symcone
