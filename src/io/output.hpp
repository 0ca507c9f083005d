// The one way out: files that appear complete or not at all.
#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <string_view>

#include "symcone/number.hpp"

struct z_stream_s;

namespace symcone::io {

/// A write failed because the disk, or the user's share of it, is full.
class DiskFull : public Error {
 public:
  using Error::Error;
};

/// Writes beside `path`, and takes its place on commit(). Without a commit, `path` is untouched.
/// A name that ends in .gz is gzipped, and a symbolic link is followed. Devices, pipes and "-"
/// (standard output) are written directly. Every failure is an Error that names the file.
class OutputFile {
 public:
  explicit OutputFile(const std::filesystem::path& path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  OutputFile& operator<<(std::string_view text);
  OutputFile& operator<<(char c) { return *this << std::string_view(&c, 1); }
  OutputFile& operator<<(Index value);
  OutputFile& operator<<(const Number& value) { return *this << value.text(); }

  void commit();

 private:
  void flush(bool last);
  void send(std::string_view bytes);

  std::filesystem::path path_;
  std::filesystem::path target_;     // empty if written directly
  std::filesystem::path temporary_;  // empty unless there is one to remove
  int descriptor_ = -1;
  std::unique_ptr<z_stream_s> gzip_;
  std::string buffer_;
};

/// Writes `text` through an OutputFile.
void write_file(const std::filesystem::path& path, std::string_view text);

/// Throws the Error that opening an OutputFile would, and leaves nothing behind. It also removes
/// the temporary files that killed processes have left in that folder.
void check_writable(const std::filesystem::path& path);

/// Whether `path` is a device, a pipe or "-", and so is written directly.
bool is_stream(const std::filesystem::path& path);

}  // namespace symcone::io
