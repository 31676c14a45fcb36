#include "io/store/stored_run.hpp"

#include <gtest/gtest.h>

#include <sstream>
#include <tuple>

#include "io/levels_csv.hpp"
#include "io/store/damage.hpp"
#include "support/models.hpp"
#include "support/scratch.hpp"

namespace qdos::io {
namespace {

StoredRun sample() {
  StoredRun contents{{testing::long_range(1, 20, 0.8), {.seed = 7}, {}}, {}};
  levels::LevelTable& table = contents.table;
  table.system = {20, 1, 0.8, 4, 3.25, 1e-9};
  table.levels = {{-3, -0.1, 0.5, 0, 20, {}, {}},
                  {4, 1.0 / 3, 2.5, 0.25, {}, {}, {{0.25, 0.75, 3}, {0.5, 0.25, 1, 0.125, 0.0625}}},
                  {9, 7, 1e300, 0.125, 0, {}, {{7, 1, 2}}}};
  table.deviations = {{{0, 0.1, 0.2}, {1, 2, 3}, {0.5, -0.5}, {4, 5}, {6, 7}},
                      {{0, -0.3, 0.4}, {}}};
  table.levels[1].moments = {-1, 2.5, 1e17};
  table.levels[1].parts[1].moments = {3, 4, 5};
  table.deviations[0].moments = {{1, 2, 3}, {4, 5, 6}, {7, 8, 9}};
  table.deviations[0].part_moments = {{-1, -2, -3}, {-4, -5, -6}};
  table.anchor = levels::Anchor::both;
  table.closure = {-0.01, 0.02};
  table.finished = false;
  table.ground = {-0.1, 0.5, 0.01, true, "+--+"};
  contents.windows = {{-3, 4, 1e12, 0.5, 0.75, 1.5}, {4, 9, 2e12, 0.25, 0.25, 2.5}};
  contents.evidence = {{"sides", 2.5, 4, true, 0}, {"finders", 3, 8, false, 2}};
  contents.seeds = {7, UINT64_MAX};
  return contents;
}

std::string csv_of(const levels::LevelTable& table) {
  std::ostringstream out;
  write_levels_csv(out, table);
  return out.str();
}

TEST(DosFile, KeepsEveryPartOfATable) {
  const testing::Scratch scratch;
  write_stored_run(scratch.path() / "dos.h5", sample());
  const StoredRun read = read_stored_run(scratch.path() / "dos.h5");
  const levels::LevelTable& table = read.table;
  EXPECT_TRUE(differences(read.input, sample().input).empty());
  EXPECT_EQ(csv_of(table), csv_of(sample().table));
  EXPECT_EQ(table.system.spins, 20);
  EXPECT_EQ(table.system.dimension, 1);
  EXPECT_EQ(table.system.alpha, 0.8);
  EXPECT_EQ(table.system.bins_per_flip, 4);
  EXPECT_EQ(table.system.bin_width, 3.25);
  EXPECT_EQ(table.anchor, levels::Anchor::both);
  EXPECT_EQ(table.closure.value().misfit, -0.01);
  EXPECT_EQ(table.closure.value().error, 0.02);
  EXPECT_TRUE(table.levels[0].parts.empty());
  ASSERT_EQ(table.levels[1].parts.size(), 2U);
  EXPECT_EQ(table.levels[1].parts[1].energy, 0.5);
  EXPECT_EQ(table.levels[1].parts[1].share, 0.25);
  EXPECT_EQ(table.levels[2].parts.at(0).abs_m, 2);
  ASSERT_EQ(table.deviations.size(), 2U);
  EXPECT_EQ(table.deviations[1].ln_omega, (std::vector{0.0, -0.3, 0.4}));
  EXPECT_EQ(table.deviations[0].abs_m, (std::vector{1.0, 2.0, 3.0}));
  EXPECT_EQ(table.deviations[1].abs_m, (std::vector{0.0, 0.0, 0.0}));
  EXPECT_EQ(table.system.rounding, 1e-9);
  EXPECT_EQ(table.levels[1].parts[1].below, 0.125);
  EXPECT_EQ(table.levels[1].parts[1].above, 0.0625);
  EXPECT_EQ(table.deviations[0].part_ln_share, (std::vector{0.5, -0.5}));
  EXPECT_EQ(table.deviations[0].part_abs_m, (std::vector{4.0, 5.0}));
  EXPECT_EQ(table.deviations[0].part_energy, (std::vector{6.0, 7.0}));
  EXPECT_EQ(table.deviations[1].part_ln_share, (std::vector{0.0, 0.0}));
  EXPECT_EQ(table.levels[1].parts[1].moments, (levels::Moments{3, 4, 5}));
  EXPECT_EQ(table.deviations[0].moments, sample().table.deviations[0].moments);
  EXPECT_EQ(table.deviations[0].part_moments, sample().table.deviations[0].part_moments);
  EXPECT_EQ(table.deviations[1].moments, std::vector<levels::Moments>(3));
  const levels::Ground& ground = table.ground.value();
  EXPECT_EQ(std::tie(ground.energy, ground.ln_degeneracy, ground.ln_degeneracy_error, ground.proven,
                     ground.state),
            std::tuple(-0.1, 0.5, 0.01, true, "+--+"));
  EXPECT_EQ(read.seeds, sample().seeds);
  std::ostringstream windows;
  write_windows_csv(windows, read.windows);
  EXPECT_EQ(windows.str(),
            "first_bin,last_bin,steps,acceptance,variance_share,sides,samples\n"
            "-3,4,1000000000000,0.5,0.75,1.5,\n4,9,2000000000000,0.25,0.25,2.5,\n");
  ASSERT_EQ(read.evidence.size(), 2U);
  const task::Check& check = read.evidence[1];
  EXPECT_EQ(std::tie(check.name, check.value, check.limit, check.holds, check.setbacks),
            std::tuple("finders", 3, 8, false, 2));
}

TEST(DosFile, KeepsCountsPastTheDigitsOfADoubleAndALongEdgeList) {
  const testing::Scratch scratch;
  StoredRun contents{{testing::random_graph(3000, 1000, true, 1), {}, {}}, {}};
  contents.input.method.anchor = levels::Anchor::total;
  contents.table.levels = {{0, 0, 1, 0, {}, (std::uint64_t{1} << 60) + 1, {}}};
  ASSERT_GT(resolved_yaml(contents.input).size(), 1U << 16) << "a plain attribute would hold it";
  write_stored_run(scratch.path() / "dos.h5", contents);
  const StoredRun read = read_stored_run(scratch.path() / "dos.h5");
  EXPECT_TRUE(differences(read.input, contents.input).empty());
  EXPECT_EQ(csv_of(read.table),
            "bin,energy,ln_omega,ln_omega_error,abs_m,count,m_signed,m2,m4\n"
            "0,0,1,0,,1152921504606846977,,,\n");
  EXPECT_FALSE(read.table.closure || read.table.system.spins || read.table.ground);
}

TEST(DosFile, DamageIsRefusedOrHarmless) {
  const testing::Scratch scratch;
  const auto path = scratch.path() / "dos.h5";
  write_stored_run(path, sample());
  const std::string sound = testing::bytes_of(path);
  int refused = 0;
  testing::for_each_damage(sound, 37, [&](const std::string& damaged) {
    try {
      const StoredRun read = read_stored_run(scratch.write("damaged.h5", damaged));
      write_stored_run(path, read);
      EXPECT_TRUE(testing::bytes_of(path) == sound);
    } catch (const std::invalid_argument&) {
      ++refused;
    }
    std::filesystem::remove(scratch.path() / "damaged.h5");
  });
  EXPECT_GT(refused, 100);
}

TEST(LevelsCsv, LeavesUnknownCellsEmptyAndMarksAnInterimTable) {
  EXPECT_EQ(csv_of(sample().table),
            "bin,energy,ln_omega,ln_omega_error,abs_m,unfinished,m_signed,m2,m4\n"
            "-3,-0.1,0.5,0,20,1,,,\n4,0.3333333333333333,2.5,0.25,,1,-1,2.5,1e+17\n"
            "9,7,1e+300,0.125,0,1,,,\n");
}

}  // namespace
}  // namespace qdos::io
