#include "engine/interior_point/cones/completion/completion_schur.hpp"

#include "base/parallel.hpp"
#include "engine/interior_point/cones/psd/slack_factor.hpp"
#include "linalg/cost_model.hpp"

namespace symcone {

template <class Real>
CompletionSchur<Real>::CompletionSchur(const Block<Real>& block) : block_(block) {
  std::vector<MatrixEntry<Real>> entries;
  std::vector<std::int32_t> slot(block.n, -1);
  for (Index k = 0; k < block.constraints(); ++k) {
    list_entries(block, k, entries);
    append_outer_products<Real>(entries, slot, products_);
    constraint_.resize(products_.count(), k);
    const Index rank = products_.count() - first_product_.back();
    terms_ += static_cast<double>(rank) * static_cast<double>(block.start.back() - block.start[k]);
    first_product_.push_back(products_.count());
    first_vertex_.push_back(std::ranges::min(entries, {}, &MatrixEntry<Real>::row).row);
  }
  for (Index k = block.constraints() - 1; k > 0; --k) {
    first_vertex_[k - 1] = std::min(first_vertex_[k - 1], first_vertex_[k]);
  }
}

template <class Real>
double CompletionSchur<Real>::flops() const {
  return 3 * static_cast<double>(products_.count() * block_.entries()) + 4 * terms_;
}

template <class Real>
double CompletionSchur<Real>::cost() const {
  const double m = static_cast<double>(block_.constraints());
  return Rates<Real>::cached * flops() / 2 +
         Rates<Real>::plain * static_cast<double>(products_.count()) * (m / 2 + 4.0 * block_.n);
}

template <class Real>
double CompletionSchur<Real>::bytes() const {
  return (bytes_of<Real>() + 12) * static_cast<double>(products_.value.size()) +
         bytes_of<Real>() * static_cast<double>(2 * strip_height * block_.n * available_threads());
}

template <class Real>
void CompletionSchur<Real>::add_strip(Index first_product, Index count, Index first,
                                      View<Real> panel) const {
  const Scratch<Real> p(count, block_.n, count);
  const Scratch<Real> q(count, block_.n, count);
  std::vector<StripEntry<Real>> entries;
  for (const int side : {0, 1}) {
    entries.clear();
    for (Index t = 0; t < count; ++t) {
      const Index* start = &products_.start[2 * (first_product + t) + side];
      for (Index e = start[0]; e < start[1]; ++e) {
        entries.push_back({t, products_.index[e], products_.value[e]});
      }
    }
    (side == 0 ? z_ : y_)
        ->factor.solve_rows(entries, first_vertex_[constraint_[first_product]],
                            side == 0 ? p.view() : q.view());
  }

  constexpr Index chunk = 64;
  const Scratch<Real> sums(count, chunk, count);
  for (Index top = constraint_[first_product]; top < block_.constraints(); top += chunk) {
    const Index bottom = std::min(top + chunk, block_.constraints());
    std::fill_n(sums.data(), count * chunk, Real(0));
    for (Index i = top; i < bottom; ++i) {
      for (Index e = block_.start[i]; e < block_.start[i + 1]; ++e) {
        const auto [a, b] = block_.positions[block_.index[e]];
        add_products(count, block_.value[e], &p(0, a), &q(0, b), &sums(0, i - top));
        if (a != b) add_products(count, block_.value[e], &p(0, b), &q(0, a), &sums(0, i - top));
      }
    }
    for (Index t = 0; t < count; ++t) {
      const Index j = constraint_[first_product + t];
      Real* column = panel.column(block_.variables[j] - first);
      for (Index i = std::max(top, j); i < bottom; ++i) {
        column[block_.variables[i]] += sums(t, i - top);
      }
    }
  }
}

template <class Real>
void CompletionSchur<Real>::add_columns(Index first, View<Real> panel) const {
  const auto products_before = [&](Index variable) {
    return first_product_[std::ranges::lower_bound(block_.variables, variable) -
                          block_.variables.begin()];
  };
  const Index last = products_before(first + panel.cols);
  for (Index t = products_before(first); t < last; t += strip_height) {
    add_strip(t, std::min(strip_height, last - t), first, panel);
  }
}

template <class Real>
void CompletionSchur<Real>::add_diagonal(std::span<Real> diagonal) const {
  const CliqueTree& tree = block_.chordal->tree;
  const Real* y = y_->entries;
  const Real* z = z_->entries;
  for (Index k = 0; k < block_.constraints(); ++k) {
    for (Index e = block_.start[k]; e < block_.start[k + 1]; ++e) {
      const Index ab = block_.index[e];
      const Index aa = tree.diagonal(block_.positions[ab].row);
      const Index bb = tree.diagonal(block_.positions[ab].column);
      const Real product =
          aa == bb ? y[aa] * z[aa] : y[aa] * z[bb] + y[bb] * z[aa] + 2 * y[ab] * z[ab];
      diagonal[block_.variables[k]] += block_.value[e] * block_.value[e] * product;
    }
  }
}

#define INSTANTIATE(Real) template class CompletionSchur<Real>;
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
