// When to stop, and which iterates to keep.
#pragma once

#include "base/bytes.hpp"
#include "engine/interior_point/measures.hpp"

namespace symcone {

enum class Ending {
  accepted,    // the caller has verified a point
  stopped,     // by the caller
  stalled,     // the steps are accurate but lead nowhere
  inaccurate,  // the working precision no longer suffices
  unverified,  // converged, but the caller does not agree
};

template <class Real>
struct Caller {
  /// After each iteration, with the lengths of its step. False stops the method.
  std::function<bool(const Measures<Real>&, const Sides<double>&)> report;
  /// Whether the point proves the claim.
  std::function<bool(Claim, Point<Real>)> accept;
  /// The error at which a higher precision takes over; 0 if none will.
  double handover = 0;
  /// If set, gets each iterate before it is reported, as bytes for Start::saved.
  std::function<void(std::string)> save{};
};

template <class Real>
struct Outcome {
  Ending ending = Ending::stalled;
  std::optional<Point<Real>> best;     // unless accepted
  std::optional<Point<Real>> centred;  // the last iterate before the directions lost accuracy
  LinearMethod solver = LinearMethod::dense;  // the highest rung used
  Sides<bool> diverged{false, false};         // x, or y, grew without bound
  bool best_is_hollow = false;                // its errors are small only because some rows are
  bool refuted = false;                       // the caller turned a certificate down
  double certificate_error = 1;               // the least so far
  Sides<double> infeasibility{1, 1};          // the least so far
  std::optional<Side> infeasible{};           // by an accepted certificate
};

template <class Real>
class Monitor {
 public:
  Monitor(const Prepared<Real>& problem, const Real& tolerance, const Caller<Real>& caller)
      : problem_(problem), caller_(caller), tolerance_(tolerance), goal_(tolerance) {}

  /// Judges a new iterate.
  std::optional<Ending> judge(const Vectors<Real>& at, const Measures<Real>& now,
                              const Sides<double>& lengths);

  /// Keeps the iterate if the step about to be taken may spoil it.
  void before_step(const Vectors<Real>& at, double direction_error, const Sides<double>& lengths);

  Outcome<Real> finish(Ending ending, const Vectors<Real>& at);

  /// The accuracy now being sought: below the tolerance once the caller has turned a point down.
  [[nodiscard]] const Real& goal() const { return goal_; }

  /// All that it has learnt from the iterates so far.
  void write(ByteWriter& out);
  void read(ByteReader& in);

 private:
  template <class Archive>
  void remembered(Archive& archive);
  bool offer_solution(const Vectors<Real>& at, const Measures<Real>& now);
  bool offer_certificate(Side infeasible, const Vectors<Real>& at, const Real& error);
  void keep_if_best(const Vectors<Real>& at);
  bool made_progress(const Measures<Real>& now);

  const Prepared<Real>& problem_;
  const Caller<Real>& caller_;
  Real tolerance_;
  Real goal_;
  Sides<Real> certificate_goal_{goal_, goal_};
  int refusals_ = 0;
  std::optional<Measures<Real>> now_;
  using Signs = std::array<Real, 6>;
  std::optional<Signs> records_;  // the lowest value so far of each sign of progress
  int idle_ = 0;
  int accurate_ = 0;
  int inaccurate_ = 0;  // directions in a row
  Real best_error_{0};
  Outcome<Real> outcome_;
};

}  // namespace symcone
