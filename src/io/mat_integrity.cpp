// After its header, a MAT-file is a list of elements. Each has a tag of two 32-bit words, its type
// and its length. An array is an element that holds others: flags, dimensions, a name, and data.
#include "io/mat_integrity.hpp"

#include <zlib.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <fstream>
#include <new>
#include <vector>

namespace symcone::io {
namespace {

using Count = std::int64_t;

constexpr Count header_size = 128;
constexpr Count tag_size = 8;
/// matio follows nested arrays by recursion.
constexpr int deepest_nesting = 200;

enum Type : std::uint8_t { int32 = 5, uint32 = 6, array = 14, compressed = 15 };
enum Class : std::uint8_t {
  cell = 1,
  structure = 2,
  text = 4,
  sparse = 5,
  function = 16,
  opaque = 17
};
constexpr Count complex_flag = 0x800;
constexpr Count logical_flag = 0x200;
/// Octave marks a sparse logical matrix as a dense one, for which matio would take a byte an entry.
constexpr double largest_mismarked = 1e8;

/// Of a number of each type; 0 for the other types.
Count width_of(Count type) {
  constexpr std::array<Count, 14> widths{0, 1, 1, 2, 2, 4, 4, 4, 0, 8, 0, 0, 8, 8};
  return type < std::ssize(widths) ? widths[type] : 0;
}

struct Damaged {};

void require(bool condition) {
  if (!condition) throw Damaged{};
}

/// The next `length` bytes of a file, unpacked if they are a zlib stream.
class Bytes {
 public:
  Bytes(std::istream& file, Count length, bool packed, bool little_endian)
      : file_(file), left_(length), packed_(packed), little_endian_(little_endian) {
    if (packed && inflateInit(&stream_) != Z_OK) throw std::bad_alloc();
  }
  Bytes(const Bytes&) = delete;
  Bytes& operator=(const Bytes&) = delete;
  ~Bytes() {
    if (packed_) inflateEnd(&stream_);
  }

  [[nodiscard]] Count position() const { return position_; }

  Count word() {
    require(take(4) == 4);
    Count value = 0;
    for (int i = 0; i < 4; ++i) value = value * 256 + out_[little_endian_ ? 3 - i : i];
    return value;
  }

  void skip_to(Count position) {
    while (position_ < position) require(take(std::min(position - position_, piece)) > 0);
  }

  /// Only at its end does a zlib stream show that it is whole.
  void finish() {
    while (take(piece) > 0) {
    }
  }

 private:
  static constexpr Count piece = 1 << 15;

  Count read(std::vector<Bytef>& buffer, Count most) {
    file_.read(reinterpret_cast<char*>(buffer.data()), std::min(most, left_));
    left_ -= file_.gcount();
    return file_.gcount();
  }

  Count unpack(Count most) {
    stream_.next_out = out_.data();
    stream_.avail_out = static_cast<uInt>(most);
    while (stream_.avail_out > 0 && !ended_) {
      if (stream_.avail_in == 0) {
        stream_.avail_in = static_cast<uInt>(read(in_, piece));
        stream_.next_in = in_.data();
      }
      const int status = inflate(&stream_, Z_NO_FLUSH);
      ended_ = status == Z_STREAM_END;
      require(ended_ || status == Z_OK);
    }
    return most - stream_.avail_out;
  }

  Count take(Count most) {
    const Count count = packed_ ? unpack(most) : read(out_, most);
    position_ += count;
    return count;
  }

  std::istream& file_;
  Count left_;
  bool packed_;
  bool little_endian_;
  bool ended_ = false;
  Count position_ = 0;
  z_stream stream_{};
  std::vector<Bytef> in_ = std::vector<Bytef>(piece);
  std::vector<Bytef> out_ = std::vector<Bytef>(piece);
};

struct Element {
  Count type;
  Count length;
  Count end;  // after its padding
};

/// Reads the tag of an element that must be over by `end`.
Element next_element(Bytes& bytes, Count end) {
  const Count start = bytes.position();
  require(start + tag_size <= end);
  const Count first = bytes.word();
  if (const Count small = first >> 16; small != 0) {  // its data takes the place of the second word
    require(small <= 4);
    return {first & 0xFFFF, small, start + tag_size};
  }
  const Count length = bytes.word();
  require(start + tag_size + length <= end);
  return {first, length, std::min(end, start + tag_size + (length + 7) / 8 * 8)};
}

Element skip_element(Bytes& bytes, Count end) {
  const Element element = next_element(bytes, end);
  bytes.skip_to(element.end);
  return element;
}

/// The product of the dimensions, which may be far beyond any integer.
double read_size(Bytes& bytes, Count end) {
  const Element dimensions = next_element(bytes, end);
  require((dimensions.type == int32 || dimensions.type == uint32) && dimensions.length >= 8 &&
          dimensions.length % 4 == 0);
  double size = 1;
  for (Count k = 0; k < dimensions.length; k += 4) size *= static_cast<double>(bytes.word());
  bytes.skip_to(dimensions.end);
  return size;
}

Count read_field_count(Bytes& bytes, Count end) {
  const Element longest = next_element(bytes, end);
  require(longest.type == int32 && longest.length == 4);
  const Count each = bytes.word();
  bytes.skip_to(longest.end);
  const Count all = skip_element(bytes, end).length;
  require(all == 0 || (each > 0 && all % each == 0));
  return all == 0 ? 0 : all / each;
}

/// Requires that an array holds what it claims to, because matio allocates and reads by the claim.
void check_array(Bytes& bytes, Count end, int depth) {
  require(depth <= deepest_nesting);
  const Element flags = next_element(bytes, end);
  require((flags.type == int32 || flags.type == uint32) && flags.length == 8);
  const Count word = bytes.word();
  const Count kind = word & 0xFF;
  bytes.skip_to(flags.end);
  if (kind == opaque) return;
  const double size = read_size(bytes, end);
  skip_element(bytes, end);  // its name
  const int parts = (word & complex_flag) != 0 ? 2 : 1;
  if (kind == cell || kind == structure || kind == function) {
    const auto fields = static_cast<double>(kind == structure ? read_field_count(bytes, end) : 1);
    for (Count k = 0; static_cast<double>(k) < size * fields; ++k) {
      const Element inner = next_element(bytes, end);
      require(inner.type == array);
      if (inner.length > 0) check_array(bytes, inner.end, depth + 1);
      bytes.skip_to(inner.end);
    }
  } else if (kind == text) {  // a few blanks may be left out
    require(size <= static_cast<double>(end - bytes.position()));
    if (size > 0) skip_element(bytes, end);
  } else if (kind == sparse) {  // rows, starts of columns, and values
    for (int k = 0; k < 2 + parts; ++k) require(width_of(skip_element(bytes, end).type) > 0);
  } else if (kind > sparse && kind < function && size > 0) {
    for (int k = 0; k < parts; ++k) {
      const Element data = skip_element(bytes, end);
      if ((word & logical_flag) != 0 && data.type == int32 && size <= largest_mismarked) return;
      require(data.length > 0 &&
              size * static_cast<double>(width_of(data.type)) == static_cast<double>(data.length));
    }
  }
}

}  // namespace

bool is_intact_mat_file(const std::string& path) try {
  std::ifstream file(path, std::ios::binary | std::ios::ate);
  const Count size = file.tellg();
  const bool little_endian = file.seekg(header_size - 2).get() == 'I';
  Count position = header_size;
  while (position < size) {
    Bytes tag(file.seekg(position), tag_size, false, little_endian);
    const Count type = tag.word();
    const Count length = tag.word();
    position += tag_size + length;
    require(position <= size && (type == array || type == compressed));
    Bytes bytes(file, length, type == compressed, little_endian);
    const Element whole =
        type == array ? Element{type, length, length} : next_element(bytes, Count{1} << 33);
    require(whole.type == array);
    if (whole.length > 0) check_array(bytes, bytes.position() + whole.length, 0);
    bytes.finish();
  }
  return position == size;
} catch (const Damaged&) {
  return false;
}

}  // namespace symcone::io
