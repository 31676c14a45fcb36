// Each path of the walkers for sites of more than two states.
#include <gtest/gtest.h>

#include "support/instruction_sets.hpp"
#include "support/misfit.hpp"

namespace qdos::methods {
namespace {

model::Spec potts(int states, int dimension, int side) {
  model::Spec spec{.sides = std::vector(dimension, side)};
  spec.kind = model::Kind::potts;
  spec.states = states;
  return spec;
}

model::Spec blume_capel(double crystal_field) {
  model::Spec spec = potts(3, 2, 4);
  spec.kind = model::Kind::blume_capel;
  spec.crystal_field = crystal_field;
  return spec;
}

TEST(Species, ErrorsAreTrueWithLanesAndWithout) {
  for (const model::Spec& spec : {potts(6, 2, 3), blume_capel(1), potts(17, 1, 4)}) {
    const testing::Pulls pulls = testing::pulls(spec, {.name = Name::how, .target_error = 0.2}, 16,
                                                testing::enumerated(spec));
    EXPECT_NEAR(pulls.ln_omega, 1, 0.35) << spec.states << " " << spec.crystal_field;
    EXPECT_NEAR(pulls.abs_m, 1, 0.35) << spec.states << " " << spec.crystal_field;
  }
}

TEST(Species, InstructionSetsAndStopsChangeNoBit) {
  for (const model::Spec& spec : {potts(7, 2, 4), blume_capel(1.5)}) {
    const auto ln_omega = [&](bool interrupt) {
      const Result result =
          testing::solve(spec, {.name = Name::how, .target_error = 0.5}, interrupt);
      std::vector<double> values;
      values.reserve(result.table.levels.size());
      for (const levels::Level& level : result.table.levels) values.push_back(level.ln_omega);
      return values;
    };
    const std::vector<double> interrupted = ln_omega(true);
    testing::for_each_instruction_set([&] { EXPECT_EQ(ln_omega(false), interrupted); });
  }
}

}  // namespace
}  // namespace qdos::methods
