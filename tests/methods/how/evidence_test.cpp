#include <gtest/gtest.h>

#include <algorithm>

#include "methods/how/how.hpp"
#include "methods/how/schedule/evidence.hpp"
#include "support/hard_models.hpp"
#include "support/serial.hpp"

namespace qdos::methods::how {
namespace {

using testing::long_range;
using testing::run_serially;

int setbacks_of(const Result& result, const std::string& name) {
  const auto check = std::ranges::find(result.evidence, name, &task::Check::name);
  return check == result.evidence.end() ? 0 : check->setbacks;
}

Result run(const model::Spec& spec, const Settings& settings, Repertoire repertoire) {
  How how(spec, settings, {repertoire});
  run_serially(how);
  return how.result().value();
}

void expect_refusal(const Result& result) {
  EXPECT_FALSE(result.table.finished);
  EXPECT_FALSE(std::ranges::all_of(result.evidence, &task::Check::holds));
  EXPECT_NE(result.failure.value_or("").find("from E = "), std::string::npos);
}

TEST(Evidence, RefusesAChainWhoseWalkersMakeNoClusterMoves) {
  const Settings settings{.target_error = 0.5, .patience = 0.02};
  const Result sound = run(long_range(1, 500, 2), settings, Repertoire::all_moves);
  EXPECT_TRUE(sound.table.finished);
  EXPECT_FALSE(sound.failure);
  expect_refusal(run(long_range(1, 500, 2), settings, Repertoire::single_flips));
}

TEST(Evidence, RefusesAGlassWhoseStatesHaveNotComeFromDisorderOftenEnough) {
  const Result result = run(testing::plus_minus_glass(testing::short_range(3, 10), 1),
                            {.target_error = 0.5, .patience = 0.01}, Repertoire::all_moves);
  expect_refusal(result);
  EXPECT_FALSE(std::ranges::find(result.evidence, "families", &task::Check::name)->holds);
}

// Its lowest states are e^18 times rarer than the next, and no flip leads down to them.
TEST(Evidence, RefusesWalkersThatAgreeOnALevelAboveTheLowest) {
  const Result result = run(testing::triangular_antiferromagnet(9, 20),
                            {.target_error = 0.5, .patience = 0.01}, Repertoire::no_redraws);
  expect_refusal(result);
  EXPECT_NE(result.failure.value().find("An exact search gives the lowest level"),
            std::string::npos);
}

TEST(Evidence, GivesARunItsErrorsOnceItHasBeenGatheredThoughTheTargetIsNotMet) {
  How how(long_range(1, 20, 0.8), {.target_error = 0.1});
  while (!how.result()) ASSERT_TRUE(testing::run_round(how));
  EXPECT_TRUE(levels::errors_withheld(how.result()->table));
  run_serially(how);

  How extended(long_range(1, 20, 0.8), {.target_error = 1e-3});
  extended.load(how.save());
  const levels::LevelTable table = extended.result().value().table;
  EXPECT_FALSE(table.finished);
  EXPECT_EQ(table.levels.back().ln_omega_error, how.result()->table.levels.back().ln_omega_error);
}

/// Runs to the end, letting `tamper` change the tally of each pass once all replicas take part.
Result run_tampered(How& how, const auto& tamper) {
  testing::run_round(how);
  for (auto tasks = how.deal(); !tasks.empty(); tasks = how.deal()) {
    std::vector<task::Bytes> results;
    for (const task::Task& task : tasks) {
      const auto worker = how.open(task.state);
      while (worker->advance()) {
      }
      auto pass = task::unpack<Pass>(worker->save());
      if (pass.purpose.replica_count == replicas) {
        Tally tally(pass.tallies[0]);
        tamper(tally, pass.replica);
        pass.tallies[0] = tally.pack();
      }
      results.push_back(task::pack(pass));
    }
    how.collect(results);
  }
  return how.result().value();
}

const model::Spec chain = testing::short_range(1, 40);
constexpr Settings impatient{.target_error = 0.5, .patience = 3e-3};

void hide_a_level_from_most(Tally& tally, int replica) {
  const PackedTally whole = tally.pack();
  tally = Tally({{}, whole.reach});
  for (TallyReader reader(whole); reader.cell() != TallyReader::past_the_end;) {
    Tally::Row hidden{{}, std::vector<std::uint64_t>(jump_count(whole.reach))};
    Tally::Row& row = replica > 3 && reader.cell() == 3 ? hidden : tally.at(reader.cell());
    row.visits = reader.read([&row](int jump, std::int64_t count) { row.jumps[jump] = count; });
  }
}

void double_some_flips(Tally& tally, int /*replica*/) { tally.at(5).jumps[0] *= 2; }

TEST(Evidence, NamesALevelThatTooFewReplicasVisit) {
  How how(chain, impatient);
  const Result result = run_tampered(how, hide_a_level_from_most);
  expect_refusal(result);
  EXPECT_NE(result.failure.value().find("too few replicas have visited"), std::string::npos)
      << result.failure.value();
}

TEST(Evidence, NamesEnergiesInTheUsersConvention) {
  model::Spec ring{.interaction = model::Interaction::edge_list,
                   .sides = {40},
                   .convention = model::Convention::minus};
  for (int site = 0; site < ring.spins(); ++site)
    ring.bonds.push_back({site, (site + 1) % ring.spins(), 1});
  How how(ring, impatient);
  const Result result = run_tampered(how, double_some_flips);
  EXPECT_NE(result.failure.value().find(" to 0,"), std::string::npos) << result.failure.value();
}

TEST(Evidence, ABiasThatAllReplicasShareFailsTheClosure) {
  How how(chain, impatient);
  const Result result = run_tampered(how, double_some_flips);
  expect_refusal(result);
  EXPECT_GT(setbacks_of(result, "closure"), 0);
  EXPECT_EQ(setbacks_of(result, "sides"), 0);
}

TEST(Evidence, HeatedReplicasThatKeepTheirOrderFailTheSides) {
  How how(chain, impatient);
  const Result result = run_tampered(how, [](Tally& tally, int replica) {
    for (int cell = 3; replica % 2 == 0 && cell < 8; ++cell) {
      __int128_t& order = tally.at(cell).visits.observed[observable::abs_m];
      order += order / 10;
    }
  });
  expect_refusal(result);
  EXPECT_GT(setbacks_of(result, "sides"), 0);
  EXPECT_EQ(setbacks_of(result, "closure"), 0);
}

TEST(Evidence, TooFewFamiliesAreMadeUpForWithoutDroppingTheCounts) {
  const model::Spec spec = testing::plus_minus_glass(testing::short_range(3, 4), 1);
  How how(spec, {.target_error = 1});
  run_serially(how);
  Ledger ledger = how.ledger();
  Families& families = ledger.families[cold_leg];
  families.squares *= families.effective() / (0.8 * least_families * replicas);
  ledger.evidence = {};
  how.load(task::pack(ledger));
  ASSERT_EQ(how.ledger().evidence.failed_checks(), bit_of(Criterion::families));
  EXPECT_TRUE(levels::errors_withheld(how.result()->table));
  run_serially(how);
  EXPECT_TRUE(how.result()->table.finished);
  EXPECT_EQ(how.ledger().round, ledger.round + 1);
  EXPECT_GT(how.ledger().families[cold_leg].cost, 1.5 * families.cost);
}

// Near a mean field, the energy falls by half within one step of β that suits the disordered phase.
TEST(Evidence, TheFirstWindowsLeaveNoGapAtATransition) {
  for (std::uint64_t seed = 140; seed < 150; ++seed) {
    How how(long_range(1, 2000, 0.2), {.seed = seed});
    testing::run_round(how);
    const Sketch& sketch = how.ledger().sketch;
    for (std::size_t k = 1; k < sketch.size(); ++k) {
      EXPECT_LT(sketch[k].energy - sketch[k - 1].energy, how.problem().model.mean_energy() / 4);
    }
  }
}

TEST(Evidence, SoundSamplesSeldomRaiseADoubt) {
  int doubted = 0;
  for (std::uint64_t seed = 1; seed <= 40; ++seed) {
    const Result result = run(testing::short_range(1, 100), {.target_error = 0.3, .seed = seed},
                              Repertoire::all_moves);
    doubted += std::ranges::any_of(result.evidence, &task::Check::setbacks) ? 1 : 0;
  }
  EXPECT_LE(doubted, 4);
}

}  // namespace
}  // namespace qdos::methods::how
