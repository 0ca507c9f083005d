// The product of the cones, and how their work is shared among threads.
#pragma once

#include <functional>
#include <memory>

#include "engine/interior_point/cones/cone.hpp"

namespace symcone {

template <class Real>
class ConeSet {
 public:
  void add(std::unique_ptr<ConeState<Real>> cone);
  /// Call once, after the last add().
  void schedule();

  [[nodiscard]] Index degree() const { return degree_; }
  [[nodiscard]] const ConeCosts& costs() const { return costs_; }
  [[nodiscard]] std::span<const std::unique_ptr<ConeState<Real>>> all() const { return cones_; }
  [[nodiscard]] std::span<SchurCone<Real>* const> schur_cones() const { return schur_cones_; }
  [[nodiscard]] std::span<ConeState<Real>* const> weighted() const { return weighted_; }

  /// These call `body` on several threads.
  void for_each(const std::function<void(ConeState<Real>&)>& body) const;
  void for_each_schur(const std::function<void(SchurCone<Real>&)>& body) const;

  [[nodiscard]] Sides<double> largest_steps(const Vectors<Real>& at, const Vectors<Real>& step,
                                            double bound, bool rough) const;
  /// Whether each side is interior after its step.
  [[nodiscard]] Sides<bool> try_steps(const Vectors<Real>& at, const Vectors<Real>& step,
                                      const Sides<double>& lengths) const;

 private:
  /// The cones [first, last), on one side where sides are separate.
  struct Task {
    std::size_t first;
    std::size_t last;
    Side side;
    double cost;
  };
  /// Costliest first. The first `alone` run one after another, each on all threads.
  struct Schedule {
    std::vector<Task> tasks;
    std::size_t alone = 0;
    double shared_cost = 0;
  };

  [[nodiscard]] Schedule make_schedule(bool by_side) const;
  static void run(const Schedule& schedule, const std::function<void(std::size_t)>& body);

  std::vector<std::unique_ptr<ConeState<Real>>> cones_;
  std::vector<SchurCone<Real>*> as_schur_;  // per cone, or null
  std::vector<SchurCone<Real>*> schur_cones_;
  std::vector<ConeState<Real>*> weighted_;
  Index degree_ = 0;
  ConeCosts costs_;
  Schedule whole_;
  Schedule sided_;
};

}  // namespace symcone
