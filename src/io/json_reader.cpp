// A JSON solution, read as a stream so that numbers keep their digits and no tree is built.
#include <fmt/format.h>

#include <istream>
#include <nlohmann/json.hpp>
#include <streambuf>

#include "io/formats.hpp"
#include "io/json_text.hpp"

namespace symcone::io {
namespace {

class TextBuffer : public std::streambuf {
 public:
  explicit TextBuffer(ByteInput& bytes) : text_(bytes) {}

 private:
  int_type underflow() override {
    piece_.clear();
    while (piece_.empty()) {
      if (!text_.append_to(piece_)) return traits_type::eof();
    }
    setg(piece_.data(), piece_.data(), piece_.data() + piece_.size());
    return traits_type::to_int_type(piece_[0]);
  }

  TextInput text_;
  std::string piece_;
};

class SolutionEvents : public nlohmann::json_sax<nlohmann::json> {
 public:
  SolutionEvents(const ByteInput& bytes, const Problem& problem, Solution& solution)
      : bytes_(bytes), problem_(problem), solution_(solution) {}

  bool null() override { return other("null"); }
  bool boolean(bool value) override { return other(value ? "true" : "false"); }
  bool binary(binary_t& /*value*/) override { return other("binary data"); }
  bool number_integer(number_integer_t value) override { return number(std::to_string(value)); }
  bool number_unsigned(number_unsigned_t value) override { return number(std::to_string(value)); }
  bool number_float(number_float_t /*value*/, const string_t& text) override {
    // The parser writes the decimal point of the host's locale.
    std::string plain = text;
    std::ranges::replace(plain, ',', '.');
    return number(plain);
  }

  bool string(string_t& text) override {
    if (key_ == "format" && text != solution_format_name) {
      reject(text, json_string(solution_format_name));
    }
    if (names_ == nullptr || names_->empty()) return number(text);
    if (name_count_ >= names_->size()) reject(text, "no more names than the problem has");
    const std::string expected = as_utf8((*names_)[name_count_++]);
    if (text != expected) reject(text, excerpt(expected) + " as in the problem");
    return true;
  }

  bool start_object(std::size_t /*size*/) override {
    if (in_factors() && depth_ == 2) {
      solution_.low_rank.emplace_back();
      factor_key_.clear();
      return descend();
    }
    return other("{") && descend();
  }
  bool start_array(std::size_t /*size*/) override {
    if (depth_ != 1 && !(in_factors() && depth_ == 3)) other("[");
    return descend();
  }
  bool end_object() override { return end_array(); }
  bool end_array() override {
    --depth_;
    return true;
  }

  bool key(string_t& text) override {
    if (depth_ == 3) factor_key_ = text;
    if (depth_ != 1) return true;
    key_ = text;
    values_ = text == "x"                         ? &solution_.x
              : text == "s"                       ? &solution_.s
              : text == "y"                       ? &solution_.y
              : text == "z"                       ? &solution_.z
              : text == "factor" && version_ >= 2 ? &solution_.factor
                                                  : nullptr;
    if (values_ != nullptr && !values_->empty()) bytes_.fail(json_string(text) + " is given twice");
    names_ = text == "variable_names"     ? &problem_.variable_names
             : text == "constraint_names" ? &problem_.constraint_names
                                          : nullptr;
    name_count_ = 0;
    return true;
  }

  bool parse_error(std::size_t /*position*/, const std::string& /*token*/,
                   const nlohmann::json::exception& error) override {
    constexpr std::size_t shown = 200;
    const std::string_view message = error.what();
    bytes_.fail("not valid JSON:" + as_utf8(message.substr(message.find(']') + 1, shown)));
  }

 private:
  [[noreturn]] void reject(std::string_view found, std::string_view expected) const {
    bytes_.fail(
        fmt::format("in {}: found {}, expected {}", excerpt(key_), excerpt(found), expected));
  }

  [[nodiscard]] bool in_factors() const { return version_ >= 3 && key_ == "low_rank"; }

  bool factor_number(const std::string& text) {
    if (depth_ < 3 || solution_.low_rank.empty()) return other(text);
    LowRankFactor& factor = solution_.low_rank.back();
    if (factor_key_ == "cone" || factor_key_ == "rank") {
      const auto value = whole_number(text);
      if (!value) reject(text, "a whole number");
      (factor_key_ == "cone" ? factor.cone : factor.rank) = *value;
      return true;
    }
    if (factor_key_ != "real" && factor_key_ != "imaginary") return other(text);
    (factor_key_ == "real" ? factor.real : factor.imaginary).push_back(parsed(text).value());
    return true;
  }

  [[nodiscard]] Number parsed(const std::string& text) const try {
    return Number::parse(text);
  } catch (const Error&) {
    reject(text, "a number");
  }

  bool other(std::string_view found) const {
    if (in_factors()) reject(found, "a list of factors, each with cone, rank and real");
    if (values_ != nullptr) reject(found, "a flat array of numbers");
    if (depth_ == 0 && found != "{") bytes_.fail("expected a JSON object with \"x\" and \"y\"");
    return true;
  }

  bool descend() {
    constexpr int deepest = 100;  // ours have 3 levels; others may add keys of their own
    if (++depth_ > deepest) bytes_.fail("the JSON is nested too deeply");
    return true;
  }

  bool number(const std::string& text) {
    if (key_ == "version") {
      version_ = whole_number(text).value_or(0);
      if (version_ < 1 || version_ > solution_format_version) reject(text, "1, 2 or 3");
    }
    if (in_factors()) return factor_number(text);
    if (key_ == "rows" && version_ >= 2) {
      const auto row = whole_number(text);
      if (!row) reject(text, "the number of a row");
      solution_.rows.push_back(*row);
    }
    if (values_ == nullptr) return other(text);
    values_->push_back(parsed(text));
    return true;
  }

  const ByteInput& bytes_;
  const Problem& problem_;
  Solution& solution_;
  std::string key_;
  Numbers* values_ = nullptr;
  const std::vector<std::string>* names_ = nullptr;
  std::size_t name_count_ = 0;
  int depth_ = 0;
  std::string factor_key_;
  Index version_ = 1;  // in an earlier version, others may have used the keys of a later one
};

}  // namespace

Solution read_json_solution(ByteInput& bytes, const Problem& problem) {
  TextBuffer buffer(bytes);
  std::istream stream(&buffer);
  Solution solution;
  SolutionEvents events(bytes, problem, solution);
  nlohmann::json::sax_parse(stream, &events);
  return solution;
}

}  // namespace symcone::io
