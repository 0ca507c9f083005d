#include "engine/interior_point/cones/cone_set.hpp"

#include "base/parallel.hpp"
#include "linalg/cost_model.hpp"

namespace symcone {

template <class Real>
void ConeSet<Real>::add(std::unique_ptr<ConeState<Real>> cone) {
  as_schur_.push_back(dynamic_cast<SchurCone<Real>*>(cone.get()));
  if (as_schur_.back() != nullptr) schur_cones_.push_back(as_schur_.back());
  if (cone->range.weight > 0) weighted_.push_back(cone.get());
  degree_ += cone->range.degree;
  costs_ += cone->costs;
  cones_.push_back(std::move(cone));
}

template <class Real>
auto ConeSet<Real>::make_schedule(bool by_side) const -> Schedule {
  constexpr int tasks_per_thread = 6;
  constexpr double largest_fair_share = 1.35;  // of one thread's part of what remains
  const int threads = available_threads();
  double left = by_side ? costs_.step[primal] + costs_.step[dual] : costs_.direction;
  const double enough = left / (tasks_per_thread * threads);

  Schedule schedule;
  for (const Side side : both_sides) {
    if (side == dual && !by_side) break;
    bool open = false;
    for (std::size_t k = 0; k < cones_.size(); ++k) {
      const double cost = by_side ? cones_[k]->costs.step[side] : cones_[k]->costs.direction;
      if (!open || schedule.tasks.back().cost + cost > enough) {
        schedule.tasks.push_back({k, k, side, 0});
      }
      open = true;
      schedule.tasks.back().last = k + 1;
      schedule.tasks.back().cost += cost;
    }
  }
  std::stable_sort(schedule.tasks.begin(), schedule.tasks.end(),
                   [](const Task& a, const Task& b) { return a.cost > b.cost; });
  for (const Task& task : schedule.tasks) {
    if (task.cost <= largest_fair_share * left / threads) break;
    left -= task.cost;
    ++schedule.alone;
  }
  schedule.shared_cost = left * flop_weight<Real> / Rates<Real>::cached;
  return schedule;
}

template <class Real>
void ConeSet<Real>::schedule() {
  whole_ = make_schedule(false);
  sided_ = make_schedule(true);
}

template <class Real>
void ConeSet<Real>::run(const Schedule& schedule, const std::function<void(std::size_t)>& body) {
  for (std::size_t t = 0; t < schedule.alone; ++t) body(t);
  parallel_for(static_cast<Index>(schedule.tasks.size() - schedule.alone), schedule.shared_cost,
               [&](Index t, int /*worker*/) { body(schedule.alone + t); });
}

template <class Real>
void ConeSet<Real>::for_each(const std::function<void(ConeState<Real>&)>& body) const {
  run(whole_, [&](std::size_t t) {
    for (std::size_t k = whole_.tasks[t].first; k < whole_.tasks[t].last; ++k) body(*cones_[k]);
  });
}

template <class Real>
void ConeSet<Real>::for_each_schur(const std::function<void(SchurCone<Real>&)>& body) const {
  if (schur_cones_.empty()) return;
  run(whole_, [&](std::size_t t) {
    for (std::size_t k = whole_.tasks[t].first; k < whole_.tasks[t].last; ++k) {
      if (as_schur_[k] != nullptr) body(*as_schur_[k]);
    }
  });
}

template <class Real>
Sides<double> ConeSet<Real>::largest_steps(const Vectors<Real>& at, const Vectors<Real>& step,
                                           double bound, bool rough) const {
  std::vector<double> found(sided_.tasks.size(), bound);
  run(sided_, [&](std::size_t t) {
    const Task& task = sided_.tasks[t];
    for (std::size_t k = task.first; k < task.last && found[t] > 0; ++k) {
      found[t] = cones_[k]->largest_step(task.side, at, step, found[t], rough);
    }
  });
  Sides<double> lengths{bound, bound};
  for (std::size_t t = 0; t < found.size(); ++t) {
    double& length = lengths[sided_.tasks[t].side];
    length = found[t] > 0 ? std::min(length, found[t]) : 0;
  }
  return lengths;
}

template <class Real>
Sides<bool> ConeSet<Real>::try_steps(const Vectors<Real>& at, const Vectors<Real>& step,
                                     const Sides<double>& lengths) const {
  std::atomic<bool> inside[] = {true, true};
  run(sided_, [&](std::size_t t) {
    const Task& task = sided_.tasks[t];
    for (std::size_t k = task.first; k < task.last && inside[task.side]; ++k) {
      if (!cones_[k]->try_step(task.side, at, step, Real(lengths[task.side]))) {
        inside[task.side] = false;
      }
    }
  });
  return {inside[primal], inside[dual]};
}

#define INSTANTIATE(Real) template class ConeSet<Real>;
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
