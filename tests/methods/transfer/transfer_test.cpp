#include <gtest/gtest.h>

#include <cmath>
#include <map>
#include <numbers>

#include "graphs.hpp"
#include "methods/transfer/lowest_state.hpp"
#include "methods/transfer/passes.hpp"
#include "qdos/thermo/curve.hpp"
#include "support/instruction_sets.hpp"
#include "support/joint_reference.hpp"
#include "support/refusal.hpp"
#include "support/solve.hpp"

namespace qdos::methods {
namespace {

using testing::edge_list;
using testing::in_field;
using testing::renumbered;
using testing::shaped;
using testing::short_range;

constexpr std::array all_kept{Magnetization::none, Magnetization::moments, Magnetization::full};

Settings keeping(Magnetization kept) { return {.name = Name::transfer, .magnetization = kept}; }

levels::LevelTable summed(const model::Spec& spec, Magnetization kept) {
  return testing::solve(spec, keeping(kept)).table;
}

/// A level for each energy.
std::vector<levels::Level> lines_of(const levels::LevelTable& table) {
  std::vector<levels::Level> lines;
  for (const levels::Level& level : table.levels) {
    if (level.parts.empty()) lines.push_back(level);
    for (const levels::Part& part : level.parts) {
      levels::Level& line = lines.emplace_back();
      line.energy = part.energy;
      line.ln_omega = level.ln_omega + std::log(part.share);
      if (level.abs_m) line.abs_m = part.abs_m;
      if (level.moments) line.moments = part.moments;
    }
  }
  return lines;
}

/// In all that `kept` promises.
void expect_alike(const std::vector<levels::Level>& found, const std::vector<levels::Level>& right,
                  Magnetization kept) {
  const auto expect_near = [](double value, double expected) {
    EXPECT_NEAR(value, expected, 1e-12 * std::max(1.0, std::abs(expected)));
  };
  ASSERT_EQ(found.size(), right.size());
  for (std::size_t k = 0; k < found.size(); ++k) {
    expect_near(found[k].energy, right[k].energy);
    EXPECT_NEAR(found[k].ln_omega, right[k].ln_omega, 1e-11);
    if (kept == Magnetization::full) expect_near(found[k].abs_m.value(), right[k].abs_m.value());
    for (std::size_t m = 0; kept != Magnetization::none && m < levels::moment_count; ++m) {
      expect_near(found[k].moments.value()[m], right[k].moments.value()[m]);
    }
  }
}

TEST(Transfer, MatchesTheReferenceGlassesInAnyNumbering) {
  for (const int length : {12, 24}) {
    std::vector<levels::Level> right;
    for (const testing::Row& row :
         testing::read_reference("dos_glass_12x" + std::to_string(length))) {
      right.push_back(
          {.energy = std::stod(row.at("energy")), .ln_omega = std::stod(row.at("ln_omega"))});
    }
    const levels::LevelTable table =
        summed(renumbered(testing::reference_glass(length), 1), Magnetization::none);
    expect_alike(table.levels, right, Magnetization::none);
    EXPECT_FALSE(table.levels.front().abs_m || table.levels.front().moments ||
                 table.levels.front().count);
    EXPECT_TRUE(table.ground.value().proven);
    EXPECT_EQ(table.ground->energy, right.front().energy);
    EXPECT_NEAR(table.ground->ln_degeneracy, right.front().ln_omega, 1e-11);
  }
}

// In the last field, which is no simple fraction, each pair of E and M is a line of its own.
TEST(Transfer, MatchesTheJointTables) {
  for (const auto& [name, lattice] :
       {std::pair{"joint_periodic_6x6", short_range(2, 6)},
        std::pair{"joint_open_10x10", shaped(short_range(2, 10), {10, 10}, {0, 1})}}) {
    for (const double field : {0.0, -0.5, 0x1p-20}) {
      const auto right = testing::table_of(testing::joint_reference(name, field)).levels;
      const Magnetization kept = field == -0.5 ? Magnetization::moments : Magnetization::full;
      const model::Spec spec = field == 0 ? lattice : renumbered(in_field(lattice, field), 2);
      expect_alike(lines_of(summed(spec, kept)), right, kept);
    }
  }
}

/// From a few stray bonds to a complete graph, with couplings of either sign up to `largest`.
model::Spec draw_model(std::uint64_t seed, int largest) {
  task::Random random(seed, {});
  const int spins = 2 + random.below(15);
  const double density = std::pow(random.uniform(), 2);
  const auto value = [&] {
    return (1 + random.below(largest)) * (random.below(2) == 0 ? 1.0 : -1.0);
  };
  std::vector<model::Bond> bonds{{0, 1, value()}};
  for (int i = 2; i < spins; ++i) {
    for (int j = 0; j < i; ++j) {
      if (random.uniform() < density) bonds.push_back({i, j, value()});
    }
  }
  model::Spec spec = edge_list(spins, bonds);
  const int fields = random.below(4);
  if (fields == 1) spec.field = value();
  for (int site = 0; fields > 1 && site < spins; ++site) {
    if (random.below(2) == 0) spec.site_fields.push_back({site, value()});
  }
  return spec;
}

void expect_as_enumerated(const model::Spec& spec) {
  const levels::LevelTable right = testing::enumerated(spec);
  for (const Magnetization kept : all_kept) {
    const levels::LevelTable table = summed(spec, kept);
    expect_alike(table.levels, right.levels, kept);
    for (std::size_t k = 0; k < std::min(table.levels.size(), right.levels.size()); ++k) {
      EXPECT_EQ(table.levels[k].bin, right.levels[k].bin);
      EXPECT_EQ(table.levels[k].count, right.levels[k].count);
    }
    EXPECT_TRUE(table.ground.value().proven);
    EXPECT_EQ(table.ground->energy, right.ground->energy);
    EXPECT_NEAR(table.ground->ln_degeneracy, right.ground->ln_degeneracy, 1e-12);
  }
}

TEST(Transfer, EqualsEnumerationOnRandomGraphsInEveryConvention) {
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    SCOPED_TRACE(seed);
    model::Spec spec = draw_model(seed, seed % 7 == 0 ? 40 : 1 + static_cast<int>(seed % 3));
    spec.convention = static_cast<model::Convention>(seed % 5);
    if (spec.convention == model::Convention::max_cut) {
      spec.field = 0;
      spec.site_fields.clear();
    }
    if (seed % 4 == 0) spec.strength = -0.5;
    expect_as_enumerated(spec);
  }
}

TEST(Transfer, EqualsEnumerationOnLattices) {
  using testing::with_strength;
  expect_as_enumerated(with_strength(short_range(2, 5), -1));
  expect_as_enumerated(in_field(with_strength(short_range(2, 4), -0.3), 0.7));
  expect_as_enumerated(in_field(shaped(short_range(3, 3), {3, 2, 3}, {1}), std::numbers::pi));
  expect_as_enumerated(testing::with_kac(shaped(short_range(2, 3), {1, 2}, {0, 1})));
}

TEST(Transfer, FewSpinsWithWidelySpreadCouplingsAreCheap) {
  model::Spec fielded =
      edge_list(5, {{0, 1, -4001}, {1, 2, 300}, {2, 0, 7}, {2, 3, -1}, {3, 4, 2500}});
  fielded.site_fields = {{1, -777}, {4, 20}};
  for (const model::Spec& spec : {edge_list(3, {{0, 1, 99'999}, {1, 2, -1}}), fielded}) {
    ASSERT_LT(make_method(spec, keeping(Magnetization::full))->plan().cost, 0.5);
    for (const Magnetization kept : all_kept) {
      expect_alike(lines_of(summed(spec, kept)), lines_of(testing::enumerated(spec)), kept);
    }
  }
}

// The choice follows estimates of cost, which may differ from those of the run's first job.
TEST(Transfer, GoesOnWithWhatItsTasksKeepOfM) {
  const model::Spec spec = testing::random_graph(20, 12, false, 1);
  const auto later = make_method(spec, keeping(Magnetization::none));
  std::vector<task::Bytes> results;
  for (const task::Task& task : make_method(spec, keeping(Magnetization::full))->deal()) {
    const auto worker = later->open(task.state);
    while (worker->advance()) continue;
    results.push_back(worker->save());
  }
  later->collect(results);
  expect_alike(later->result().value().table.levels, testing::enumerated(spec).levels,
               Magnetization::full);
}

// Ω passes the range of a double near N = 1024.
TEST(Transfer, MatchesTheClosedFormsOfLongChainsAndOfTheSquareLattice) {
  for (const auto& [spec, kept] : {std::pair{short_range(1, 1100), Magnetization::moments},
                                   std::pair{short_range(1, 64), Magnetization::full},
                                   std::pair{short_range(2, 7), Magnetization::none}}) {
    expect_alike(summed(spec, kept).levels,
                 testing::solve(spec, {.name = Name::exact}).table.levels, kept);
  }
}

TEST(Transfer, CountsSixtyFourSpinsWithoutOverflow) {
  const levels::LevelTable table = summed(edge_list(64, {{0, 63, 1}}), Magnetization::full);
  ASSERT_EQ(table.levels.size(), 2);
  for (const levels::Level& level : table.levels) EXPECT_EQ(level.count, std::uint64_t{1} << 63);
}

task::Bytes final_ledger(const model::Spec& spec, Magnetization kept, bool interrupt) {
  const auto method = make_method(spec, keeping(kept));
  testing::run_serially(*method, interrupt);
  return method->save();
}

TEST(Transfer, GivesTheSameBitsOnEveryInstructionSet) {
  const model::Spec spec = testing::random_graph(36, 20, false, 3);
  for (const Magnetization kept : all_kept) {
    const task::Bytes first = final_ledger(spec, kept, false);
    testing::for_each_instruction_set([&] { EXPECT_EQ(final_ledger(spec, kept, false), first); });
  }
}

// Wide enough that a sweep takes several pieces.
TEST(Transfer, GoesOnFromTheMiddleOfASweep) {
  const model::Spec spec = testing::with_strength(shaped(short_range(2, 3), {13, 64}, {1}), -1);
  const auto method = make_method(spec, keeping(Magnetization::moments));
  const std::vector<task::Task> tasks = method->deal();
  for (const task::Task& task : {tasks.front(), tasks.back()}) {
    auto worker = method->open(task.state);
    while (worker->advance()) continue;
    const task::Bytes unbroken = worker->save();
    std::vector<std::size_t> sizes;
    for (worker = method->open(task.state); worker->advance();
         worker = method->open(worker->save())) {
      sizes.push_back(worker->save().size());
    }
    EXPECT_EQ(worker->save(), unbroken);
    ASSERT_GT(sizes.size(), 1);
    // A pass leaves its array out of the first checkpoint.
    EXPECT_EQ(sizes[0] == task.state.size(), task.state == tasks.back().state);
    EXPECT_GT(sizes[1], 1000);
  }
}

TEST(Transfer, FailsOnAWrongSumOrGroundState) {
  const auto method =
      make_method(testing::random_graph(20, 12, false, 1), keeping(Magnetization::moments));
  std::vector<task::Bytes> results;
  for (const task::Task& task : method->deal()) {
    const auto worker = method->open(task.state);
    while (worker->advance()) continue;
    results.push_back(worker->save());
  }
  for (const std::size_t term : {0, 4}) {
    auto passes = task::unpack<transfer::Passes>(results.at(1));
    passes.sums.at(term).values[1] ^= 1;
    std::vector<task::Bytes> spoilt = results;
    spoilt[1] = task::pack(passes);
    EXPECT_THROW(method->collect(spoilt), std::runtime_error);
  }
  std::vector<task::Bytes> spoilt = results;
  spoilt.front() = task::pack(transfer::Search{.state = {0}});
  EXPECT_THROW(method->collect(spoilt), std::runtime_error);
  EXPECT_NO_THROW(method->collect(results));
}

TEST(Transfer, KeepsAsMuchOfMAsIsCheap) {
  const auto plan_of = [](int side) {
    return make_method(shaped(short_range(2, 3), {side, side}, {0, 1}), {.name = Name::transfer})
        ->plan();
  };
  EXPECT_TRUE(plan_of(8).notes.empty());
  EXPECT_EQ(plan_of(16).notes.at(0), "The table will have the moments of M, but no |M|.");
  const Plan widest = plan_of(28);
  EXPECT_EQ(widest.notes.at(0), "The table will have no |M|, and no moments of M.");
  EXPECT_EQ(widest.width, 28);
  EXPECT_EQ(widest.worker_bytes >> 20, 4096);
}

TEST(Transfer, RefusesWhatItCannotSum) {
  const Settings usual{.name = Name::transfer};
  const model::Spec widest = shaped(short_range(2, 3), {28, 28}, {0, 1});
  EXPECT_REFUSED(make_method(shaped(widest, {29, 29}), usual),
                 "model.size: this model is too wide");
  EXPECT_REFUSED(make_method(in_field(widest, 1), usual), "at most 27 of them");
  EXPECT_REFUSED(
      make_method(widest, keeping(Magnetization::moments)),
      "method.magnetization: for this model, that would need more than 4 GiB on a rank;");
  EXPECT_REFUSED(make_method(short_range(1, 2000), keeping(Magnetization::full)),
                 "method.magnetization: for this model, that would need more counts than the root");
  EXPECT_REFUSED(
      make_method(testing::with_strength(shaped(short_range(2, 3), {27, 100}, {1}), -1), usual),
      "model.shape: this model is too long");
  EXPECT_REFUSED(make_method(testing::random_graph(20, 5, true, 1), usual),
                 "model.couplings: transfer needs couplings and fields that are whole multiples");
  EXPECT_REFUSED(make_method(in_field(edge_list(3, {{0, 1, 1e6}, {1, 2, 1}}), 0.1), usual),
                 "these come to 1000001 multiples of 1;");
  EXPECT_REFUSED(make_method(edge_list(1000, {{0, 1, 900'000}, {1, 2, 1}}), usual),
                 "model.couplings: 1000 spins with up to 900002 levels are more than");
  EXPECT_REFUSED(make_method(in_field(short_range(1, 1000), 1e-5), usual),
                 "model.field: this field splits the 501 levels of 1000 spins");
  EXPECT_NO_THROW(make_method(in_field(short_range(1, 1000), 0.01), usual));
  EXPECT_REFUSED(make_method(testing::long_range(1, 10, 1), usual), "model.interaction: ");
  EXPECT_REFUSED(make_method(short_range(1, 4097), usual), "limited to 4096 spins");
  EXPECT_REFUSED(make_method(in_field(short_range(1, 1001), 0.01), usual), "limited to 1000 spins");
}

TEST(Transfer, ATableTooLargeForCountsStillHasErrorsOfZero) {
  const levels::LevelTable table = summed(renumbered(short_range(1, 80), 1), Magnetization::none);
  ASSERT_FALSE(table.levels[0].count);
  ASSERT_FALSE(table.system.dimension);
  EXPECT_TRUE(thermo::errors_known(table));
}

}  // namespace
}  // namespace qdos::methods
