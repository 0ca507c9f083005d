#include "driver/strategy.hpp"

#include <fmt/core.h>

#include "base/bytes.hpp"
#include "base/precision.hpp"

namespace symcone {
namespace {

/// At the default tolerance, more precision may cost this much: about a minute of a double gemm on
/// two cores, or a multiple of the work so far.
constexpr double free_work = 6e12;
constexpr double work_multiple = 10;
constexpr double typical_resumed_iterations = 8;
/// Precisions in a row that may fail to gain a digit.
constexpr int most_fruitless = 3;
/// Multiples of the usual starting point, and the digits that a larger one can gain.
constexpr double a_little_further = 10;
constexpr double far_out = 1e4;
constexpr double digits_from_boldness = 1;
/// The decimal logarithm of a certificate's error that a feasible problem hardly ever shows.
constexpr double nearly_a_certificate = -6;
/// A certificate that fails with this many digits to spare will not pass with more.
constexpr double spare_certificate_digits = 10;

/// The time of a flop at this precision, over that of one in a double gemm.
double slowdown(int bits) {
  if (bits <= double_bits) return 1;
  if (bits <= double_double_bits) return 25;
  return 200 * std::pow(static_cast<double>(bits) / quad_double_bits, 1.3);
}

int doubled(int bits) { return bits < quad_double_bits ? 2 * bits : (2 * bits + 63) / 64 * 64; }

/// The least precision that can reach the tolerance on a well-posed problem.
int least_bits(const Number& tolerance) {
  const double needed = -decimal_exponent(tolerance) * std::log2(10.0) * 1.1 + 6;
  for (const int bits : {double_bits, double_double_bits, quad_double_bits}) {
    if (needed <= bits) return bits;
  }
  return static_cast<int>(std::min(1.2 * needed / 64 + 1, 1e6)) * 64;
}

}  // namespace

Strategy::Strategy(Run& run, const Solution* initial)
    : run_(run), automatic_(!precision_bits(run.options.precision)) {
  use_precision(precision_bits(run.options.precision).value_or(double_bits));
  approach_.presolve = run.options.presolve;
  approach_.initial = initial;
  if (run.resuming()) restore(run.checkpoint->strategy);
  record();
}

// Once an attempt has begun, all that matters of its starting points is whether it had them.
template <class Archive>
void Strategy::transfer(Archive& archive) {
  Approach& a = approach_;
  archive(a.bits, a.presolve, a.facial_reduction, a.avoid_conversion, a.boldness, a.balanced,
          a.no_optimum, work_, fruitless_, error_before_, tried_bolder_, certificate_before_,
          face_refuted_);
}

void Strategy::record() const {
  if (!run_.checkpoint) return;
  run_.checkpoint->strategy =
      to_bytes(*this, approach_.initial != nullptr, approach_.resumption.has_value());
}

void Strategy::restore(const std::string& saved) {
  static const Solution used_up;
  const int first_bits = approach_.bits;
  bool had_initial = false;
  bool had_resumption = false;
  from_bytes(saved, *this, had_initial, had_resumption);
  const int bits = approach_.bits;
  ByteReader::require(is_count(fruitless_) &&
                      (automatic_ ? bits >= first_bits : bits == first_bits));
  if (bits > most_precision_bits) {
    throw Malformed(
        fmt::format("it needs precision {}, which this build lacks", precision_name(bits)));
  }
  use_precision(bits);
  approach_.initial = had_initial ? &used_up : nullptr;
  if (had_resumption) approach_.resumption.emplace();
}

// A precision that cannot reach the tolerance hands over at half its digits, while the iterate is
// still well centred.
void Strategy::use_precision(int bits) {
  const bool on_the_way =
      automatic_ && bits < std::min(least_bits(run_.tolerance), most_precision_bits);
  approach_.bits = bits;
  approach_.handover = on_the_way ? std::exp2(-bits / 2.0) : 0;
  const bool widens = automatic_ && bits == double_bits && !on_the_way;
  const double allowed = run_.options.tol ? std::numeric_limits<double>::infinity() : free_work;
  approach_.widest_cost =
      widens ? allowed / (typical_resumed_iterations * slowdown(double_double_bits)) : 0;
}

std::optional<int> Strategy::next_precision() const {
  if (approach_.bits >= most_precision_bits) return std::nullopt;
  const int needed = least_bits(run_.tolerance);
  // Double-double is so much cheaper than MPFR that it is worth using on the way.
  const int bits = approach_.bits == double_bits ? double_double_bits
                                                 : std::max(doubled(approach_.bits), needed);
  return std::min(bits, most_precision_bits);
}

bool Strategy::affordable(int bits, double iterations) const {
  const double growth = bits == approach_.bits ? 1 : 2.0 * bits / approach_.bits;
  if (last_.bytes * growth > run_.memory) return false;
  const double work = iterations * last_.iteration_cost * slowdown(bits);
  return run_.options.tol || work <= std::max(free_work, work_multiple * work_);
}

bool Strategy::advance(AttemptReport last) {
  last_ = std::move(last);
  approach_.no_optimum = last_.no_optimum;
  work_ += last_.iterations * last_.iteration_cost * slowdown(approach_.bits);
  if (run_.is_over() || !choose_next()) return false;
  record();
  return true;
}

bool Strategy::choose_next() {
  const bool resumed = std::exchange(approach_.resumption, std::nullopt).has_value();
  // Towards weak infeasibility the errors stay as they are, and only the certificate improves.
  last_.certificate_error = std::max(last_.certificate_error,
                                     decimal_exponent(run_.tolerance) - spare_certificate_digits);
  const bool closer = run_.best_error() < std::exchange(error_before_, run_.best_error()) - 1;
  const bool gained =
      (closer && !last_.rested_on_rounding) || last_.certificate_error < certificate_before_ - 1;
  certificate_before_ = std::min(certificate_before_, last_.certificate_error);
  const bool starved = least_bits(run_.tolerance) > approach_.bits;
  const auto again = [&](std::string_view why) {
    run_.note(std::string(why));
    return true;
  };

  if (!starved && std::exchange(approach_.initial, nullptr) != nullptr) {
    return again("No answer from the initial point; starting afresh.");
  }
  approach_.initial = nullptr;
  // Cliques overlap, which costs digits that the whole matrix may still have.
  if (!starved && run_.options.structure == Structure::automatic &&
      run_.compact.patterns().empty() &&
      last_.method.structure == structure_name(Structure::conversion)) {
    approach_.avoid_conversion = true;
    return again("No answer from the cliques; starting again without conversion.");
  }
  const bool blames_presolve =
      last_.ending == Ending::unverified && last_.presolved && !face_refuted_;
  if (!starved && !resumed && (blames_presolve || last_.reduced_a_face)) {
    // A certificate needs iterates that grow, which balanced steps are meant to prevent.
    face_refuted_ =
        last_.reduced_a_face && (last_.refuted || last_.certificate_error < nearly_a_certificate);
    approach_.balanced = last_.reduced_a_face && !face_refuted_;
    (last_.reduced_a_face ? approach_.facial_reduction : approach_.presolve) = false;
    return again(last_.reduced_a_face ? "No answer; starting again without facial reduction."
                                      : "Verification failed; solving without presolve.");
  }
  if (!starved && last_.ending == Ending::stalled && resumed) {
    return again("The steps have become too short; starting afresh.");
  }
  if (!starved && last_.ending == Ending::stalled && !std::exchange(tried_bolder_, true)) {
    approach_.boldness = far_out;
    return again("The steps have become too short; starting again from further out.");
  }
  const bool just_short =
      run_.best_error() < decimal_exponent(run_.tolerance) + digits_from_boldness;
  if (!starved && last_.has_psd && just_short && !std::exchange(tried_bolder_, true)) {
    approach_.boldness = a_little_further;
    return again("Stopped just short; starting again from further out.");
  }

  fruitless_ = gained || starved ? 0 : fruitless_ + 1;
  const std::optional<int> bits = next_precision();
  if (!bits || fruitless_ >= most_fruitless) return false;
  const double iterations = last_.resumption ? typical_resumed_iterations : last_.iterations + 10;
  if (!automatic_ || !affordable(*bits, iterations)) {
    declined_ = bits;
    return false;
  }
  approach_.balanced = false;
  // Undoing a facial reduction needs digits, so it gets another chance, unless that would waste
  // an iterate that is nearly there.
  const bool nearly = run_.best_error() < decimal_exponent(run_.tolerance) / 2;
  if (!approach_.facial_reduction && !nearly && !face_refuted_) {
    approach_.facial_reduction = true;
  } else {
    approach_.resumption = std::move(last_.resumption);
  }
  const std::string before = precision_name(approach_.bits);
  use_precision(*bits);
  return again(fmt::format("Precision {} no longer suffices; {} in precision {}.", before,
                           approach_.resumption ? "continuing" : "starting afresh",
                           precision_name(*bits)));
}

std::string Strategy::advice() const {
  if (last_.rested_on_rounding && !run_.is_over()) {
    return "The solution is so large that it holds only by the last digits of the data. If those "
           "were rounded, the problem is probably infeasible or unbounded. If they are exact, ask "
           "for --tol 1e-16.";
  }
  std::string text;
  if (face_refuted_ || last_.refuted || last_.no_optimum) {
    text =
        "The problem is probably infeasible or unbounded, perhaps only weakly: a certificate was "
        "found, but it was not accurate enough on the data as given. ";
  } else if (!run_.is_over() && (last_.diverged[primal] || last_.diverged[dual])) {
    text = fmt::format(
        "The {} grew without bound, so the {} probably has no interior point: the optimum may not "
        "be attained, or the problem may be weakly infeasible. Bounding the variables or removing "
        "constraints that force a matrix to be singular usually helps. ",
        last_.diverged[primal] ? "variables" : "multipliers",
        last_.diverged[primal] ? "dual" : "primal");
  }
  if (run_.is_over()) return text;  // the limit that ended it has advice of its own
  if (last_.method.linear_solver == method_name(LinearMethod::matrix_free)) {
    return text +
           "Without memory for the Schur complement, this is as far as conjugate gradients "
           "got. Allow more memory, or ask for less with --tol.";
  }
  text += last_.ending == Ending::stalled ? "The steps became too short to make progress."
                                          : "Rounding errors stopped the progress.";
  return text + (declined_
                     ? fmt::format(" Try --precision {}, which takes longer, or a larger --tol.",
                                   precision_name(*declined_))
                     : " Try a larger --tol, or rescale the data.");
}

}  // namespace symcone
