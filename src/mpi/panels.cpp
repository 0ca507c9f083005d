#include "mpi/panels.hpp"

#include <chrono>

#include "base/parallel.hpp"
#include "linalg/cost_model.hpp"
#include "linalg/scratch.hpp"
#include "mpi/shares.hpp"

namespace symcone::mpi {
namespace {

/// Narrower than usual where the threads would get too few panels to balance, or too tall ones.
Index panel_width(Index order, Index all_threads) {
  constexpr Index narrowest = 8;  // the lanes of a batch
  constexpr Index panels_per_thread = 8;
  constexpr Index largest_panel = 1 << 22;
  Index width = schur_panel_width;
  while (width > narrowest &&
         (order < width * panels_per_thread * all_threads || order * width > largest_panel)) {
    width /= 2;
  }
  return width;
}

template <class Real>
Index panels_per_round(Index height, Index width, Index threads) {
  const double panel_bytes = bytes_of<Real>() * static_cast<double>(height * width);
  return threads * std::max<Index>(2, static_cast<Index>(round_bytes / panel_bytes) / threads);
}

}  // namespace

template <class Real>
Panels<Real>::Panels(Team& team, const SystemParts<Real>& parts, const BlockCyclic& layout)
    : team_(team),
      parts_(parts),
      layout_(layout),
      m_(parts.schur.order()),
      threads_(static_cast<Index>(team.reduce(available_threads(), MPI_MAX))),
      width_(panel_width(m_, threads_ * team.size())) {
  team.together([&] {
    costs_.resize((m_ + width_ - 1) / width_);
    seconds_ = costs_;
    if (!team.leads()) return;
    const std::vector<double> columns = column_costs(parts);
    for (Index j = 0; j < m_; ++j) costs_[j / width_] += columns[j];
  });
}

template <class Real>
double Panels<Real>::bytes(Index order, int ranks, int stores) {
  if (order == 0) return 0;
  const Index threads = available_threads();
  const Index width = panel_width(order, threads * ranks);
  const Index each = panels_per_round<Real>(order, width, threads);
  const Index buffered = std::min(order, width * each * (1 + ranks / stores));
  return bytes_of<Real>() * static_cast<double>(order * (buffered + 2 * threads * width));
}

template <class Real>
Index Panels<Real>::height(Index panel, int row) const {
  return layout_.rows.below(m_, row) - layout_.rows.below(panel * width_, row);
}

template <class Real>
int Panels<Real>::store(Index panel, int row) const {
  return layout_.rank(row, layout_.columns.owner(panel * width_));
}

// A panel does not depend on who forms it, so timings may steer that and leave no trace.
template <class Real>
void Panels<Real>::form(const TakePanel<Real>& take) {
  team_.broadcast(costs_);
  std::ranges::fill(seconds_, 0);
  for (Index first = 0; first < std::ssize(costs_);) {
    const Index each = panels_per_round<Real>(m_ - first * width_, width_, threads_);
    const Index count = std::min(each * team_.size(), std::ssize(costs_) - first);
    form_round(first, deal_tasks(std::span(costs_).subspan(first, count), team_.size(), 2 * each),
               take);
    first += count;
  }
  team_.reduce(seconds_, MPI_SUM);
  const double past = std::exchange(measured_, true) ? 0.5 : 0;
  for (std::size_t k = 0; k < costs_.size(); ++k)
    costs_[k] = std::lerp(seconds_[k], costs_[k], past);
}

template <class Real>
void Panels<Real>::form_round(Index first, std::span<const int> formers,
                              const TakePanel<Real>& take) {
  const int me = team_.rank();
  const auto for_parcels = [&](const auto& visit) {  // that this rank sends or receives
    for (Index panel = first; panel < first + std::ssize(formers); ++panel) {
      const int from = formers[panel - first];
      for (int row = 0; row < layout_.rows.places; ++row) {
        const int to = store(panel, row);
        if ((from == me) != (to == me)) visit(panel, from, to, height(panel, row) * width(panel));
      }
    }
  };
  std::vector<Parcel<Real>> out;
  std::vector<Parcel<Real>> in;
  std::vector<Index> arriving;
  team_.together([&] {
    std::size_t used = 0;
    for_parcels([&](Index, int, int, Index size) { used += size; });
    if (buffer_.size() < used) {
      buffer_ = std::vector<Real>();
      buffer_.resize(used);
    }
    Real* next = buffer_.data();
    std::vector<Index> leaving;
    for_parcels([&](Index panel, int from, int to, Index size) {
      (from == me ? out : in).push_back({from == me ? to : from, {next, next + size}});
      (from == me ? leaving : arriving).push_back(panel);
      next += size;
    });
    std::vector<Index> mine;
    for (Index k = 0; k < std::ssize(formers); ++k) {
      if (formers[k] == me) mine.push_back(first + k);
    }
    const double work = flop_weight<Real> * parts_.program.cones.costs().schur + 1.0 * m_ * m_;
    parallel_for(std::ssize(mine), work / Rates<Real>::plain, [&](Index k, int worker) {
      if (worker == 0) parts_.watch.progress(Phase::schur, 1.0 * mine[k] / costs_.size());
      const Index sent = std::ranges::lower_bound(leaving, mine[k]) - leaving.begin();
      form_panel(mine[k], out.data() + sent, take);
    });
  });
  team_.exchange(out, in);
  team_.together([&] {
    for (std::size_t k = 0; k < in.size(); ++k) {
      const Index rows = height(arriving[k], layout_.row_of(me));
      take(arriving[k] * width_, {in[k].items.data(), rows, width(arriving[k]), rows});
    }
  });
}

/// `parcels` are those for the other ranks that store it.
template <class Real>
void Panels<Real>::form_panel(Index panel, const Parcel<Real>* parcels,
                              const TakePanel<Real>& take) {
  const auto start = std::chrono::steady_clock::now();
  const Index first = panel * width_;
  const Index columns = width(panel);
  const Scratch<Real> whole(m_, columns);
  fill_zero(whole.view().block(first, 0, m_ - first, columns));
  parts_.schur.add_columns(first, whole.view());

  const Deal& deal = layout_.rows;
  const auto pack = [&](int row, Real* to) {
    const Index top = deal.below(first, row);
    const Index bottom = deal.below(m_, row);
    for (Index c = 0; c < columns; ++c) {
      for (Index local = top; local < bottom;) {
        const Index run = std::min(deal.block - local % deal.block, bottom - local);
        to = std::copy_n(&whole(deal.global(local, row), c), run, to);
        local += run;
      }
    }
  };
  for (int row = 0; row < deal.places; ++row) {
    const Index rows = height(panel, row);
    if (store(panel, row) != team_.rank()) {
      pack(row, parcels++->items.data());
    } else if (deal.places == 1) {
      take(first, whole.view().block(first, 0, rows, columns));
    } else {
      const Scratch<Real> own(rows, columns, rows);
      pack(row, own.data());
      take(first, own.view());
    }
  }
  seconds_[panel] = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

#define INSTANTIATE(Real) template class Panels<Real>;
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone::mpi
