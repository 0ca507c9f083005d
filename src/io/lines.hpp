#pragma once

#include <string>
#include <string_view>

#include "io/input.hpp"
#include "io/text.hpp"
#include "symcone/number.hpp"

namespace symcone::io {

/// The lines of a text file that are not blank, and errors that say where they are.
class Lines {
 public:
  explicit Lines(ByteInput& bytes) : bytes_(bytes), text_(bytes) {}

  /// Moves to the next line. Returns false at the end.
  bool next();
  [[nodiscard]] std::string_view line() const { return {buffer_.data() + begin_, end_ - begin_}; }
  [[nodiscard]] Index line_number() const { return number_; }

  /// Whole lines after this one: all that remain, or enough to tell their format.
  /// Views of the current line do not survive the call.
  std::string_view look_ahead();

  /// The value of a word of this line.
  [[nodiscard]] Number number(std::string_view word) const;
  [[nodiscard]] Index integer(std::string_view word, std::string_view what, Index lowest,
                              Index highest) const;

  /// The last line on which number() read one that is_extreme(), or 0.
  [[nodiscard]] Index extreme_line() const { return extreme_line_; }

  /// The message, after the names of the file and the line.
  [[nodiscard]] std::string located(Index line_number, std::string_view message) const;
  [[noreturn]] void fail(std::string_view message) const;
  /// An empty `found` stands for the end of the line, or of the file once that is reached.
  [[noreturn]] void unexpected(std::string_view found, std::string_view expected) const;

 private:
  bool fill();

  ByteInput& bytes_;
  TextInput text_;
  std::string buffer_;
  std::size_t begin_ = 0;
  std::size_t end_ = 0;
  std::size_t next_ = 0;
  std::size_t whole_ = 0;  // the end of the last whole line in the buffer
  Index number_ = 0;
  mutable Index extreme_line_ = 0;
  bool ended_ = false;
};

}  // namespace symcone::io
