// Every linear solver's direction must satisfy the Newton equations as the textbook writes them.
#include "engine/interior_point/kkt/newton.hpp"

#include <gtest/gtest.h>

#include "linalg/flat.hpp"
#include "support/random_form.hpp"

namespace symcone::test {
namespace {

using enum ConeKind;

struct Case {
  std::vector<ConeBlock<double>> cones;
  Index variables;
  Shape shape;
  bool quadratic;
};

class Directions {
 public:
  Directions(const Case& c, Direction direction, LinearMethod solver)
      : direction_(direction),
        source_(c.cones, c.variables, c.shape, c.quadratic, 11),
        form_(source_.form),
        point_(source_.interior_point()),
        program_(lay_out(form_, direction)),
        rows_(program_),
        plan_(make_plan(program_, rows_, 1e12, solver)),
        weights_{Vec(program_.coordinates(), 1), Vec(c.variables, 1)},
        newton_(program_, rows_, plan_, weights_, watch_),
        at_(c.variables, program_.coordinates()),
        residuals_{program_.b, program_.c} {
    program_.load(&point_, {0, 0}, at_);
    EXPECT_EQ(program_.cones.try_steps(at_, at_, {0, 0}), (Sides<bool>{true, true}));
    for_column_dots(program_.a_rows, at_.x.data(),
                    [&](Index i, double sum) { residuals_.primal[i] += sum - at_.s[i]; });
    for_column_dots(program_.p, at_.x.data(), [&](Index j, double v) { residuals_.dual[j] += v; });
    for_column_dots(program_.a, at_.y.data(), [&](Index j, double v) { residuals_.dual[j] -= v; });
    EXPECT_TRUE(newton_.prepare(at_));
    EXPECT_EQ(newton_.solver(), solver);
  }

  void check() {
    Vectors<double> predictor = at_;
    Vectors<double> step = at_;
    newton_.solve({0}, at_, residuals_, {1e-11, 1e-11}, true, predictor);
    const Point<double> first = whole(predictor);
    expect_newton_equations(first, 0, nullptr);
    EXPECT_LE(newton_.solve({0.4, &predictor}, at_, residuals_, {1e-9, 1e-9}, false, step), 1);
    const Point<double> second = whole(step);
    expect_newton_equations(second, 0.4, &first);

    Vectors<double> further = at_;
    program_.cones.for_each_schur(&SchurCone<double>::keep_direction);
    EXPECT_LE(newton_.solve({0.1, &step}, at_, residuals_, {1e-9, 1e-9}, false, further), 1);
    expect_newton_equations(whole(further), 0.1, &second);
    program_.cones.for_each_schur(&SchurCone<double>::restore_direction);
    expect_newton_equations(whole(step), 0.4, &first);
  }

  [[nodiscard]] const Plan& plan() const { return plan_; }

 private:
  /// The direction in the problem's own rows, with what the cones keep to themselves.
  Point<double> whole(const Vectors<double>& step) {
    Vectors<double> moved = at_;
    axpy(1.0, step.x, moved.x);
    axpy(1.0, step.s, moved.s);
    axpy(1.0, step.y, moved.y);
    for (auto* cone : program_.cones.schur_cones()) cone->take_step(1, moved);
    const Point<double> after = program_.store(moved);
    for (auto* cone : program_.cones.schur_cones()) cone->take_step(-1, moved);
    return {sum(after.x, -1, point_.x), sum(after.s, -1, point_.s), sum(after.y, -1, point_.y)};
  }

  void expect_newton_equations(const Point<double>& d, double mu, const Point<double>* predictor) {
    const Vec x = sum(point_.x, 1, d.x);
    const Vec slack = sum(multiply(form_, x), 1, constant(form_));
    const Vec gradient = sum(multiply_quadratic(form_, x), 1, form_.c);
    EXPECT_LT(largest(sum(slack, -1, sum(point_.s, 1, d.s))), 1e-7);
    EXPECT_LT(largest(sum(gradient, -1, multiply_adjoint(form_, sum(point_.y, 1, d.y)))), 1e-7);

    // With s̃ = W⁻¹s and ỹ = Wy:  s̃ ∘ dỹ + ỹ ∘ ds̃ = (μ + w) e − s̃ ∘ ỹ − ds̃ₚ ∘ dỹₚ.
    for_each_cone(form_.cones, [&](const ConeBlock<double>& cone, Index first) {
      const auto own = [&](const Vec& v) { return part(v, cone, first); };
      if (cone.kind == zero) {
        EXPECT_EQ(largest(own(d.s)), 0);
        return;
      }
      const Algebra a(cone);
      const bool hkm = direction_ == Direction::hkm && a.is_matrix();
      const Vec w = hkm ? own(point_.s) : a.nt_point(own(point_.s), own(point_.y));
      const auto pair = [&](const Vec& s, const Vec& y) {
        return a.product(a.quadratic(a.power(w, -0.5), own(s)),
                         a.quadratic(a.power(w, 0.5), own(y)));
      };
      Vec left = sum(sum(pair(point_.s, d.y), 1, pair(d.s, point_.y)), 1, pair(point_.s, point_.y));
      if (predictor != nullptr) left = sum(left, 1, pair(predictor->s, predictor->y));
      EXPECT_LT(largest(sum(left, -mu - cone.weight, a.identity())), 1e-6);
    });
  }

  Direction direction_;
  RandomForm source_;
  const ConicForm<double>& form_;
  Point<double> point_;
  Program<double> program_;
  TermRows<double> rows_;
  Plan plan_;
  ResidualWeights weights_;
  Watch watch_;
  NewtonSystem<double> newton_;
  Vectors<double> at_;
  Residuals<double> residuals_;
};

void check_all(const Case& c, std::initializer_list<LinearMethod> solvers) {
  for (const Direction direction : {Direction::hkm, Direction::nt}) {
    for (const LinearMethod solver : solvers) {
      SCOPED_TRACE(method_name(solver));
      Directions(c, direction, solver).check();
    }
  }
}

constexpr auto direct = {LinearMethod::dense, LinearMethod::sparse};
constexpr auto ladder = {LinearMethod::matrix_free, LinearMethod::dense_single, LinearMethod::dense,
                         LinearMethod::sparse};

TEST(Newton, MixedConesWithEqualitiesAndAQuadraticTerm) {
  const std::vector<ConeBlock<double>> cones{
      {psd, 5},          {zero, 3},         {nonnegative, 6},   {second_order, 3},
      {second_order, 8}, {second_order, 3}, {hermitian_psd, 4}, {second_order, 8}};
  check_all({cones, 14, Shape::dense, true}, direct);
  check_all({cones, 35, Shape::sparse, false}, direct);
}

TEST(Newton, LogDetWeights) {
  check_all({{{psd, 6, 0.5}, {nonnegative, 4, 2}, {nonnegative, 3}}, 9, Shape::dense, false},
            ladder);
}

TEST(Newton, EveryRungOnStructuredBlocks) {
  check_all({{{psd, 75}, {nonnegative, 9}}, 70, Shape::sparse, false}, ladder);
  check_all({{{psd, 30}, {psd, 26}}, 20, Shape::spike_in_a, false}, ladder);
  check_all({{{psd, 30}}, 20, Shape::spike_in_b, false}, ladder);
  check_all({{{hermitian_psd, 35}}, 20, Shape::sparse, false}, ladder);
}

TEST(Newton, DenseRowsAndLargeConesStayInTheBorder) {
  const Case c{{{second_order, 900}, {nonnegative, 2}}, 600, Shape::sparse, true};
  Directions directions(c, Direction::nt, LinearMethod::sparse);
  EXPECT_EQ(directions.plan().border.size(), 4);
  directions.check();
}

TEST(Plan, StaysMatrixFreeWhereTheMatrixDoesNotFit) {
  const auto program =
      lay_out(RandomForm({{psd, 100}}, 3000, Shape::sparse, false, 1).form, Direction::hkm);
  const TermRows<double> rows(program);
  const Plan roomy = make_plan(program, rows, 1e12);
  EXPECT_EQ(roomy.ladder.size(), 3);
  EXPECT_EQ(roomy.ladder.front().correctors, 0);
  EXPECT_GT(roomy.ladder.back().correctors, 0);
  const Plan plain = make_plan(program, rows, roomy.bytes - 1);
  EXPECT_EQ(plain.ladder.back().correctors, 0);
  EXPECT_EQ(make_plan(program, rows, plain.bytes - 1).ladder.back().solver,
            LinearMethod::dense_single);
  const Plan tight = make_plan(program, rows, 1e7);
  EXPECT_EQ(tight.ladder.back().solver, LinearMethod::matrix_free);
  EXPECT_LE(tight.bytes, 1e7);
}

}  // namespace
}  // namespace symcone::test
