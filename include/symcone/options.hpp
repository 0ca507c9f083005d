// What a caller can choose about a solve.
#pragma once

#include <limits>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "symcone/number.hpp"

namespace symcone {

enum class Direction { automatic, hkm, nt };
enum class Structure { automatic, dense, conversion, completion };
enum class Multiplier { full, pattern, factor };
enum class EngineKind { automatic, interior_point, low_rank, splitting };
enum class Formulation { automatic, infeasible_start, embedding };
/// Who reads the advice: it names an option as Options::tol, --tol, tol= or options.tol.
enum class Caller { cpp, command_line, python, octave };

/// option_table() describes each field.
struct Options {
  std::optional<Number> tol;  ///< 1e-7 if not stated; if stated, the precision has no work limit
  std::string precision = "auto";  ///< "auto", "double", "dd", "qd" or a number of bits
  Direction direction = Direction::automatic;
  bool presolve = true;
  int threads = 0;  ///< 0: every core
  int max_iterations = 500;
  double time_limit = std::numeric_limits<double>::infinity();  ///< seconds
  Index memory_limit = 0;  ///< bytes; 0: what the machine allows
  Structure structure = Structure::automatic;
  Multiplier multiplier = Multiplier::full;  ///< see Solution::rows and low_rank
  EngineKind engine = EngineKind::automatic;
  Formulation formulation = Formulation::automatic;
  Caller caller = Caller::cpp;  ///< set by each interface, and not in the table
  bool symmetry = true;

  /// Sets an option from text, as in set("time_limit", "60"). Throws Error for a bad name or value.
  void set(std::string_view name, std::string_view value);
};

struct OptionInfo {
  std::string_view name;           ///< as in Options; a command line writes - for _
  std::string_view values;         ///< what it accepts, for people
  std::string_view default_value;  ///< for people
  std::string_view help;
};

/// Every option. All interfaces take their names and help from here.
std::span<const OptionInfo> option_table();

}  // namespace symcone
