#include "io/output.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>
#include <csignal>
#include <system_error>
#include <utility>

#include "base/system.hpp"
#include "io/text.hpp"

namespace symcone::io {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t buffer_size = std::size_t{1} << 16;
/// A process number, a dash and a count follow.
constexpr std::string_view temporary_prefix = ".symcone-";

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
  while (true) {
    // /dev/stdout and the like lead to a file that is already open.
    if (lists_descriptors(fs::canonical(target.parent_path(), error))) return {};
    if (!fs::is_symlink(target, error)) return target;
    target = target.parent_path() / fs::read_symlink(target, error);
  }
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
    for (const int signal : {SIGPIPE, SIGXFSZ}) discard_signal(signal);
  }
  pthread_sigmask(SIG_SETMASK, &previous, nullptr);
  errno = cause;
  return count;
}

/// A writer holds the lock on its temporary file, which is thus free once it has been killed.
/// False if another process took the file for such a one before it was locked.
bool claim(int descriptor) {
  struct stat status {};
  if (flock(descriptor, LOCK_EX | LOCK_NB) != 0) return errno != EWOULDBLOCK;
  return fstat(descriptor, &status) != 0 || status.st_nlink > 0;
}

bool is_temporary(std::string_view name) {
  if (!name.starts_with(temporary_prefix)) return false;
  name.remove_prefix(temporary_prefix.size());
  return std::ranges::count(name, '-') == 1 && name.find_first_not_of("0123456789-") == name.npos;
}

void remove_abandoned(const fs::path& folder) {
  std::error_code error;
  for (fs::directory_iterator at(folder, error), end; !error && at != end; at.increment(error)) {
    const char* const path = at->path().c_str();
    if (!is_temporary(at->path().filename().native())) continue;
    struct stat named {};
    if (lstat(path, &named) != 0 || !S_ISREG(named.st_mode) || named.st_uid != geteuid()) continue;
    const int descriptor = open(path, O_WRONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
    if (descriptor < 0) continue;
    // Its writer may have finished meanwhile, and given the name to its next file.
    if (struct stat locked{}; flock(descriptor, LOCK_EX | LOCK_NB) == 0 &&
                              fstat(descriptor, &locked) == 0 && lstat(path, &named) == 0 &&
                              locked.st_ino == named.st_ino) {
      unlink(path);
    }
    close(descriptor);
  }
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
    const std::string stem = std::string(temporary_prefix) + std::to_string(getpid()) + '-';
    int attempt = 0;
    do {
      temporary_ = target_.parent_path() / (stem + std::to_string(attempt++));
      descriptor_ = open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
      if (descriptor_ >= 0 && !claim(descriptor_)) {
        close(std::exchange(descriptor_, -1));
        errno = EEXIST;
      }
    } while (descriptor_ < 0 && errno == EEXIST);
    if (exists && descriptor_ >= 0) fchmod(descriptor_, old.st_mode & 0777);
  }
  if (descriptor_ < 0) fail(path, errno);
}

OutputFile::~OutputFile() {
  if (gzip_) deflateEnd(gzip_.get());
  if (!temporary_.empty()) unlink(temporary_.c_str());
  if (descriptor_ >= 0) close(descriptor_);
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
  // Closing can report a failed write. A copy of the descriptor keeps the lock until the end.
  const int written = std::exchange(descriptor_, fcntl(descriptor_, F_DUPFD_CLOEXEC, 0));
  if (close(written) != 0) fail(path_, errno);
  if (!target_.empty() && rename(temporary_.c_str(), target_.c_str()) != 0) fail(path_, errno);
  close(std::exchange(descriptor_, -1));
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
  if (const fs::path target = replaceable_target(path); !target.empty()) {
    remove_abandoned(target.parent_path());
    const OutputFile trial(path);
  } else if (path != "-" && access(path.c_str(), W_OK) != 0) {
    fail(path, errno);
  }
}

}  // namespace symcone::io
