#include "qdos/model/spin_state.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "support/instruction_sets.hpp"
#include "support/models.hpp"

namespace qdos::testing {
namespace {

void expect_definition_after_random_flips(const model::Spec& spec) {
  const model::Model model(spec);
  model::SpinState state(model);
  task::Random random(1, {});
  for (int flip = 0; flip < 301; ++flip) state.flip(random.below(model.spins()));

  std::vector<model::Energy> fields(model.spins());
  double energy = 0;
  for (const model::Bond& bond : bonds_of(spec)) {
    const model::Energy coupling = model.coupling(bond.i, bond.j);
    ASSERT_NEAR(model.to_real(coupling), bond.coupling, 1 / model.unit());
    fields[bond.i] += coupling * state.spins()[bond.j];
    fields[bond.j] += coupling * state.spins()[bond.i];
    energy += model.to_real(coupling) * (1 - state.spins()[bond.i] * state.spins()[bond.j]);
  }
  EXPECT_TRUE(std::ranges::equal(state.local_fields(), fields));
  EXPECT_NEAR(model.to_real(state.energy()), energy, 1e-9);

  const model::SpinState restored(model, state.pack());
  EXPECT_EQ(restored.local_fields(), state.local_fields());
  EXPECT_EQ(restored.energy(), state.energy());
  EXPECT_EQ(restored.magnetization(), state.magnetization());
}

TEST(SpinState, FieldsAndEnergyFollowTheDefinitionOnEveryVectorPath) {
  for_each_instruction_set([] {
    for (const model::Spec& spec :
         {long_range(1, 3, 9.0), long_range(1, 77, 0.8), long_range(2, 7, 1.6),
          long_range(3, 5, 2.0), short_range(1, 3), short_range(2, 5), short_range(3, 4),
          random_graph(30, 40, true, 3), edge_list(3, {{0, 1, 1.0}, {1, 2, 1e-4}})}) {
      expect_definition_after_random_flips(spec);
    }
  });
}

TEST(SpinState, ARunFlipsAsItsSpinsWouldOneByOne) {
  for_each_instruction_set([] {
    const model::Model model(long_range(1, 45, 1.5));
    for (const auto& [first, length] : {std::pair(0, 1), {3, 20}, {40, 12}, {44, 44}, {0, 45}}) {
      model::SpinState together(model);
      if (length < 45) together.flip((first + length) % 45);
      model::SpinState singly = together;
      for (int turn = 0; turn < 2; ++turn) {
        const model::Energy promised = together.energy() + together.run_change(first, length);
        together.flip_run(first, length);
        for (int k = 0; k < length; ++k) singly.flip((first + k) % 45);
        EXPECT_EQ(promised, singly.energy());
        EXPECT_EQ(together.energy(), singly.energy());
        EXPECT_EQ(together.spins(), singly.spins());
        EXPECT_EQ(together.local_fields(), singly.local_fields());
        EXPECT_EQ(together.magnetization(), singly.magnetization());
      }
    }
  });
}

}  // namespace
}  // namespace qdos::testing
