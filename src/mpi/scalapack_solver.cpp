// One block-cyclic triangle holds both factors of engine/interior_point/kkt/dense_solver.cpp:
//
//     [M + EᵀRE, Eᵀ; E, 0] = F diag(I, −I) Fᵀ,     F = [L, 0; C, K],   C = E L⁻ᵀ,   K Kᵀ = C Cᵀ.
//
// ScaLAPACK wants K to begin at a block, so M is padded with the identity.
#include <fmt/format.h>

#include "base/memory.hpp"
#include "engine/interior_point/kkt/dense_rules.hpp"
#include "linalg/scratch.hpp"
#include "mpi/panels.hpp"
#include "mpi/scalapack.hpp"
#include "mpi/solvers.hpp"

namespace symcone::mpi {
namespace {

constexpr int largest_block = 256;
constexpr int from_start = 1;
constexpr double one = 1;

/// The squarest grid, and no taller than wide: on a single column, PBLAS updates through a copy.
/// Wide blocks make gemm fast, but only one column of the grid works on each while the others wait.
/// The first loss goes as 1 / block and the second as block · columns / order.
BlockCyclic choose_layout(Index order, int ranks) {
  int rows = 1;
  for (int k = 1; k * k <= ranks; ++k) rows = ranks % k == 0 ? k : rows;
  const int columns = ranks / rows;
  const double best = 2 * std::sqrt(static_cast<double>(order) / columns);
  const Index panels = static_cast<Index>(best) / schur_panel_width + 1;
  const Index block = std::min<Index>(panels * schur_panel_width, largest_block);
  return {{block, rows}, {block, columns}};
}

/// Where the border begins.
Index padded(Index variables, Index border, Index block) {
  return border == 0 ? variables : (variables + block - 1) / block * block;
}

class Grid {
 public:
  Grid(MPI_Comm communicator, const BlockCyclic& layout)
      : system_(Csys2blacs_handle(communicator)), context_(system_) {
    Cblacs_gridinit(&context_, "Row", layout.rows.places, layout.columns.places);
  }
  ~Grid() {
    Cblacs_gridexit(context_);
    Cfree_blacs_system_handle(system_);
  }
  Grid(const Grid&) = delete;
  Grid& operator=(const Grid&) = delete;

  [[nodiscard]] std::array<int, 9> descriptor(int rows, int columns, Index block,
                                              Index stride) const {
    const auto b = static_cast<int>(block);
    return {1, context_, rows, columns, b, b, 0, 0, static_cast<int>(std::max<Index>(stride, 1))};
  }

 private:
  int system_;
  int context_;
};

class ScalapackSolver final : public LinearSolver<double> {
 public:
  ScalapackSolver(Team& team, const SystemParts<double>& parts)
      : team_(team),
        parts_(parts),
        m_(static_cast<int>(parts.schur.order())),
        e_(static_cast<int>(parts.plan.border.size())),
        layout_(choose_layout(m_ + e_, team.size())),
        corner_(static_cast<int>(padded(m_, e_, layout_.rows.block))),
        n_(corner_ + e_),
        row_(layout_.row_of(team.rank())),
        column_(layout_.column_of(team.rank())),
        grid_(team.communicator(), layout_),
        panels_(team, parts, layout_) {
    team.together([&] {
      local_ =
          Matrix<double>(std::max<Index>(local_row(n_), 1), std::max<Index>(local_column(n_), 1));
      spare_upper_triangle(local_.view());
      whole_.resize(n_);
      part_.resize(local_.rows());
    });
    matrix_ = grid_.descriptor(n_, n_, layout_.rows.block, local_.view().stride);
    vector_ = grid_.descriptor(n_, 1, layout_.rows.block, local_.rows());
  }
  ~ScalapackSolver() override { team_.carry_out(Order::stop); }

  bool factor() override {
    bool factored = false;
    team_.carry_out(Order::factor, [&] { factored = factor_leading() && factor_complement(); });
    return factored;
  }

  void solve(std::vector<double>& v) override {
    if (team_.leads()) {
      std::ranges::fill(whole_, 0);
      std::copy_n(v.begin(), m_, whole_.begin());
      std::copy_n(v.begin() + m_, e_, whole_.begin() + corner_);
      for_border([&](Index k, Index j, double a) { whole_[j] += a * penalty_[k] * v[m_ + k]; });
    }
    if (n_ > 0) team_.carry_out(Order::solve, [&] { substitute(); });
    if (!team_.leads()) return;
    std::copy_n(whole_.begin(), m_, v.begin());
    std::copy_n(whole_.begin() + corner_, e_, v.begin() + m_);
  }

 private:
  [[nodiscard]] Index local_row(Index i) const { return layout_.rows.below(i, row_); }
  [[nodiscard]] Index local_column(Index j) const { return layout_.columns.below(j, column_); }
  [[nodiscard]] bool has_row(Index i) const { return layout_.rows.owner(i) == row_; }
  [[nodiscard]] bool has_column(Index j) const { return layout_.columns.owner(j) == column_; }
  /// Null if another rank has it.
  double* entry(Index i, Index j) {
    return has_row(i) && has_column(j) ? &local_(local_row(i), local_column(j)) : nullptr;
  }

  template <class Visit>
  void for_border(const Visit& visit) const {
    for_leading_entries(parts_.rows.rows(), e_, visit);
  }

  bool factor_leading() {
    for (; shift_ < largest_shift; shift_ *= shift_growth) {
      {
        const Timed timed(parts_.watch, Phase::schur, parts_.program.cones.costs().schur_flops);
        panels_.form([&](Index first, In<double> panel) {
          copy_matrix<double>(panel, local_.view().block(local_row(first), local_column(first),
                                                         panel.rows, panel.cols));
        });
      }
      const Timed timed(parts_.watch, Phase::factor, std::pow(m_, 3) / 3);
      if (e_ > 0) add_border();
      if (cholesky(0, corner_, shift_)) return true;
    }
    return false;
  }

  /// Writes the padding and E beneath M, and adds EᵀRE.
  void add_border() {
    for (Index j = 0; j < corner_; ++j) {
      const double* diagonal = entry(j, j);
      whole_[j] = diagonal != nullptr && j < m_ ? *diagonal : 0;
    }
    team_.reduce(std::span(whole_).first(m_), MPI_SUM);
    team_.together([&] {
      const Index top = local_row(m_);
      fill_zero(local_.view().block(top, 0, local_row(n_) - top, local_column(corner_)));
      for (Index j = m_; j < corner_; ++j) {
        if (double* diagonal = entry(j, j)) *diagonal = 1;
      }
      for_border([&](Index k, Index j, double a) {
        if (double* place = entry(corner_ + k, j)) *place = a;
      });
      penalty_ = penalty_weights(parts_.rows.rows(), e_, [&](Index j) { return whole_[j]; });
      for (Index k = 0; k < e_; ++k) add_penalty(k);
    });
  }

  void add_penalty(Index k) {
    const SparseMatrix<double>& b = parts_.rows.rows();
    std::vector<std::pair<Index, double>> below;  // this rank's rows, from the last upwards
    for (Index e = b.start[k + 1] - 1; e >= b.start[k]; --e) {
      const Index j = b.index[e];
      if (has_row(j)) below.emplace_back(local_row(j), b.value[e]);
      if (!has_column(j)) continue;
      double* column = &local_(0, local_column(j));
      const double scaled = penalty_[k] * b.value[e];
      for (const auto& [i, value] : below) column[i] += scaled * value;
    }
  }

  bool factor_complement() {
    if (e_ == 0) return true;
    const Timed timed(parts_.watch, Phase::factor);
    double* const a = local_.view().data;
    const int* const layout = matrix_.data();
    const int corner = corner_ + from_start;
    constexpr double zero = 0;
    pdtrsm_("R", "L", "T", "N", &e_, &corner_, &one, a, &from_start, &from_start, layout, a,
            &corner, &from_start, layout);
    for (; complement_shift_ < largest_shift; complement_shift_ *= shift_growth) {
      pdsyrk_("L", "N", &e_, &corner_, &one, a, &corner, &from_start, layout, &zero, a, &corner,
              &corner, layout);
      if (cholesky(corner_, e_, complement_shift_)) return true;
    }
    return false;
  }

  /// Of the square from (first, first) on, with its diagonal shifted.
  bool cholesky(int first, int order, double shift) {
    if (order == 0) return true;
    for (Index j = first; j < first + order; ++j) {
      if (double* diagonal = entry(j, j)) *diagonal = shifted(*diagonal, shift, epsilon<double>());
    }
    const int at = first + from_start;
    int info = 0;
    pdpotrf_("L", &order, local_.view().data, &at, &at, matrix_.data(), &info, 1);
    return team_.reduce(std::abs(info), MPI_MAX) == 0;
  }

  /// On the leader's whole_. The grid's first column holds the vector.
  void substitute() {
    const Index count = column_ == 0 ? local_row(n_) : 0;
    const auto sweep = [&](const char* op) {
      pdtrsv_("L", op, "N", &n_, local_.view().data, &from_start, &from_start, matrix_.data(),
              part_.data(), &from_start, &from_start, vector_.data(), &from_start);
    };
    team_.broadcast(whole_);
    for (Index i = 0; i < count; ++i) part_[i] = whole_[layout_.rows.global(i, row_)];
    sweep("N");
    for (Index i = local_row(corner_); i < count; ++i) part_[i] = -part_[i];
    sweep("T");
    std::ranges::fill(whole_, 0);
    for (Index i = 0; i < count; ++i) whole_[layout_.rows.global(i, row_)] = part_[i];
    team_.reduce(whole_, MPI_SUM);
  }

  Team& team_;
  SystemParts<double> parts_;
  int m_;
  int e_;
  BlockCyclic layout_;
  int corner_;  // where K begins
  int n_;
  int row_;  // these two place this rank in the grid
  int column_;
  Grid grid_;
  Panels<double> panels_;
  Matrix<double> local_;
  std::array<int, 9> matrix_{};  // these two are descriptors
  std::array<int, 9> vector_{};
  std::vector<double> whole_;
  std::vector<double> part_;
  std::vector<double> penalty_;  // R
  double shift_ = epsilon<double>();
  double complement_shift_ = epsilon<double>() * 4;
};

}  // namespace

std::unique_ptr<LinearSolver<double>> make_scalapack_solver(Team& team,
                                                            const SystemParts<double>& parts) {
  return std::make_unique<ScalapackSolver>(team, parts);
}

double scalapack_bytes(Index variables, Index border, int ranks) {
  const BlockCyclic layout = choose_layout(variables + border, ranks);
  const Index n = padded(variables, border, layout.rows.block) + border;
  const auto rows = static_cast<double>(padded_stride<double>(layout.rows.below(n, 0)));
  const auto columns = static_cast<double>(layout.columns.below(n, 0));
  if (rows * columns > std::numeric_limits<int>::max()) {
    throw TooLarge(fmt::format(
        "a Newton system of order {} needs more than {:.0f} ranks, because ScaLAPACK counts a "
        "rank's entries in 32 bits",
        n, std::floor(rows * columns * ranks / std::numeric_limits<int>::max())));
  }
  constexpr double page = 512;  // in numbers; a column's first is partly above the diagonal
  const auto block = static_cast<double>(layout.rows.block);
  const double triangle = std::min(rows, rows / 2 + block + page) * columns;
  return sizeof(double) * (triangle + block * (rows + columns)) +
         Panels<double>::bytes(variables, ranks, ranks);
}

}  // namespace symcone::mpi

/// PBLAS asks this for the depth of its local products, and expects an installation to replace it.
/// Its own answer, 32, leaves gemm far below its speed.
extern "C" int pilaenv_(const int* /*context*/, const char* /*precision*/) {
  return symcone::mpi::largest_block;
}
