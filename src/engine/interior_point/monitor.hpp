// When to offer an iterate, when to stop, and which iterates to keep.
#pragma once

#include "base/bytes.hpp"
#include "engine/engine.hpp"
#include "engine/interior_point/measures.hpp"
#include "engine/interior_point/tuning.hpp"

namespace symcone {

template <class Real>
class Monitor {
 public:
  Monitor(const Prepared<Real>& problem, const Goal<Real>& goal, Supervisor<Real>& supervisor);

  /// Judges a new iterate.
  std::optional<Ending> judge(const Vectors<Real>& at, const Measures<Real>& now,
                              const Sides<double>& lengths);

  /// Keeps the iterate if the step about to be taken may spoil it.
  void before_step(const Vectors<Real>& at, double direction_error, const Sides<double>& lengths);

  /// The next iterate is a new start.
  void forget_progress() {
    seen_.records.reset();
    seen_.idle = 0;
  }

  Outcome<Real> finish(Ending ending, const Vectors<Real>& at);

  /// The accuracy now being sought: below the tolerance once a point has been turned down.
  [[nodiscard]] const Real& accuracy() const { return seen_.accuracy; }

  /// Whether the iterate meets the tolerance, and yet has been turned down.
  [[nodiscard]] bool is_turned_down() const {
    return seen_.rejections > 0 && now_ && now_->worst() <= goal_.tolerance;
  }

  /// All that it has learnt from the iterates so far. read() changes nothing if it throws.
  [[nodiscard]] std::string to_bytes() const;
  void read(std::string_view bytes);

 private:
  using Signs = std::array<Real, 6>;
  struct Memory {
    Real accuracy;
    Sides<Real> ray_goal;
    int rejections = 0;
    std::optional<Signs> records{};  // the lowest value so far of each sign of progress
    int idle = 0;
    int accurate = 0;  // directions in a row
    int inaccurate = 0;
    Real best_error{0};
    Outcome<Real> outcome{};

    template <class Archive>
    void transfer(Archive& archive);
  };

  bool offer_solution(const Vectors<Real>& at);
  bool offer_ray(Side infeasible, const Vectors<Real>& at);
  void keep_if_best(const Vectors<Real>& at);
  bool made_progress();
  [[nodiscard]] Real error() const;
  [[nodiscard]] static Real noise() { return tuning::noise_in_epsilons * epsilon<Real>(); }

  const Prepared<Real>& problem_;
  const Goal<Real>& goal_;
  Supervisor<Real>& supervisor_;
  std::optional<Measures<Real>> now_;
  Memory seen_;
};

}  // namespace symcone
