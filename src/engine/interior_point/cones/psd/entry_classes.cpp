#include "engine/interior_point/cones/psd/entry_classes.hpp"

#include <map>

#include "linalg/compress.hpp"

namespace symcone {
namespace {

/// EᵀHE takes memory, so it must leave at most this share of the work.
constexpr double largest_share = 0.7;
/// An entry must hold this many variables on average, and a class this many entries.
constexpr double least_overlap = 1.25;
constexpr Index least_class_size = 2;
/// Denser data is no product of polynomials, and searching it would cost memory.
constexpr double largest_density = 0.05;
/// Below this work, a block's part is not worth a search.
constexpr double least_work = 1e7;

/// Orders the columns of a matrix so that multiples of each other are equivalent.
template <class Real>
struct ByDirection {
  const SparseMatrix<Real>& m;

  bool operator()(Index a, Index b) const {
    const Index p = m.start[a];
    const Index q = m.start[b];
    const Index length = m.start[a + 1] - p;
    if (length != m.start[b + 1] - q) return length < m.start[b + 1] - q;
    for (Index k = 0; k < length; ++k) {
      if (m.index[p + k] != m.index[q + k]) return m.index[p + k] < m.index[q + k];
      const Real left = m.value[p + k] / m.value[p];
      const Real right = m.value[q + k] / m.value[q];
      if (left != right) return left < right;
    }
    return false;
  }
};

/// The positions of each class, the largest class first. None if there are too many.
template <class Real>
std::vector<std::vector<Index>> group_positions(const SparseMatrix<Real>& by_position) {
  std::map<Index, std::vector<Index>, ByDirection<Real>> groups(ByDirection<Real>{by_position});
  for (Index e = 0; e < by_position.cols(); ++e) {
    groups[e].push_back(e);
    if (least_class_size * std::ssize(groups) > by_position.cols()) return {};
  }
  std::vector<std::vector<Index>> classes;
  for (auto& [first, members] : groups) classes.push_back(std::move(members));
  std::ranges::stable_sort(classes, std::greater{}, &std::vector<Index>::size);
  return classes;
}

/// E as a block of its own. An entry's value is that of its first variable.
template <class Real>
Block<Real> block_of_classes(const Block<Real>& block, const SparseMatrix<Real>& by_position,
                             const std::vector<std::vector<Index>>& members) {
  Block<Real> classes;
  classes.n = block.n;
  classes.positions.resize(by_position.cols());
  classes.imaginary.resize(block.imaginary.empty() ? 0 : by_position.cols());
  classes.start = {0};
  Index end = by_position.cols();
  for (const std::vector<Index>& group : members) {
    classes.variables.push_back(classes.constraints());
    classes.reach.push_back(end);
    end -= std::ssize(group);
    auto place = static_cast<std::int32_t>(end);
    for (const Index e : group) {
      classes.positions[place] = block.positions[e];
      if (!block.imaginary.empty()) classes.imaginary[place] = block.imaginary[e];
      classes.index.push_back(place++);
      classes.value.push_back(by_position.value[by_position.start[e]]);
    }
    classes.start.push_back(std::ssize(classes.index));
  }
  classes.reach.push_back(0);
  return classes;
}

}  // namespace

template <class T>
std::unique_ptr<EntryClasses<T>> EntryClasses<T>::find(const Block<Real>& block,
                                                       double direct_cost) {
  if (direct_cost < least_work || !block.spike.empty()) return nullptr;
  const Index entries = block.reach.front();
  const Index nonzeros = block.start.back();
  const double overlap = static_cast<double>(nonzeros) / static_cast<double>(entries);
  if (overlap < least_overlap ||
      overlap > largest_density * static_cast<double>(block.constraints()))
    return nullptr;
  const auto by_position =
      gather_columns<Real>(block.constraints(), entries, [&](const auto& emit) {
        for (Index k = 0; k < block.constraints(); ++k) {
          for (Index e = block.start[k]; e < block.start[k + 1]; ++e)
            emit(k, block.index[e], block.value[e]);
        }
      });
  const std::vector<std::vector<Index>> members = group_positions(by_position);
  if (members.empty()) return nullptr;
  auto g = gather_columns<Real>(std::ssize(members), block.constraints(), [&](const auto& emit) {
    for (Index q = 0; q < std::ssize(members); ++q) {
      const Index first = by_position.start[members[q][0]];
      for (Index e = first; e < by_position.start[members[q][0] + 1]; ++e)
        emit(q, by_position.index[e], Real(by_position.value[e] / by_position.value[first]));
    }
  });
  auto found = std::make_unique<EntryClasses>(block, block_of_classes(block, by_position, members),
                                              std::move(g));
  return found->cost() <= largest_share * direct_cost ? std::move(found) : nullptr;
}

template <class T>
EntryClasses<T>::EntryClasses(const Block<Real>& block, Block<Real> classes, SparseMatrix<Real> g)
    : block_(block), classes_(std::move(classes)), g_(std::move(g)), formulas_(classes_) {}

template <class T>
double EntryClasses<T>::cost() const {
  using R = Rates<Real>;
  const auto classes = static_cast<double>(g_.rows);
  const auto nonzeros = static_cast<double>(g_.nonzeros());
  const auto columns = static_cast<double>(g_.cols());
  return formulas_.cost() + R::plain * classes * classes + R::streamed * nonzeros * classes +
         R::plain * columns * (nonzeros + columns) / 2;
}

template <class T>
double EntryClasses<T>::bytes() const {
  const auto entries =
      static_cast<double>(g_.rows * g_.rows + 2 * (g_.nonzeros() + classes_.entries()));
  return formulas_.bytes() + bytes_of<Real>() * entries;
}

template <class T>
void EntryClasses<T>::set_scaling(In<T> z, In<T> y) {
  formulas_.set_scaling(z, y);
  if (inner_.rows() == 0) inner_ = Matrix<Real>(g_.rows, g_.rows);
  progress_ = std::make_unique<Inner>((g_.rows + schur_panel_width - 1) / schur_panel_width);
}

/// Writes these columns from the diagonal down, and their mirror image.
template <class T>
void EntryClasses<T>::form_panel(Index number) const {
  const Index n = g_.rows;
  const Index first = number * schur_panel_width;
  const Index last = std::min(first + schur_panel_width, n);
  for (Index j = first; j < last; ++j) std::fill_n(&inner_(j, j), n - j, Real(0));
  formulas_.add_columns(first, inner_.view().block(0, first, n, last - first));
  for (Index i = first + 1; i < n; ++i) {
    for (Index j = first; j < std::min(i, last); ++j) inner_(j, i) = inner_(i, j);
  }
}

template <class T>
void EntryClasses<T>::form_inner() const {
  auto& [done, next] = *progress_;
  const auto once = [this, &flags = done](Index p) {
    std::call_once(flags[p], [&] { form_panel(p); });
  };
  for (Index p = next++; p < std::ssize(done); p = next++) once(p);
  for (Index p = 0; p < std::ssize(done); ++p) once(p);  // waits for the other threads' panels
}

template <class T>
void EntryClasses<T>::add_columns(Index first, View<Real> panel) const {
  form_inner();
  const std::vector<Index>& variables = block_.variables;
  const Scratch<Real> image(g_.rows);
  for (Index k = std::ranges::lower_bound(variables, first) - variables.begin();
       k < g_.cols() && variables[k] < first + panel.cols; ++k) {
    std::fill_n(image.data(), g_.rows, Real(0));
    for (Index e = g_.start[k]; e < g_.start[k + 1]; ++e)
      axpy(g_.rows, g_.value[e], &inner_(0, g_.index[e]), image.data());
    Real* const column = panel.column(variables[k] - first);
    for (Index i = k; i < g_.cols(); ++i) {
      Real sum(0);
      for (Index e = g_.start[i]; e < g_.start[i + 1]; ++e) sum += g_.value[e] * image[g_.index[e]];
      column[variables[i]] += sum;
    }
  }
}

#define INSTANTIATE(Real)            \
  template class EntryClasses<Real>; \
  template class EntryClasses<Complex<Real>>;
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
