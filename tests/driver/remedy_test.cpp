// Each row of the table of remedies: what calls for it, and what it changes.
#include "driver/remedy.hpp"

#include <gtest/gtest.h>

#include "base/precision.hpp"

namespace symcone {
namespace {

class Remedies : public testing::Test {
 protected:
  void SetUp() override {
    if (most_precision_bits < quad_double_bits) GTEST_SKIP() << "needs MPFR";
  }

  [[nodiscard]] std::optional<Remedy> next() const {
    std::vector<AttemptRecord> history = earlier;
    history.push_back(last);
    return next_remedy(history, policy);
  }

  /// The approach of the next remedy, which must be of this kind.
  [[nodiscard]] Approach expect(RemedyKind kind) const {
    const std::optional<Remedy> remedy = next();
    EXPECT_TRUE(remedy && remedy->kind == kind) << (remedy ? remedy->note : "no remedy");
    return remedy ? remedy->approach : Approach{};
  }

  Policy policy;
  std::vector<AttemptRecord> earlier;
  /// A cheap attempt that rounding stopped at five digits.
  AttemptRecord last{.iteration_work = 1e4,
                     .ending = Ending::inaccurate,
                     .iterations = 20,
                     .has_iterate = true,
                     .best_error = -5};
};

TEST_F(Remedies, ADoubtfulRayIsConfirmedAloneAndThenInMoreDigits) {
  last.has_ray = primal;
  const Approach alone = expect(RemedyKind::confirm_ray);
  EXPECT_EQ(alone.ray_for, primal);
  EXPECT_EQ(alone.bits, double_bits);
  earlier.push_back(last);
  last.approach = alone;
  EXPECT_EQ(expect(RemedyKind::confirm_ray).bits, double_double_bits);
  last.iteration_work = 1e12;
  EXPECT_FALSE(next());
}

TEST_F(Remedies, LooseRowsComeBackAGroupAtATime) {
  last.held_back_rows = true;
  EXPECT_EQ(expect(RemedyKind::restore_loose_rows).restored_groups, 1);
}

TEST_F(Remedies, AnotherEngineHandsOverItsPointOnlyIfThatIsNear) {
  last.engine = EngineKind::splitting;
  EXPECT_EQ(expect(RemedyKind::interior_point).engine, EngineKind::interior_point);
  EXPECT_EQ(expect(RemedyKind::interior_point).start, StartFrom::best);
  last.best_error = -1;
  EXPECT_EQ(expect(RemedyKind::interior_point).start, StartFrom::data);
  policy.log_tolerance = -30;
  last.best_error = -8;
  EXPECT_EQ(expect(RemedyKind::interior_point).start, StartFrom::best);
}

TEST_F(Remedies, AGivenPointIsGivenUp) {
  last.approach.start = StartFrom::given;
  last.approach.presolve = false;
  EXPECT_TRUE(expect(RemedyKind::cold_start).presolve);
  EXPECT_EQ(expect(RemedyKind::cold_start).start, StartFrom::data);
}

TEST_F(Remedies, ConversionIsGivenUp) {
  last.converted = true;
  EXPECT_FALSE(expect(RemedyKind::no_conversion).conversion);
}

TEST_F(Remedies, AFailedUndoOfAFaceGetsMoreDigitsOnlyIfThatIsCheap) {
  last.reduced_a_face = last.undo_failed = true;
  last.reduced_answer = ReducedAnswer{1.0};
  EXPECT_EQ(expect(RemedyKind::wider_undo).bits, double_double_bits);
  last.iteration_work = 1e10;
  EXPECT_FALSE(expect(RemedyKind::no_facial_reduction).facial_reduction);
}

TEST_F(Remedies, ARayIsSoughtOnceInEachPrecision) {
  last.rejected_ray[dual] = true;
  const Approach seeking = expect(RemedyKind::seek_ray);
  EXPECT_EQ(seeking.ray_for, dual);
  EXPECT_EQ(seeking.formulation, Formulation::embedding);
  earlier.push_back(last);
  last.approach = seeking;
  EXPECT_FALSE(expect(RemedyKind::higher_precision).ray_for);
}

TEST_F(Remedies, AStallChangesTheFormulationUnlessTheCallerChoseIt) {
  last.ending = Ending::stalled;
  EXPECT_EQ(expect(RemedyKind::other_formulation).formulation, Formulation::embedding);
  policy.automatic_formulation = false;
  EXPECT_EQ(expect(RemedyKind::higher_precision).bits, double_double_bits);
}

TEST_F(Remedies, PresolveIsGivenUpIfItsUndoFailedAndMoreDigitsAreNotToBeHad) {
  last.presolved = last.undo_failed = true;
  EXPECT_TRUE(expect(RemedyKind::higher_precision).presolve);
  policy.bits = double_bits;
  policy.automatic_formulation = false;
  EXPECT_FALSE(expect(RemedyKind::no_presolve).presolve);
}

TEST_F(Remedies, PresolveIsGivenUpOnceAndInTheFirstPrecision) {
  policy.automatic_formulation = false;
  policy.memory = -1;  // so no higher precision fits
  last.presolved = true;
  earlier = {last};
  last.approach.bits = double_double_bits;
  EXPECT_FALSE(next());
  earlier.front().offered_error = -6;
  const Approach without = expect(RemedyKind::no_presolve);
  EXPECT_EQ(without.bits, double_bits);
  earlier.push_back(last);
  last.approach = without;
  EXPECT_FALSE(next());
}

TEST_F(Remedies, AHigherPrecisionGoesOnFromTheIterateIfItIsAffordable) {
  EXPECT_EQ(expect(RemedyKind::higher_precision).start, StartFrom::iterate);
  policy.automatic_formulation = false;
  last.iteration_work = 1e13;
  last.iterations = 10;
  EXPECT_FALSE(next());
  policy.stated_tolerance = true;
  EXPECT_EQ(expect(RemedyKind::higher_precision).bits, double_double_bits);
  policy.bits = double_bits;
  EXPECT_FALSE(next());
}

TEST_F(Remedies, TheOtherFormulationGetsOneTryBeforeStillMoreDigits) {
  earlier = {last};
  last.approach.bits = double_double_bits;
  last.best_error = -6.5;
  const Approach retry = expect(RemedyKind::other_formulation);
  EXPECT_EQ(retry.bits, double_bits);

  earlier.push_back(last);
  last.approach = retry;
  last.formulation = Formulation::embedding;
  const Approach after = expect(RemedyKind::higher_precision);
  EXPECT_EQ(after.bits, quad_double_bits);
  EXPECT_EQ(after.formulation, Formulation::automatic);
  EXPECT_EQ(after.start, StartFrom::data);

  policy.memory = -1;  // so no higher precision fits
  EXPECT_FALSE(next());
}

}  // namespace
}  // namespace symcone
