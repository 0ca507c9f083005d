#include "io/input.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <system_error>
#include <utility>

#include "io/text.hpp"

namespace symcone::io {
namespace {

/// Stays in the cache, and is even, so that no UTF-16 unit is cut.
constexpr unsigned piece_size = 1U << 16;

void refuse_other_archives(const ByteInput& input, std::string_view head) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 5> signatures{
      {{"PK\x03\x04", "zip"},
       {"BZh9", "bzip2"},
       {"\xFD\x37zXZ", "xz"},
       {"\x28\xB5\x2F\xFD", "zstd"},
       {"\x1F\x8B", "gzip a second time"}}};
  for (const auto& [signature, program] : signatures) {
    if (head.starts_with(signature)) {
      input.fail(fmt::format("the file is packed with {}; unpack it first", program));
    }
  }
}

}  // namespace

struct ByteInput::Source {
  int descriptor = -1;
  bool gzipped = false;
  bool inside_member = false;
  z_stream stream{};
  std::string raw;
  std::size_t raw_count = 0;

  Source() = default;
  Source(const Source&) = delete;
  Source& operator=(const Source&) = delete;
  ~Source() {
    if (gzipped) inflateEnd(&stream);
    if (descriptor >= 0) close(descriptor);
  }
};

ByteInput::ByteInput(const std::filesystem::path& path)
    : name_(path == "-" ? "standard input" : as_utf8(path.string())),
      source_(std::make_unique<Source>()) {
  source_->descriptor = path == "-" ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                    : open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (source_->descriptor < 0) fail("cannot read: " + std::generic_category().message(errno));
  read_raw();
  if (source_->raw.starts_with("\x1F\x8B")) {
    constexpr int gzip_wrapper = 16;
    if (inflateInit2(&source_->stream, MAX_WBITS + gzip_wrapper) != Z_OK) throw std::bad_alloc();
    source_->gzipped = true;
    unpack();
  } else if (std::error_code ignored; path != "-" && is_regular_file(path, ignored)) {
    plain_path_ = path;
  }
  refuse_other_archives(*this, peek());
}

ByteInput::~ByteInput() = default;

bool ByteInput::read_raw() {
  std::string& raw = source_->raw;
  raw.resize(piece_size);
  std::size_t size = 0;
  while (size < piece_size && !ended_) {
    const ssize_t count = read(source_->descriptor, raw.data() + size, piece_size - size);
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) fail("cannot read: " + std::generic_category().message(errno));
    ended_ = count == 0;
    size += static_cast<std::size_t>(count);
  }
  raw.resize(size);
  source_->raw_count += size;
  source_->stream.next_in = reinterpret_cast<Bytef*>(raw.data());
  source_->stream.avail_in = static_cast<uInt>(size);
  return size > 0;
}

void ByteInput::unpack() {
  z_stream& stream = source_->stream;
  unpacked_.resize(piece_size);
  stream.next_out = reinterpret_cast<Bytef*>(unpacked_.data());
  stream.avail_out = piece_size;
  while (stream.avail_out > 0) {
    if (stream.avail_in == 0 && !read_raw()) {
      if (source_->inside_member) fail("the gzip file is cut off");
      break;
    }
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status == Z_MEM_ERROR) throw std::bad_alloc();
    if (status != Z_OK && status != Z_STREAM_END) fail("the gzip file is damaged");
    source_->inside_member = status == Z_OK;
    if (status == Z_STREAM_END) inflateReset(&stream);
  }
  unpacked_.resize(piece_size - stream.avail_out);
  unpacked_count_ += unpacked_.size();
  if (unpacked_count_ > std::max(allowance_, unpack_ratio_limit * source_->raw_count)) {
    fail(
        fmt::format("the file unpacks to over {} times its size; if that is meant, unpack it first",
                    unpack_ratio_limit));
  }
}

std::string_view ByteInput::peek() {
  if (std::exchange(taken_, false)) {
    if (source_->gzipped) {
      unpack();
    } else {
      read_raw();
    }
  }
  return source_->gzipped ? unpacked_ : source_->raw;
}

std::string_view ByteInput::next() {
  const std::string_view piece = peek();
  taken_ = true;
  return piece;
}

void ByteInput::fail(std::string_view message) const {
  throw Error(fmt::format("{}: {}", name_, message));
}

TextInput::TextInput(ByteInput& bytes) : bytes_(bytes) {
  const std::string_view head = bytes.peek();
  if (head.size() < 2) return;
  if (head.starts_with("\xEF\xBB\xBF")) mark_length_ = 3;
  if (head.starts_with("\xFF\xFE") || head.starts_with("\xFE\xFF")) mark_length_ = 2;
  if (head.starts_with("\xFF\xFE") || head[1] == 0) encoding_ = Encoding::utf16_little;
  if (head.starts_with("\xFE\xFF") || head[0] == 0) encoding_ = Encoding::utf16_big;
}

bool TextInput::append_to(std::string& text) {
  std::string_view piece = bytes_.next();
  if (piece.empty()) return false;
  piece.remove_prefix(std::exchange(mark_length_, 0));
  const std::size_t start = text.size();
  if (encoding_ == Encoding::bytes) {
    text += piece;
  } else {
    decode_utf16(piece, text);
  }
  if (text.find('\0', start) != std::string::npos) {
    bytes_.fail("found a zero byte, expected text in ASCII, UTF-8 or UTF-16");
  }
  if (after_return_ || text.find('\r', start) != std::string::npos) unify_line_ends(text, start);
  return true;
}

void TextInput::decode_utf16(std::string_view piece, std::string& text) {
  if (piece.size() % 2 != 0) bytes_.fail("the file is binary, or is UTF-16 and cut off");
  const std::size_t high = encoding_ == Encoding::utf16_little ? 1 : 0;
  for (std::size_t i = 0; i < piece.size(); i += 2) {
    const char32_t unit = static_cast<unsigned char>(piece[i + high]) * 256U +
                          static_cast<unsigned char>(piece[i + 1 - high]);
    if (unit < 0xD800 || unit > 0xDFFF) {
      append_utf8(text, unit);
    } else if (unit < 0xDC00) {
      high_surrogate_ = unit - 0xD800;
    } else {
      append_utf8(text, 0x10000 + (high_surrogate_ << 10) + (unit - 0xDC00));
    }
  }
}

void TextInput::unify_line_ends(std::string& text, std::size_t start) {
  std::size_t size = start;
  for (std::size_t i = start; i < text.size(); ++i) {
    const char c = text[i];
    if (c != '\n' || !after_return_) text[size++] = c == '\r' ? '\n' : c;
    after_return_ = c == '\r';
  }
  text.resize(size);
}

}  // namespace symcone::io
