#include <fmt/format.h>
#include <gtest/gtest.h>

#include <functional>

#include "io/tables/ring12.hpp"
#include "support/magnetic_tables.hpp"
#include "support/refusal.hpp"

namespace qdos::io {
namespace {

using testing::JointCounts;
using testing::summary;
using Write = std::function<std::string(double energy, int m, double count)>;

std::string written(const JointCounts& counts, const Write& write) {
  std::string text;
  for (const auto& [energy, by_m] : counts) {
    for (const auto& [m, count] : by_m) text += write(energy, m, static_cast<double>(count));
    text += "\n";
  }
  return text;
}

std::string plain(double energy, int m, double count) {
  return fmt::format("{} {} {}\n", energy, m, count);
}
std::string half(double energy, int m, double count) {
  return m < 0 ? "" : plain(energy, m, count);
}
std::string absolute(double energy, int m, double count) {
  return half(energy, m, m > 0 ? 2 * count : count);
}

void expect_table(const std::string& text, const ForeignOptions& options,
                  const JointCounts& counts) {
  SCOPED_TRACE(text.substr(0, 60));
  const ForeignTable read = parse_foreign_table(text, options);
  const std::vector<levels::Level> exact = testing::table_of(counts).levels;
  EXPECT_EQ(testing::joined(read.warnings), "");
  ASSERT_EQ(read.table.levels.size(), exact.size());
  for (std::size_t k = 0; k < exact.size(); ++k) {
    const levels::Level& level = read.table.levels[k];
    EXPECT_EQ(level.energy, exact[k].energy);
    EXPECT_NEAR(level.ln_omega, exact[k].ln_omega, 1e-12);
    EXPECT_NEAR(level.abs_m.value(), *exact[k].abs_m, 1e-12);
    for (std::size_t j = 0; j < levels::moment_count; ++j) {
      EXPECT_NEAR(level.moments.value()[j], (*exact[k].moments)[j], 1e-9);
    }
  }
}

TEST(JointTable, EveryFormGivesTheMomentsOfBruteForce) {
  for (const int size : {3, 4}) {
    const int spins = size * size;
    const JointCounts counts = testing::square_counts(size);
    const ForeignOptions options{.values = Values::count, .spins = spins};
    for (const auto write : {plain, half, absolute}) {
      expect_table(written(counts, write), options, counts);
      expect_table("E M g(E,M)\n" + written(counts, write), {Values::count, {}, std::log(2)},
                   counts);
    }
    const auto in_form = [&](std::string_view form) {
      return written(counts, [&](double energy, int m, double count) {
        return fmt::format(fmt::runtime(form), energy, m, count, std::log(count) + 100,
                           1.0 * m / spins, (m + spins) / 2);
      });
    };
    expect_table(in_form("{1} {0} {2}\n"), options, counts);
    expect_table("{" + in_form("({0}, {1}): {2}, ") + "}", options, counts);
    expect_table("m,E,ln_g\n" + in_form("{4:.4f},{0},{3}\n"), {.spins = spins}, counts);
    expect_table(in_form("{0} {3} {1} 7\n"), {Values::ln, "1,2,3", {}, spins}, counts);
    const std::string ups = "E M g\n" + in_form("{0} {5} {2}\n");
    EXPECT_REFUSED(summary(ups, options), "give --joint up");
    expect_table(ups, {.values = Values::count, .spins = spins, .joint = Joint::up}, counts);
    expect_table("E M g\n" + in_form("{0} {1} 1\n") + "# again\n" + written(counts, plain),
                 {.values = Values::count, .spins = spins, .block = 2}, counts);
  }
}

TEST(JointTable, AFieldLeavesASignedMean) {
  const JointCounts counts = testing::square_counts(3, 1, 0.25);
  expect_table("E M count\n" + written(counts, plain), {.spins = 9}, counts);
}

TEST(JointTable, SingleStatesAreNotTakenForUnvisited) {
  const JointCounts counts = testing::square_counts(4);
  const auto ln = [](double energy, int m, double count) {
    return plain(energy, m, std::log(count));
  };
  expect_table(written(counts, ln), {.values = Values::ln, .spins = 16}, counts);
}

TEST(JointTable, WhatIsUnclearIsAskedFor) {
  ForeignOptions options{.values = Values::count, .spins = 4};
  EXPECT_REFUSED(summary("E M g\n0 4 1\n4 0 4\n4 0 4\n8 0 2\n", options),
                 "line 4: E = 4 with M = 0 is on line 3 too");
  EXPECT_REFUSED(summary("0 1 1\n4 7 4\n4 0 4\n", options), "--columns 1,3,2 for a joint table");
  const std::string cut = "E M g\n0 4 1\n4 2 4\n4 0 4\n";
  EXPECT_REFUSED(summary(cut, options), "give --joint half");
  options.joint = Joint::half;
  options.ln_ground_states = std::log(2);
  EXPECT_EQ(summary(cut, options), "0:2 4:12 ");
  EXPECT_REFUSED(summary(cut + "4 -2 4\n", options), "M has both signs");
  EXPECT_REFUSED(summary("0 2\n4 12\n", options), "--joint needs a column of M");
  options.spins = 3;
  EXPECT_MENTIONS(testing::warnings(cut, options), "3 spins cannot have |M| = 4");
}

TEST(JointTable, AMeanIsNotAJointM) {
  const auto level = parse_foreign_table("0 2 4\n4 12 1\n8 2 0\n", {Values::count, "1,2,3", {}, 4})
                         .table.levels[1];
  EXPECT_EQ(level.abs_m, 1);
  EXPECT_FALSE(level.moments);
}

}  // namespace
}  // namespace qdos::io
