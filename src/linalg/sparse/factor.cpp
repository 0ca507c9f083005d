#include "linalg/sparse/factor.hpp"

#include <thread>

#include "base/parallel.hpp"
#include "base/real.hpp"
#include "linalg/vector_ops.hpp"

namespace symcone {

template <class Real>
Factorizer<Real>::Factorizer(const SparsePattern& lower, const Layout& layout, Real* numbers,
                             int threads)
    : layout_(layout),
      plan_(lower, layout, flop_weight<Real>, threads),
      finished_(layout.panels.size()) {
  const int workers = plan_.tasks.size() > 1 ? threads : 1;
  workers_.reserve(workers);
  for (int worker = 0; worker < workers; ++worker) workers_.emplace_back(layout, numbers);
}

template <class Real>
Index Factorizer<Real>::run(std::span<const Real> values, const PivotRule<Real>& rule) {
  if (plan_.pieces.empty()) return 0;
  if (workers_.size() > 1) {
    for (std::atomic<bool>& flag : finished_) flag.store(false, std::memory_order_relaxed);
  }
  std::atomic<Index> replaced = 0;
  parallel_for(std::ssize(plan_.tasks), least_parallel_work, [&](Index task, int worker) {
    try {
      replaced += run_task(plan_.tasks[task], workers_[worker], values, rule);
    } catch (...) {
      // No thread may be left waiting for this one.
      const Stretch pieces = plan_.tasks[task];
      for (Row p = pieces.first; p < pieces.end; ++p) publish(plan_.pieces[p]);
      throw;
    }
  });
  return replaced;
}

template <class Real>
Index Factorizer<Real>::run_task(Stretch task, PanelFactor<Real>& worker,
                                 std::span<const Real> values, const PivotRule<Real>& rule) {
  const Row first_own = plan_.pieces[task.first].supernodes.first;
  Index replaced = 0;
  for (Row p = task.first; p < task.end; ++p) {
    const Piece& piece = plan_.pieces[p];
    poll_stop(least_parallel_work);
    worker.assemble(piece, plan_.entries[p], values);
    for (const Update update : plan_.updates[p]) {
      while (update.source < first_own &&
             !finished_[update.source].load(std::memory_order_acquire)) {
        poll_stop(least_parallel_work);
        std::this_thread::yield();
      }
      worker.subtract(update);
    }
    replaced += piece.is_run ? worker.finish(piece, plan_.columns[p], plan_.targets[p].data(), rule)
                             : worker.finish(layout_.panels[piece.supernodes.first], rule);
    if (workers_.size() > 1) publish(piece);
  }
  return replaced;
}

template <class Real>
void Factorizer<Real>::publish(const Piece& piece) {
  for (Row s = piece.supernodes.first; s < piece.supernodes.end; ++s) {
    finished_[s].store(true, std::memory_order_release);
  }
}

#define INSTANTIATE(Real) template class Factorizer<Real>;
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
