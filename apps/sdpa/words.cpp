#include "words.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <charconv>
#include <cstring>

namespace symcone::app {
namespace {

constexpr std::string_view separators = " \t\r,{}()";
constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
constexpr std::size_t longest_quoted = 40;

}  // namespace

Words::Words(const std::string& path) : path_(path), stream_(path) {
  if (!stream_) throw Error(fmt::format("{}: cannot open: {}", path, std::strerror(errno)));
}

std::string_view Words::peek() {
  for (;;) {
    position_ = line_.find_first_not_of(separators, position_);
    if (position_ != line_.npos && line_[position_] != '"' && line_[position_] != '*') {
      const std::string_view rest = std::string_view(line_).substr(position_);
      return rest.substr(0, rest.find_first_of(separators));
    }
    line_.clear();
    if (!std::getline(stream_, line_)) return {};
    ++line_number_;
    position_ = line_.starts_with(byte_order_mark) ? byte_order_mark.size() : 0;
  }
}

Number Words::number(std::string_view expected) {
  const std::string_view word = peek();
  try {
    Number value = Number::parse(word);
    position_ += word.size();
    return value;
  } catch (const Error&) {
    refuse(expected);
  }
}

Index Words::integer(std::string_view expected, Index least, Index most) {
  const std::string_view word = peek();
  Index value = 0;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
  if (error != std::errc() || end != word.data() + word.size() || value < least || value > most) {
    refuse(fmt::format("{} from {} to {}", expected, least, most));
  }
  position_ += word.size();
  return value;
}

void Words::refuse(std::string_view expected) {
  const std::string_view word = peek().substr(0, longest_quoted);
  throw Error(fmt::format("{}:{}: found {}, expected {}", path_, line_number_,
                          word.empty() ? "the end of the file" : fmt::format("'{}'", word),
                          expected));
}

}  // namespace symcone::app
