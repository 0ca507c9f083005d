// The one table of options: names, ranges, defaults and help.
#include "api/options.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <cmath>

#include "base/precision.hpp"

namespace symcone {
namespace {

// More threads than any machine has cores; a slip of the finger must not exhaust the system.
constexpr int most_threads = 4096;
// Keeps a byte count well inside Index.
constexpr double most_bytes = 0x1p62;

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return lower;
}

/// Reads a number from the front of `text` and leaves the rest there.
template <class T>
bool read_prefix(std::string_view& text, T& value) {
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  text.remove_prefix(end - text.data());
  return error == std::errc();
}

template <class T>
bool read_whole(std::string_view text, T& value) {
  return read_prefix(text, value) && text.empty();
}

bool read_tolerance(std::string_view text, Options& options) {
  try {
    options.tol = Number::parse(text);
    return true;
  } catch (const Error&) {
    return false;
  }
}

bool tolerance_in_range(const Options& options) {
  if (!options.tol) return true;
  const double value = options.tol->value();
  // Below the range of a double, only the text knows that the number is not zero.
  if (value == 0) return !options.tol->is_double() && !std::signbit(value);
  return value > 0 && value < 1;
}

/// `names` are in the order of the enumeration.
template <class Choice>
bool read_choice(std::string_view text, std::initializer_list<std::string_view> names,
                 Choice& choice) {
  const auto* const found = std::ranges::find(names, text);
  if (found != names.end()) choice = static_cast<Choice>(found - names.begin());
  return found != names.end();
}

template <class Choice>
bool is_up_to(Choice choice, Choice last) {
  return choice >= Choice{} && choice <= last;
}

bool read_switch(std::string_view text, bool& value) {
  value = text == "on" || text == "true" || text == "1";
  return value || text == "off" || text == "false" || text == "0";
}

/// "512M", "1.5 GB" or "4GiB"; every unit is a power of 1024.
bool read_size(std::string_view text, Index& bytes) {
  double size = 0;
  if (!read_prefix(text, size)) return false;
  if (text.starts_with(' ')) text.remove_prefix(1);
  const std::size_t unit = text.empty() ? text.npos : std::string_view("kmgt").find(text[0]);
  if (unit != text.npos) {
    size = std::ldexp(size, 10 * static_cast<int>(unit + 1));
    text.remove_prefix(text.substr(1) == "ib" ? 2 : 1);
  }
  if (!(text.empty() || text == "b") || !(size >= 0 && size <= most_bytes)) return false;
  bytes = static_cast<Index>(std::ceil(size));
  return true;
}

struct Entry {
  OptionInfo info;
  bool (*read)(std::string_view lower_case_text, Options&);
  bool (*in_range)(const Options&);
};

constexpr auto any_value = [](const Options&) { return true; };

constexpr std::array entries{
    Entry{{"tol", "a number above 0 and below 1", "1e-7",
           "The largest DIMACS error of an optimal answer. If stated, the precision rises however "
           "long that takes."},
          read_tolerance,
          tolerance_in_range},
    Entry{{"precision", "auto, double, dd, qd or a number of bits", "auto",
           "The arithmetic. With auto it starts cheap and widens when progress fails."},
          [](std::string_view text, Options& options) {
            options.precision = text;
            return true;
          },
          [](const Options& options) {
            precision_bits(options.precision);  // throws its own, more exact, Error
            return true;
          }},
    Entry{{"engine", "auto, interior-point, low-rank or splitting", "auto",
           "The algorithm. With auto, the one predicted to cost least goes first."},
          [](std::string_view text, Options& options) {
            return read_choice(text, {"auto", "interior-point", "low-rank", "splitting"},
                               options.engine);
          },
          [](const Options& options) { return is_up_to(options.engine, EngineKind::splitting); }},
    Entry{
        {"formulation", "auto, infeasible-start or embedding", "auto",
         "Of the interior-point method. With auto, each is the other's fallback."},
        [](std::string_view text, Options& options) {
          return read_choice(text, {"auto", "infeasible-start", "embedding"}, options.formulation);
        },
        [](const Options& options) {
          return is_up_to(options.formulation, Formulation::embedding);
        }},
    Entry{{"direction", "auto, hkm or nt", "auto", "The search direction on PSD blocks."},
          [](std::string_view text, Options& options) {
            return read_choice(text, {"auto", "hkm", "nt"}, options.direction);
          },
          [](const Options& options) { return is_up_to(options.direction, Direction::nt); }},
    Entry{
        {"structure", "auto, dense, conversion or completion", "auto",
         "How a sparse PSD block is held. With auto, each takes the one predicted to cost least."},
        [](std::string_view text, Options& options) {
          return read_choice(text, {"auto", "dense", "conversion", "completion"},
                             options.structure);
        },
        [](const Options& options) { return is_up_to(options.structure, Structure::completion); }},
    Entry{
        {"multiplier", "full, pattern or factor", "full",
         "With pattern, a huge sparse PSD block is returned as a few entries and a sparse factor. "
         "With factor, also a low-rank block as its factor R."},
        [](std::string_view text, Options& options) {
          return read_choice(text, {"full", "pattern", "factor"}, options.multiplier);
        },
        [](const Options& options) { return is_up_to(options.multiplier, Multiplier::factor); }},
    Entry{
        {"presolve", "on or off", "on", "Whether to simplify the problem first."},
        [](std::string_view text, Options& options) { return read_switch(text, options.presolve); },
        any_value},
    Entry{
        {"symmetry", "on or off", "on", "Whether presolve looks for symmetry and reduces by it."},
        [](std::string_view text, Options& options) { return read_switch(text, options.symmetry); },
        any_value},
    Entry{{"threads", "an integer from 0 to 4096", "0", "The number of threads; 0 is every core."},
          [](std::string_view text, Options& options) { return read_whole(text, options.threads); },
          [](const Options& options) {
            return options.threads >= 0 && options.threads <= most_threads;
          }},
    Entry{{"max_iterations", "an integer, 0 or more", "500",
           "Stop after this many iterations, over all attempts."},
          [](std::string_view text, Options& options) {
            return read_whole(text, options.max_iterations);
          },
          [](const Options& options) { return options.max_iterations >= 0; }},
    Entry{{"time_limit", "seconds, 0 or more", "inf", "Stop after this much wall-clock time."},
          [](std::string_view text, Options& options) {
            return read_whole(text, options.time_limit);
          },
          [](const Options& options) { return options.time_limit >= 0; }},
    Entry{{"memory_limit", "a size such as 512M or 4GiB", "0",
           "Refuse a solve that would need more memory; 0 is what the machine allows."},
          [](std::string_view text, Options& options) {
            return read_size(text, options.memory_limit);
          },
          [](const Options& options) { return options.memory_limit >= 0; }},
};

const Entry& find_entry(std::string_view name) {
  std::string key(name);
  std::replace(key.begin(), key.end(), '-', '_');
  std::string known;
  for (const Entry& entry : entries) {
    if (entry.info.name == key) return entry;
    known += fmt::format("{}{}", known.empty() ? "" : ", ", entry.info.name);
  }
  throw Error(fmt::format("unknown option '{}'; the options are {}", name, known));
}

}  // namespace

void Options::set(std::string_view name, std::string_view value) {
  const Entry& entry = find_entry(name);
  Options changed = *this;
  if (!entry.read(lower_case(value), changed) || !entry.in_range(changed)) {
    throw Error(fmt::format("option {}: found '{}', expected {}", name, value, entry.info.values));
  }
  *this = changed;
}

std::span<const OptionInfo> option_table() {
  static constexpr auto table = [] {
    std::array<OptionInfo, entries.size()> infos;
    for (std::size_t i = 0; i < entries.size(); ++i) infos[i] = entries[i].info;
    return infos;
  }();
  return table;
}

void validate(const Options& options) {
  for (const Entry& entry : entries) {
    if (!entry.in_range(options)) {
      throw Error(fmt::format("option {} is out of range: expected {}", entry.info.name,
                              entry.info.values));
    }
  }
}

}  // namespace symcone
