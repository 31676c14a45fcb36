#include "model/spin_state.hpp"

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
  const std::vector<double> given = fields_of(spec);
  for (int site = 0; site < model.spins(); ++site) {
    fields[site] = model.field(site);
    ASSERT_NEAR(model.to_real(fields[site]), given[site], 1 / model.unit());
    energy += model.to_real(fields[site]) * (1 - state.spins()[site]);
  }
  for (const model::Bond& bond : bonds_of(spec)) {
    const model::Energy coupling = model.coupling(bond.i, bond.j);
    ASSERT_NEAR(model.to_real(coupling), bond.coupling, 1.0001 / model.unit());
    fields[bond.i] += coupling * state.spins()[bond.j];
    fields[bond.j] += coupling * state.spins()[bond.i];
    energy += model.to_real(coupling) * (1 - state.spins()[bond.i] * state.spins()[bond.j]);
  }
  EXPECT_TRUE(std::ranges::equal(state.local_fields(), fields));
  EXPECT_NEAR(model.to_real(state.energy()), energy, 1e-9 * (1 + std::abs(energy)));

  for (int turn = 0; turn < 2; ++turn) {
    const model::SpinState restored(model, state.pack());
    EXPECT_EQ(restored.local_fields(), state.local_fields());
    EXPECT_EQ(restored.energy(), state.energy());
    EXPECT_EQ(restored.magnetization(), state.magnetization());
    for (int site = 0; site < model.spins(); ++site) state.flip(site);
  }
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

TEST(SpinState, SoTheyDoWithFieldsOpenAxesAndUnequalSides) {
  model::Spec graph = with_strength(in_field(random_graph(20, 20, true, 4), 0.25), -3);
  graph.site_fields = {{0, -0.25}, {7, 40}};
  const model::Spec power = long_range(1, 3, 1.3);
  for_each_instruction_set([&] {
    for (const model::Spec& spec :
         {graph, shaped(power, {2}, {0}), in_field(shaped(power, {41}, {0}), -0.3),
          in_field(power, 1e3), in_field(power, 1e12), with_all_images(long_range(1, 30, 1.01)),
          with_kac(shaped(power, {9, 4})), with_strength(shaped(power, {4, 9}, {0}), -2),
          shaped(power, {5, 2}, {1}), shaped(power, {1, 19}, {0, 1}),
          in_field(shaped(power, {3, 4, 5}, {2}), 1e-6), shaped(power, {5, 3, 4}, {0, 1}),
          shaped(power, {2, 1, 7}, {0, 1, 2}),
          in_field(shaped(short_range(1, 3), {5, 2}, {1}), 0.37),
          with_kac(shaped(short_range(1, 3), {3, 4, 2}, {0, 2}))}) {
      expect_definition_after_random_flips(spec);
    }
  });
}

// The transform's rounding errors grow with the size, and are largest for a uniform state.
TEST(SpinState, AssignedSpinsGiveTheExactFieldsOfLargeLattices) {
  const model::Spec power = long_range(1, 3, 2.5);
  for (const model::Spec& spec :
       {long_range(1, 16, 0), long_range(1, 4096, 6), long_range(1, 100'000, 0.8),
        in_field(shaped(power, {1024}, {0}), -2), long_range(2, 32, 3), long_range(3, 16, 1),
        shaped(power, {16, 8}, {0}), shaped(power, {16, 8}, {1}), long_range(3, 10, 40)}) {
    const model::Model model(spec);
    model::SpinState flipped(model);
    model::SpinState assigned = flipped;
    task::Random random(1, {});
    for (int round = 0; round < 3; ++round) {
      for_each_instruction_set([&] {
        assigned.assign(flipped.spins());
        EXPECT_EQ(assigned.local_fields(), flipped.local_fields());
        EXPECT_EQ(assigned.energy(), flipped.energy());
        EXPECT_EQ(assigned.magnetization(), flipped.magnetization());
      });
      for (int flip = 0; flip < 2000; ++flip) flipped.flip(random.below(model.spins()));
    }
  }
}

void expect_run_as_single_flips(const model::Model& model, int first, int length,
                                bool alternating) {
  model::SpinState together(model);
  if (length < model.spins()) together.flip((first + length) % model.spins());
  for (int k = 1; alternating && k < length; k += 2) together.flip((first + k) % model.spins());
  model::SpinState singly = together;
  for (int turn = 0; turn < 2; ++turn) {
    const model::Energy promised = together.energy() + together.run_change(first, length);
    together.flip_run(first, length);
    for (int k = 0; k < length; ++k) singly.flip((first + k) % model.spins());
    EXPECT_EQ(promised, singly.energy());
    EXPECT_EQ(together.energy(), singly.energy());
    EXPECT_EQ(together.spins(), singly.spins());
    EXPECT_EQ(together.local_fields(), singly.local_fields());
    EXPECT_EQ(together.magnetization(), singly.magnetization());
  }
}

TEST(SpinState, ARunFlipsAsItsSpinsWouldOneByOne) {
  const model::Spec ring = long_range(1, 45, 1.5);
  const model::Spec open = shaped(ring, {45}, {0});
  for_each_instruction_set([&] {
    for (const model::Spec& spec :
         {ring, in_field(ring, -0.7), open, in_field(with_strength(open, -1), 2)}) {
      const model::Model model(spec);
      for (const auto& [first, length] :
           {std::pair(0, 1), {3, 20}, {40, 5}, {40, 12}, {44, 44}, {0, 45}}) {
        if (!spec.wraps(0) && first + length > 45) continue;
        for (const bool alternating : {false, true}) {
          expect_run_as_single_flips(model, first, length, alternating);
        }
      }
    }
  });
}

}  // namespace
}  // namespace qdos::testing
