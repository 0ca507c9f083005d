#include "io/lines.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/exact.hpp"
#include "io/limits.hpp"

namespace symcone::io {

bool Lines::fill() {
  buffer_.erase(0, begin_);
  end_ -= begin_;
  next_ -= begin_;
  whole_ -= begin_;
  begin_ = 0;
  const std::size_t old_size = buffer_.size();
  if (!text_.append_to(buffer_)) {
    if (whole_ == old_size) return false;
    buffer_ += '\n';
  }
  const std::size_t last = std::string_view(buffer_).substr(old_size).rfind('\n');
  if (last == std::string_view::npos) return true;
  std::size_t length = old_size + last + 1 - whole_;
  if (const auto plain = without_typesetting(std::string_view(buffer_).substr(whole_, length))) {
    buffer_.replace(whole_, length, *plain);
    length = plain->size();
  }
  whole_ += length;
  return true;
}

bool Lines::next() {
  do {
    begin_ = end_ = next_;
    while (begin_ == whole_) {
      if (buffer_.size() - begin_ >= line_limit) {
        throw Error(located(number_ + 1, fmt::format("the line is longer than the limit of {} MiB",
                                                     line_limit >> 20)));
      }
      ended_ = !fill();
      if (ended_) return false;
    }
    end_ = std::string_view(buffer_).find('\n', begin_);
    next_ = end_ + 1;
    ++number_;
  } while (std::ranges::all_of(line(), is_blank));
  return true;
}

std::string_view Lines::look_ahead() {
  constexpr std::size_t enough = std::size_t{1} << 20;
  while (buffer_.size() - next_ < enough && fill()) {
  }
  const std::string_view rest = std::string_view(buffer_).substr(next_);
  return whole_ > next_ ? rest.substr(0, whole_ - next_) : rest;
}

Number Lines::number(std::string_view word) const {
  if (word.empty()) unexpected(word, "a number");
  try {
    Number number = Number::parse(word);
    constexpr std::size_t plainly_short = 100;
    const bool suspect = word.size() > plainly_short || !std::isnormal(number.value());
    if (suspect && is_extreme(number)) extreme_line_ = number_;
    return number;
  } catch (const Error& error) {
    fail(as_utf8(error.what()));
  }
}

Index Lines::integer(std::string_view word, std::string_view what, Index lowest,
                     Index highest) const {
  const auto value = whole_number(word);
  if (value && *value >= lowest && *value <= highest) return *value;
  if (lowest > highest) unexpected(word, fmt::format("{}, but none is declared", what));
  unexpected(word, fmt::format("{} from {} to {}", what, lowest, highest));
}

std::string Lines::located(Index line_number, std::string_view message) const {
  return fmt::format("{}, line {}: {}", bytes_.name(), std::max<Index>(line_number, 1), message);
}

void Lines::fail(std::string_view message) const { throw Error(located(number_, message)); }

void Lines::unexpected(std::string_view found, std::string_view expected) const {
  const char* const end = ended_ ? "the end of the file" : "the end of the line";
  fail(fmt::format("found {}, expected {}", found.empty() ? end : excerpt(found), expected));
}

}  // namespace symcone::io
