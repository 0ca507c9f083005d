#include "io/output.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include <array>
#include <cerrno>
#include <charconv>
#include <csignal>
#include <system_error>
#include <utility>

#include "io/text.hpp"

namespace symcone::io {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t buffer_size = std::size_t{1} << 16;

[[noreturn]] void fail(const fs::path& path, int cause) {
  const std::string message = (path == "-" ? "standard output" : as_utf8(path.string())) +
                              ": cannot write: " + std::generic_category().message(cause);
  if (cause == ENOSPC || cause == EDQUOT) throw DiskFull(message);
  throw Error(message);
}

/// The regular file, existing or not, that `path` leads to. Empty for a stream.
fs::path replaceable_target(const fs::path& path) {
  if (path == "-") return {};
  if (path.empty()) fail(path, ENOENT);
  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  if (error && error != std::errc::no_such_file_or_directory) fail(path, error.value());
  if (fs::is_directory(status) || !path.has_filename()) fail(path, EISDIR);
  if (fs::exists(status) && !fs::is_regular_file(status)) return {};
  fs::path target = fs::absolute(path, error);
  while (fs::is_symlink(target, error)) {
    // /dev/stdout and the like lead through /proc to a file that is already open.
    if (fs::canonical(target.parent_path(), error).string().starts_with("/proc/")) return {};
    target = target.parent_path() / fs::read_symlink(target, error);
  }
  return target;
}

/// Like write(), but a closed pipe or a file-size limit gives an error and no signal.
ssize_t write_without_signal(int descriptor, std::string_view bytes) {
  sigset_t signals;
  sigset_t previous;
  sigemptyset(&signals);
  sigaddset(&signals, SIGPIPE);
  sigaddset(&signals, SIGXFSZ);
  pthread_sigmask(SIG_BLOCK, &signals, &previous);
  const ssize_t count = write(descriptor, bytes.data(), bytes.size());
  const int cause = errno;
  if (count < std::ssize(bytes)) {
    const timespec no_wait{};
    sigtimedwait(&signals, nullptr, &no_wait);
  }
  pthread_sigmask(SIG_SETMASK, &previous, nullptr);
  errno = cause;
  return count;
}

}  // namespace

OutputFile::OutputFile(const fs::path& path) : path_(path), target_(replaceable_target(path)) {
  if (path == "-") {
    descriptor_ = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
  } else if (target_.empty()) {
    descriptor_ = open(path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC);
  } else {
    struct stat old {};
    const bool exists = stat(target_.c_str(), &old) == 0;
    if (exists && access(target_.c_str(), W_OK) != 0) fail(path, errno);
    const std::string stem = ".symcone-" + std::to_string(getpid()) + '-';
    int attempt = 0;
    do {
      temporary_ = target_.parent_path() / (stem + std::to_string(attempt++));
      descriptor_ = open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    } while (descriptor_ < 0 && errno == EEXIST);
    if (exists && descriptor_ >= 0) fchmod(descriptor_, old.st_mode & 0777);
  }
  if (descriptor_ < 0) fail(path, errno);
}

OutputFile::~OutputFile() {
  if (gzip_) deflateEnd(gzip_.get());
  if (descriptor_ >= 0) close(descriptor_);
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

OutputFile& OutputFile::operator<<(std::string_view text) {
  while (buffer_.size() + text.size() > buffer_size) {
    const std::size_t room = buffer_size - buffer_.size();
    buffer_ += text.substr(0, room);
    text.remove_prefix(room);
    flush(false);
  }
  buffer_ += text;
  return *this;
}

OutputFile& OutputFile::operator<<(Index value) {
  std::array<char, 24> digits;
  char* const end = std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr;
  return *this << std::string_view(digits.data(), end);
}

void OutputFile::send(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = write_without_signal(descriptor_, bytes);
    if (count < 0 && errno != EINTR) fail(path_, errno);
    if (count > 0) bytes.remove_prefix(static_cast<std::size_t>(count));
  }
}

void OutputFile::flush(bool last) {
  if (!gzip_ && upper_case(path_.extension().string()) == ".GZ") {
    constexpr int gzip_wrapper = 16;
    gzip_ = std::make_unique<z_stream>();
    if (deflateInit2(gzip_.get(), Z_BEST_SPEED, Z_DEFLATED, MAX_WBITS + gzip_wrapper, MAX_MEM_LEVEL,
                     Z_DEFAULT_STRATEGY) != Z_OK) {
      fail(path_, ENOMEM);
    }
  }
  if (gzip_) {
    std::string packed(buffer_size, '\0');
    gzip_->next_in = reinterpret_cast<Bytef*>(buffer_.data());
    gzip_->avail_in = static_cast<uInt>(buffer_.size());
    do {
      gzip_->next_out = reinterpret_cast<Bytef*>(packed.data());
      gzip_->avail_out = buffer_size;
      if (deflate(gzip_.get(), last ? Z_FINISH : Z_NO_FLUSH) == Z_STREAM_ERROR) fail(path_, EIO);
      send({packed.data(), buffer_size - gzip_->avail_out});
    } while (gzip_->avail_out == 0);
  } else {
    send(buffer_);
  }
  buffer_.clear();
}

void OutputFile::commit() {
  flush(true);
  // EINVAL: the file system has no fsync.
  if (!target_.empty() && fsync(descriptor_) != 0 && errno != EINVAL) fail(path_, errno);
  if (close(std::exchange(descriptor_, -1)) != 0) fail(path_, errno);
  if (!target_.empty() && rename(temporary_.c_str(), target_.c_str()) != 0) fail(path_, errno);
  temporary_.clear();
}

void write_file(const fs::path& path, std::string_view text) {
  OutputFile file(path);
  file << text;
  file.commit();
}

bool is_stream(const fs::path& path) { return replaceable_target(path).empty(); }

void check_writable(const fs::path& path) {
  // Opening a pipe would wait for its reader, and closing it would end the reader's input.
  if (!is_stream(path)) {
    const OutputFile trial(path);
  } else if (path != "-" && access(path.c_str(), W_OK) != 0) {
    fail(path, errno);
  }
}

}  // namespace symcone::io
