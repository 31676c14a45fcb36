#include "model/lane_kernels.hpp"

#include <gtest/gtest.h>

#include "support/instruction_sets.hpp"
#include "task/random.hpp"

namespace qdos::model {
namespace {

/// A graph of any degree with fields, and a random state of it in each lane.
template <class Lane>
struct Sample {
  static constexpr int spins = 300;

  explicit Sample(int scale) : sites(spins), fields(spins), neighbours(spins) {
    task::Random random(1, {});
    for (int site = 0; site < spins; ++site) {
      for (std::int8_t& spin : sites[site].lanes) spin = static_cast<std::int8_t>(-random.below(2));
      bonds.add_site(fields[site] = scale * (random.below(3) - 1));
      for (int k = 0; k < site % 9; ++k) {
        const auto& [other, coupling] = neighbours[site].emplace_back(
            (site + 1 + random.below(spins - 1)) % spins, scale * (random.below(7) - 3));
        bonds.add_bond(other, coupling);
      }
    }
  }

  [[nodiscard]] int spin(int site, int lane) const { return 1 + 2 * sites[site].lanes[lane]; }
  [[nodiscard]] int rise(int site, int lane) const {
    int field = fields[site];
    for (const auto& [other, coupling] : neighbours[site]) field += coupling * spin(other, lane);
    return field * spin(site, lane);
  }

  std::vector<LaneSite> sites;
  std::vector<int> fields;
  std::vector<std::vector<std::pair<int, int>>> neighbours;
  LaneBonds<Lane> bonds;
};

/// With one threshold all through its table, a sweep flips the spins whose rise does not pass it.
template <class Lane>
void expect_plain_sweep(int scale) {
  Sample<Lane> plain(scale);
  for (int site = 0; site < plain.spins; ++site) {
    for (int lane = 0; lane < lane_count; ++lane) {
      if (plain.rise(site, lane) <= 2 * scale) plain.sites[site].lanes[lane] ^= -1;
    }
  }
  LaneThresholds<Lane> thresholds{.redrawn_from = LaneThresholds<Lane>::most};
  thresholds.entries.fill(static_cast<Lane>(2 * scale));
  testing::for_each_instruction_set([&] {
    Sample<Lane> swept(scale);
    sweep_lanes(swept.sites, swept.bonds, thresholds, 7);
    for (int site = 0; site < plain.spins; ++site) {
      ASSERT_EQ(swept.sites[site].lanes, plain.sites[site].lanes) << site;
    }
  });
}

TEST(LaneKernels, ASweepOffersEachSpinItsFlipInTurn) {
  expect_plain_sweep<std::int8_t>(1);
  expect_plain_sweep<std::int32_t>(1'000'003);
}

TEST(LaneKernels, RisesAndSpinsAreCountedInEachLane) {
  constexpr int most = 25;
  const Sample<std::int8_t> sample(1);
  std::vector<LaneRow> expected(2 * most + 1);
  LaneRow sums{};
  for (int site = 0; site < sample.spins; ++site) {
    for (int lane = 0; lane < lane_count; ++lane) {
      ++expected[most + sample.rise(site, lane)][lane];
      sums[lane] += sample.spin(site, lane);
    }
  }
  testing::for_each_instruction_set([&] {
    std::vector<LaneRow> rows(expected.size());
    count_rises(sample.sites, sample.bonds, -most, 1, rows);
    EXPECT_EQ(rows, expected);
    EXPECT_EQ(sum_spins(sample.sites), sums);
  });
}

TEST(LaneKernels, ValuesAreSummedOverTheDownSpinsOfEachLane) {
  const Sample<std::int8_t> sample(1);
  task::Random random(2, {});
  std::vector<std::int64_t> values;
  std::array<std::int64_t, lane_count> expected{};
  for (int site = 0; site < sample.spins; ++site) {
    values.push_back(static_cast<std::int64_t>(random.next()) >> 10);
    for (int lane = 0; lane < lane_count; ++lane) {
      if (sample.spin(site, lane) < 0) expected[lane] += values.back();
    }
  }
  testing::for_each_instruction_set([&] {
    std::vector<std::uint64_t> words(sample.spins);
    pack_lanes(sample.sites, words);
    EXPECT_EQ(sum_marked(words, values), expected);
  });
}

}  // namespace
}  // namespace qdos::model
