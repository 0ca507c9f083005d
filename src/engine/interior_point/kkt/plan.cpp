#include "engine/interior_point/kkt/plan.hpp"

#include <numeric>

#include "base/parallel.hpp"
#include "engine/interior_point/kkt/linear_solver.hpp"
#include "engine/interior_point/kkt/schur_complement.hpp"
#include "linalg/cost_model.hpp"

namespace symcone {
namespace {

/// Refinement steps around a factorisation in working precision.
constexpr int direct_steps = 12;
/// With no rung above it, conjugate gradients gets this many steps.
constexpr int last_resort_steps = 3000;

/// Whatever its order, a PSD cone has some forty arrays, each with the allocator's overhead.
constexpr double bytes_per_schur_cone = 3400;
/// Arrays of middle size lose this share to the allocator's gaps and to whole huge pages.
constexpr double allocation_slack = 0.15;
/// A product of BigFloats goes by residues, which take so many times the memory of its numbers, in
/// a workspace for each thread of at most this size.
constexpr double residue_growth = 5;
constexpr double largest_residue_workspace = 44e6;

template <class Real>
class Planner {
 public:
  Planner(const Program<Real>& program, const TermRows<Real>& rows)
      : program_(program),
        rows_(rows),
        cones_(program.cones.costs()),
        m_(static_cast<double>(program.variables())),
        apply_(cones_.apply + 2 * R::plain * nonzeros() + 10 * R::call) {}

  Plan choose(double memory, std::optional<LinearMethod> forced) const {
    Plan plan = choose_ladder(memory, forced);
    add_correctors(plan, memory);
    return plan;
  }

 private:
  using R = Rates<Real>;

  [[nodiscard]] Plan choose_ladder(double memory, std::optional<LinearMethod> forced) const {
    if (forced == LinearMethod::sparse) return sparse();
    Plan best = dense();
    if (!forced && worth_analysing()) {
      Plan other = sparse();
      const bool cheaper = other.iteration_cost < best.iteration_cost;
      if (best.bytes > memory ? other.bytes < best.bytes : cheaper && other.bytes <= memory) {
        best = std::move(other);
      }
    }
    const bool definite = program_.equalities == 0;
    if (definite && (best.ladder.back().solver == LinearMethod::dense || best.bytes > memory)) {
      Plan climbing = dense();
      add_lower_rungs(climbing, memory, forced);
      if (climbing.bytes <= best.bytes) return climbing;
    }
    return best;
  }

  [[nodiscard]] double nonzeros() const {
    return static_cast<double>(program_.a.nonzeros() + program_.p.nonzeros() +
                               rows_.rows().nonzeros());
  }

  /// All but the linear solver: the cones, the data and the vectors of the loop.
  [[nodiscard]] Plan common() const {
    Plan plan;
    const auto coordinates = static_cast<double>(program_.coordinates());
    const auto terms = static_cast<double>(program_.terms.count());
    plan.bytes = cones_.bytes + (bytes_of<Real>() + 8) * 2 * nonzeros() +
                 (11 * bytes_of<Real>() + 24) * coordinates + (5 * bytes_of<Real>() + 26) * terms +
                 (16 * bytes_of<Real>() + 48) * m_;
    // While the cones are laid out the data has two more copies, and the allocator keeps their
    // room.
    plan.bytes += 2 * (bytes_of<Real>() + 8) * static_cast<double>(program_.a.nonzeros()) +
                  bytes_per_schur_cone * static_cast<double>(program_.cones.schur_cones().size());
    plan.bytes += allocation_slack * plan.bytes + other_threads_bytes();
    plan.iteration_cost = cones_.scale + 2 * cones_.direction + 4 * apply_ +
                          2 * (cones_.step[primal] + cones_.step[dual]);
    return plan;
  }

  /// Each thread that takes a side of a PSD cone keeps a matrix of that size.
  [[nodiscard]] double other_threads_bytes() const {
    std::vector<double> sides;
    for (const auto* cone : program_.cones.schur_cones()) {
      sides.insert(sides.end(), 2, cone->costs.kept_bytes);
    }
    const Index threads = std::min<Index>(available_threads(), std::ssize(sides));
    if (threads < 2) return 0;
    std::ranges::partial_sort(sides, sides.begin() + threads, std::greater());
    return std::accumulate(sides.begin() + 1, sides.begin() + threads, 0.0);
  }

  [[nodiscard]] double workspace_bytes(double factor_bytes) const {
    if (std::is_trivially_copyable_v<Real>) return 0;
    double largest_cone = 0;
    for (const auto* cone : program_.cones.schur_cones()) {
      largest_cone = std::max(largest_cone, cone->costs.bytes);
    }
    // A product involves at most half of a cone's matrices, and the threads share the factor.
    const double threads = available_threads();
    const double numbers = std::max(largest_cone / 2, factor_bytes / threads);
    return threads * std::min(largest_residue_workspace, residue_growth * numbers);
  }

  [[nodiscard]] double triangle_bytes(double number) const {
    constexpr double page = 4096;  // the part of a column's first page that is above the diagonal
    return std::is_trivially_copyable_v<Real> ? std::min(m_ * number, m_ * number / 2 + page) * m_
                                              : m_ * m_ * number;
  }

  [[nodiscard]] Plan dense() const {
    Plan plan = common();
    double folding = 0;
    for (Index t = 0; t < program_.terms.count(); ++t) {
      const auto length = static_cast<double>(rows_.length(t));
      const double by_entries = R::plain * length * length / 2;
      const double by_gemm = R::gemm * m_ * m_ * 0.7 + R::plain * m_;
      plan.roles.push_back(t < program_.equalities ? Role::border
                           : by_gemm < by_entries  ? Role::folded_densely
                                                   : Role::folded);
      if (plan.roles.back() == Role::border) plan.border.push_back(t);
      if (plan.roles.back() == Role::folded_densely) plan.bytes += bytes_of<Real>() * m_;
      folding += std::min(by_entries, by_gemm);
    }
    const auto e = static_cast<double>(plan.border.size());
    const double cost = cones_.schur + folding + R::streamed * m_ * m_ / 2 + cholesky_cost(m_) +
                        1.3 * e * m_ * (m_ + e) + cholesky_cost(e);
    plan.ladder.push_back({LinearMethod::dense, direct_steps, cost});
    plan.iteration_cost += cost + 3 * R::streamed * (m_ + e) * (m_ + e) * (e > 0 ? 2 : 1);
    plan.factor_bytes = triangle_bytes(bytes_of<Real>()) + bytes_of<Real>() * e * (m_ + e);
    plan.bytes += plan.factor_bytes + workspace_bytes(plan.factor_bytes);
    return plan;
  }

  /// Not if one cone alone fills most of the matrix, or forming it costs more than factoring.
  [[nodiscard]] bool worth_analysing() const {
    if (cones_.schur > cholesky_cost(m_)) return false;
    return std::ranges::none_of(program_.cones.schur_cones(), [&](const SchurCone<Real>* cone) {
      return static_cast<double>(cone->variables().size()) > 0.75 * m_;
    });
  }

  /// Folding a row of length k makes k² entries, so a few long rows can fill M. Rows in E leave
  /// that choice to the ordering, but need regularisation, so short rows are always folded.
  [[nodiscard]] Index longest_folded_row() const {
    constexpr double growth = 24;
    constexpr double small_fill = 2e5;
    std::vector<Index> count(program_.variables() + 1, 0);
    for (Index t = program_.equalities; t < program_.terms.count(); ++t) ++count[rows_.length(t)];
    const double allowed = growth * (nonzeros() / 2 + m_) + small_fill;
    double fill = 0;
    double entries = m_;
    for (Index length = 0; length < std::ssize(count); ++length) {
      const double square = static_cast<double>(length) * static_cast<double>(length);
      fill += square * count[length];
      if (count[length] > 0 && length > growth && (fill > allowed || square > 3 * entries)) {
        return length - 1;
      }
      entries += static_cast<double>(length * count[length]);
    }
    return program_.variables();
  }

  [[nodiscard]] Plan sparse() const {
    Plan plan = common();
    const Index longest = longest_folded_row();
    double folding = 0;
    for (Index t = 0; t < program_.terms.count(); ++t) {
      const bool border = t < program_.equalities || rows_.length(t) > longest;
      plan.roles.push_back(border ? Role::border : Role::folded);
      if (border) plan.border.push_back(t);
      if (!border) folding += R::plain * static_cast<double>(rows_.length(t) * rows_.length(t)) / 2;
    }
    plan.pattern = SchurComplement<Real>(program_, rows_, plan).pattern();
    plan.analysis = analyze_ldl(plan.pattern);
    const auto entries = static_cast<double>(plan.pattern.nonzeros());
    const double cost = cones_.schur + folding + 2 * R::plain * entries +
                        1.5 * plan.analysis.flops + 4 * R::plain * plan.analysis.factor_nonzeros;
    plan.ladder.push_back({LinearMethod::sparse, direct_steps, cost});
    plan.iteration_cost += cost + 6 * R::plain * plan.analysis.factor_nonzeros;
    plan.factor_bytes = bytes_of<Real>() * plan.analysis.stored_numbers;
    // Panels of every shape make the workspaces grow again and again, which leaves gaps.
    const double workspace = (1 + 2 * allocation_slack) * workspace_bytes(plan.factor_bytes);
    plan.bytes += plan.factor_bytes + workspace + (bytes_of<Real>() + 16) * entries +
                  plan.analysis.index_bytes +
                  (3 * bytes_of<Real>() + 48) * static_cast<double>(plan.pattern.cols());
    return plan;
  }

  /// An iteration has two solves, and a rung is worth as many steps as the next one costs more.
  void add_lower_rungs(Plan& plan, double memory, std::optional<LinearMethod> forced) const {
    constexpr double fewest_gradient_steps = 12;
    constexpr double fewest_refinement_steps = 1;
    const Rung top = plan.ladder.back();
    const double others = plan.bytes - triangle_bytes(bytes_of<Real>());
    if (forced ? forced != LinearMethod::dense : plan.bytes > memory) {
      plan.ladder.clear();
      plan.bytes = others;
    }
    if (forced == LinearMethod::dense) return;
    const auto add = [&](LinearMethod solver, double steps, double cost) {
      if (plan.ladder.empty()) steps = last_resort_steps;
      const int whole = static_cast<int>(std::min<double>(steps, last_resort_steps));
      plan.ladder.insert(plan.ladder.begin(), {solver, whole, cost});
    };

    const double saving = (is_wide<Real> ? 0.9 : 0.45) * cholesky_cost(m_);
    const double refinements = saving / (2 * (apply_ + R::streamed * m_ * m_ / 2));
    const bool pays = refinements >= fewest_refinement_steps && saving > 0.15 * top.cost;
    const bool fits = others + triangle_bytes(sizeof(Narrower<Real>)) <= memory;
    if (fits && forced != LinearMethod::matrix_free && (pays || plan.ladder.empty())) {
      add(LinearMethod::dense_single, refinements + 1, top.cost - saving);
      plan.bytes = std::max(plan.bytes, others + triangle_bytes(sizeof(Narrower<Real>)));
    }
    if (forced == LinearMethod::dense_single) return;
    const double above = plan.ladder.empty() ? 0 : plan.ladder.front().cost;
    const double gradients = (above - cones_.schur_diagonal) / (2 * apply_);
    const bool has_psd = !program_.cones.schur_cones().empty();
    if (plan.ladder.empty() || (has_psd && gradients >= fewest_gradient_steps)) {
      add(LinearMethod::matrix_free, gradients, cones_.schur_diagonal);
    }
  }

  /// The cost of forming and factoring on this rung, over that of one more direction.
  [[nodiscard]] double cost_in_directions(const Plan& plan, const Rung& rung) const {
    constexpr double refinements = 3;
    const double substitution = rung.solver == LinearMethod::sparse
                                    ? 2 * R::plain * plan.analysis.factor_nonzeros
                                    : R::streamed * m_ * m_;
    const double narrow = refinements * (substitution / 2 + apply_);
    return rung.cost / ((rung.solver == LinearMethod::dense_single ? narrow : substitution) +
                        apply_ + cones_.direction + cones_.step[primal] + cones_.step[dual]);
  }

  /// With PSD cones, a further corrector saves about a twelfth of the iterations, and each later
  /// one less. On an LP or QP the first saves a fifth, and each later one a quarter of the last.
  static int correctors_worth(double directions, bool linear) {
    constexpr double most = 6;
    if (linear)
      return static_cast<int>(std::clamp(1 + std::log2(directions / 1.25) / 2, 0.0, most));
    const double worth = std::min(directions / 4, most);
    return worth >= 2 ? static_cast<int>(worth) : 0;
  }

  void add_correctors(Plan& plan, double memory) const {
    const auto& cones = program_.cones.schur_cones();
    const bool linear = program_.is_linear();
    if (!linear && (cones.empty() || !std::ranges::all_of(cones, &SchurCone<Real>::corrects_again)))
      return;
    const double vectors = 3 * static_cast<double>(program_.coordinates()) + 2 * m_;
    const double bytes = linear ? bytes_of<Real>() * vectors : cones_.kept_bytes;
    if (plan.bytes + bytes > memory) return;
    for (Rung& rung : plan.ladder) {
      if (rung.solver == LinearMethod::matrix_free) continue;
      rung.correctors = correctors_worth(cost_in_directions(plan, rung), linear);
    }
    if (std::ranges::any_of(plan.ladder, &Rung::correctors)) plan.bytes += bytes;
  }

  const Program<Real>& program_;
  const TermRows<Real>& rows_;
  const ConeCosts& cones_;
  double m_;
  double apply_;  // one product with the Newton system, without its matrix
};

}  // namespace

std::string_view method_name(LinearMethod solver) {
  constexpr std::array<std::string_view, 4> names{"matrix-free CG", "mixed-precision Cholesky",
                                                  "dense Cholesky", "sparse LDL"};
  return names[static_cast<int>(solver)];
}

template <class Real>
Plan make_plan(const Program<Real>& program, const TermRows<Real>& rows, double memory,
               std::optional<LinearMethod> forced) {
  return Planner<Real>(program, rows).choose(memory, forced);
}

#define INSTANTIATE(Real)                                                      \
  template Plan make_plan(const Program<Real>&, const TermRows<Real>&, double, \
                          std::optional<LinearMethod>);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
