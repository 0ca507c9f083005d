#include "engine/splitting/projection.hpp"

#include "base/parallel.hpp"
#include "linalg/cost_model.hpp"

namespace symcone::splitting {
namespace {

/// An eigendecomposition gains little from threads, so a block gets them all only if it has this
/// share of the work. Otherwise each thread takes whole blocks.
constexpr double dominant_share = 0.75;
/// Enough for the threads to end together, and few enough that handing them out costs nothing.
constexpr Index most_tasks = 256;

}  // namespace

Projection::Projection(const std::vector<ConeBlock<double>>& cones) {
  for_each_cone(cones, [&](const ConeBlock<double>& cone, Index first) {
    blocks_.push_back({make_projection(cone), first, cone.weight, splitting::split_work(cone)});
    split_work_ += blocks_.back().work;
  });
  std::ranges::stable_sort(blocks_, std::greater{}, &Block::work);
}

template <class Visit>
void Projection::for_each_block(const Visit& visit) {
  if (blocks_.empty()) return;
  const Index alone = blocks_[0].work > dominant_share * split_work_ ? 1 : 0;
  if (alone == 1) visit(blocks_[0]);
  const double work = split_work_ - (alone == 1 ? blocks_[0].work : 0);
  const Index tasks = std::min(most_tasks, std::ssize(blocks_) - alone);
  parallel_for(tasks, work / Rates<double>::plain, [&](Index task, int /*worker*/) {
    for (Index k = alone + task; k < std::ssize(blocks_); k += tasks) visit(blocks_[k]);
  });
}

void Projection::split(const Vector& v, double penalty, Parts& parts) {
  parts.s.resize(v.size());
  parts.u.resize(v.size());
  for_each_block([&](Block& block) {
    const Index i = block.first;
    block.log_det = block.map->split(&v[i], block.weight / penalty, &parts.s[i], &parts.u[i]);
  });
  parts.barrier = 0;
  derivative_work_ = 0;
  for (const Block& block : blocks_) {
    parts.barrier -= block.weight * block.log_det;
    derivative_work_ += block.map->derivative_work();
  }
}

void Projection::derivative(const Vector& h, Vector& out) {
  out.resize(h.size());
  for_each_block([&](Block& block) { block.map->derivative(&h[block.first], &out[block.first]); });
}

}  // namespace symcone::splitting
