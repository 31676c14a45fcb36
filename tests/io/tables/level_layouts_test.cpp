// Preambles, brackets, blocks, and tables on their side.
#include <gtest/gtest.h>

#include <algorithm>

#include "io/tables/ring12.hpp"
#include "support/refusal.hpp"

namespace qdos::io {
namespace {

using testing::notes;
using testing::ring12;
using testing::ring12_summary;
using testing::summary;
using testing::warnings;

const ForeignOptions ring_counts{.values = Values::count, .spins = 12};
const std::string energy_list = "[" + ring12("{0}, ") + "]";
const std::string count_list = "[" + ring12("{1}, ") + "]";

ForeignOptions block(int number) { return {.values = Values::count, .spins = 12, .block = number}; }

void expect_ring(const std::vector<std::string>& texts,
                 const ForeignOptions& options = ring_counts) {
  for (const std::string& text : texts) {
    SCOPED_TRACE(text);
    EXPECT_NO_THROW(EXPECT_EQ(summary(text, options) + warnings(text, options), ring12_summary));
  }
}

TEST(LevelLayouts, APreambleIsSkippedAndNamed) {
  expect_ring({"spins 12\nsweeps 5000\n" + ring12(), "J=1.0\nT_min 0.5 T_max 4\n" + ring12(),
               "g E\nflatness: 0.8\nseed 1 2 3\n\n" + ring12("{1} {0}\n"), "7\n" + ring12(),
               "12 spins\n5000 = sweeps\n\n" + ring12(), "size=(12, 1)\n" + ring12(),
               "g,E\nstates,J\n" + ring12("{1},{0}\n"), "E,g\neV,1\n" + ring12("{},{}\n")});
  EXPECT_MENTIONS(notes("L 12\n# a comment\nE g\nsweeps = 5\n" + ring12(), ring_counts),
                  "table: line 1 'L 12', line 4 'sweeps = 5'.");
  EXPECT_MENTIONS(notes("E g H\n" + ring12("{} {} 9\n"), ring_counts), "not used: 3 'H'.");
  EXPECT_MENTIONS(warnings("# n_spins = 16\n" + ring12(), ring_counts),
                  "line 1 says 'n_spins = 16'");
}

TEST(LevelLayouts, ADamagedRowIsNoPreamble) {
  EXPECT_REFUSED(summary("-16 oops\n" + ring12(), ring_counts), "line 1: ");
  EXPECT_REFUSED(summary("-16\n" + ring12(), ring_counts), "line 1: ");
  EXPECT_REFUSED(summary("n/a 2\n" + ring12(), ring_counts), "line 1: ");
  EXPECT_REFUSED(summary("[[l6, 2], [0, 2], [4, 12]]", ring_counts), "line 1: 'l6'");
  EXPECT_REFUSED(summary("E g\nl6 2\n" + ring12(), ring_counts), "line 2: ");
  EXPECT_REFUSED(summary("12 1 5000\n" + ring12(), ring_counts), "line 1: ");
  EXPECT_REFUSED(summary(ring12() + "time 3.2\n", ring_counts), "line 8: 'time'");
  EXPECT_MENTIONS(warnings("16 2\n" + ring12(), ring_counts),
                  "line 1 is read as a level at E = 16");
}

TEST(LevelLayouts, BracketsOfAnyLanguage) {
  expect_ring({
      "dos = [" + ring12("({}, {}), ") + "]",
      "Counter({" + ring12("np.int64({}): np.float64({}.0),\n") + "})",
      "array([" + ring12("[{}. {}.]\n") + "], dtype=float32)",
      R"({"L": 12, "shape": [12, 1], "dos": {)" + ring12("\"{}\": {},\n") + "\"16\": null}}",
      "[" + ring12(R"({{"g": {1}, "E": {0}}},)") + "]",
      R"({"g": )" + count_list + R"(, "energy": )" + energy_list + "}",
      "E = " + energy_list + "\ng = " + count_list,
      "[" + energy_list + ", " + count_list + "]",
      "{ (* ring *) " + ring12("{{{}, {}\\\n0.`20.*^-1}},") + "}",
      "<|" + ring12("{}->{},") + "|>",
      "Dict(" + ring12("{} => {}, ") + ")",
      "g = [" + ring12("{} {};") + "];",
      "g = [\n" + ring12() + "];\n",
      "# ring\ng E\n" + ring12("({1}, {0})\n"),
      ring12("{}: {}\n"),
  });
}

TEST(LevelLayouts, BadBracketsNameLineAndCause) {
  EXPECT_REFUSED(summary("\n[[0, 2],\n[4, 12]", ring_counts), "line 2: '[' is never closed");
  EXPECT_REFUSED(summary("[[0, 2],\n[4, 12)]", ring_counts), "line 2: ')' is out of place");
  EXPECT_REFUSED(summary("[[0, 2],\n[4, 12, 1],\n[8, 2]]", ring_counts), "line 2: has 3 cells");
  EXPECT_REFUSED(summary("[[0, 2],\n[4,, 12]]", ring_counts), "line 2: a value is missing");
  EXPECT_REFUSED(summary("[[0 2]\n ...\n [8 2]]", ring_counts), "line 2: '...' stands for");
  EXPECT_REFUSED(summary("E = [0, 4, 8]\ng = [2, 12]", ring_counts), "line 2: a list has 2 values");
  EXPECT_REFUSED(summary(std::string(17, '[') + "1", ring_counts), "the limit of 16");
}

TEST(LevelLayouts, NumbersAsTheHeaderOfColumns) {
  for (const char mark : {',', ';', '\t'}) {
    std::string text = "A title\n,0,1\n0,-4,2\n1,0,12\n2,4,2\n";
    std::ranges::replace(text, ',', mark);
    EXPECT_EQ(summary(text, {Values::count, {}, {}, 4}), "-4:2 0:12 4:2 ");
  }
  EXPECT_EQ(summary("0,1\n0,2\n4,12\n8,2\n", {Values::count, {}, {}, 4}), "0:2 4:12 8:2 ");
  EXPECT_EQ(summary("0,1\n4,6\n8,1\n", {Values::count, {}, {}, 4}), "0:2 4:12 8:2 ");
}

TEST(LevelLayouts, ATableOnItsSide) {
  expect_ring({ring12("{0} ") + "\n" + ring12("{1} "),
               "E;" + ring12("{0},0;") + "\ng;" + ring12("{1},0;")});
  EXPECT_REFUSED(summary(ring12("{0} ") + "\n2 132 990", ring_counts), "line 2: has 3 cells");
  // Two levels, in three columns.
  EXPECT_EQ(summary("0 2 90\n4 6 95\n", {Values::count, "1,2", {}, 3}), "0:2 4:6 ");
}

TEST(LevelLayouts, ABareListNeedsItsEnergies) {
  const std::vector lists{ring12("{1} "), ring12("{1}\n"), "counts\n" + ring12("{1}\n"),
                          count_list};
  for (const std::string& text : lists) {
    EXPECT_REFUSED(summary(text, ring_counts), "7 values, but their energies are missing");
  }
  ForeignOptions options = ring_counts;
  options.energies = {-12, -8, -4, 0, 4, 8, 12};
  expect_ring(lists, options);
  EXPECT_REFUSED(summary("2 12 2", options), "3 values, but --energies gives 7");
  EXPECT_REFUSED(summary(ring12(), options), "leave the flag out");
}

TEST(LevelLayouts, OneBlockOutOfMany) {
  const std::string early = ring12("{} {}\n", 5);
  const std::string narrow = "-4 3\n0 5\n4 3\n";
  const std::vector<std::string> texts{
      early + "\n" + ring12() + "\n" + early,
      narrow + ring12() + early,
      "# 1\n" + narrow + "# 2\n" + ring12() + "# 3\n-12 2\n-8",
      "L 12\nPass 1\nE g\n" + early + "Pass 2\nE g\n" + ring12() + "Pass 3\n" + early + "Done\n",
      "1\n" + early + "2\n" + ring12() + "3\n" + early,
      early + "&\n" + ring12() + "\n# T U C\n1 2 3\n2 3 4\n",
      "pass,E,g\n" + ring12("1,{},{}\n", 5) + ring12("2,{},{}\n") + ring12("3,{},{}\n", 5),
      "[[[0, 1], [4, 1]], [" + ring12("[{}, {}],") + "], [[0, 1], [4, 1]]]",
  };
  expect_ring(texts, block(2));
  for (const std::string& text : texts) {
    EXPECT_REFUSED(summary(text, ring_counts), "--block 1 to --block 3") << text;
  }
  expect_ring({early + ring12(), ring12()}, block(parse_block("last")));
  EXPECT_REFUSED(summary(texts[0], ring_counts), "line 9: a second table");
  EXPECT_MENTIONS(notes(texts[0], block(2)), "Block 2 of 3 is on lines 9 to 15");
  EXPECT_REFUSED(summary(texts[0], block(4)), "holds 3 tables");
  EXPECT_REFUSED(summary(texts[2], block(3)), "line 15: has 1 cell where");
  EXPECT_REFUSED(summary(early + "16 ****\n\n" + early, block(1)), "line 8: '****'");
  EXPECT_REFUSED(summary(early + "\n-16 ****\n" + early, block(2)), "line 9: ");
  EXPECT_REFUSED(parse_block("final"), "nor the word last");
}

TEST(LevelLayouts, GapsAndRepeatedRowsMakeNoBlocks) {
  expect_ring({ring12("{} {}\n\n# next\n")});
  EXPECT_REFUSED(summary(ring12() + "0 5\n", ring_counts), "line 8: the energy 0 is on line 4 too");
  EXPECT_REFUSED(summary(ring12("{1} {0}\n"), {Values::ln, {}, {}, 12, "none"}), "check --columns");
}

}  // namespace
}  // namespace qdos::io
