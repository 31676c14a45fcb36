#include "qdos/io/foreign_table.hpp"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cmath>
#include <numbers>
#include <sstream>

#include "io/levels_csv.hpp"
#include "io/tables/level_columns.hpp"
#include "io/tables/ring12.hpp"
#include "support/reference.hpp"
#include "support/refusal.hpp"

namespace qdos::io {
namespace {

using std::numbers::ln2;
using testing::summary;

const ForeignOptions logs{.values = Values::ln, .spins = 4};
const ForeignOptions as_counts{.values = Values::count, .ln_ground_states = ln2};
const ForeignOptions by_header{.spins = 4};

TEST(ForeignTable, HoweverWrittenGivesTheRingOfFour) {
  const std::vector<std::pair<std::string, ForeignOptions>> cases{
      {"-4 1\n0 6\n4 1\n", as_counts},
      {"4,1\n-4,1\n-2,0\n0,6\n", as_counts},
      {fmt::format("-4 1{0}\n0 6{0}\n4 1{0}\n", std::string(500, '0')), as_counts},
      {"-4 1.0D+400\n0 6.0+400\n4 1e400\n", as_counts},
      {"-4 0\n0 1.7917595\n4 0\n", logs},
      {"-4 -1.7917595\n0 0\n4 -1.7917595\n", logs},
      {"-4;0,5\n-2;\n0;2,2917595\n2;-inf\n3;NaN\n4;0,5\n", logs},
      {"-4 1\n-2 0\n0 2.7917595\n2 0\n4 1\n", logs},
      {"-6 0\n-4 9000\n-2 0\n0 9001.7917595\n4 9000\n6 0\n", logs},
      {"-4 -1\n-2 -99\n0 0.7917595\n4 -1\n",
       {.values = Values::ln, .spins = 4, .unvisited = "-99.0"}},
      {"-4 0\n0 0.77815125\n4 0\n", {.values = Values::log10, .spins = 4}},
      {"-4 -7\n-2 inf\n0 -8.7917595\n4 -7\n", {.values = parse_values("-ln"), .spins = 4}},
      {"E -ln g\n-4 0\n0 -1.7917595\n4 0\n", by_header},
      {"E lnW H\n-4 0 9\n0 -1.7917595 9\n4 0 9\n", {.values = Values::minus_ln, .spins = 4}},
      {"\u22124 2\n0 12\n4 2\n", as_counts},
      {"L = 4\n# E  ln g(E)  H(E)\n-4 1 700\n0 2.7917595 710\n4 1 690\n", by_header},
      {"Run 7\ncount,LnG,Energy\n700,1,-4\n710,2.7917595,0\n690,1,4\n", by_header},
      {"E,count\n[J],-\n-4,2\n0,12\n4,2\n", by_header},
      {"#\tE\tcount\t\n-4\t2\t\n0\t12\t\n4\t2\t\n", by_header},
      {"count\tE\n2\t-4\n12\t0\n2\t4\n", by_header},
      {"0 1 -4\n1 6 0\n2 1 4\n", {.values = Values::count, .columns = "3,2", .spins = 4}},
      {"n w x\n0 1 -4\n1 6 0\n2 1 4\n", {.values = Values::count, .columns = "X, w", .spins = 4}},
  };
  for (const auto& form : cases) {
    SCOPED_TRACE(form.first);
    EXPECT_NO_THROW(EXPECT_EQ(summary(form.first, form.second), "-4:2 0:12 4:2 "));
  }
}

TEST(ForeignTable, AShiftedUnnormalisedTableGivesTheReference) {
  const auto rows = testing::read_reference("dos_short_d2_L8");
  std::string text;
  for (auto row = rows.rbegin(); row != rows.rend(); ++row) {
    text += fmt::format("{} {}\n", std::stod(row->at("energy")) - 128,
                        std::stod(row->at("ln_omega")) + 1234.5);
  }
  for (const ForeignOptions& options :
       {ForeignOptions{.values = Values::ln, .spins = 64},
        ForeignOptions{.values = Values::ln, .ln_ground_states = ln2, .spins = 64}}) {
    const levels::LevelTable table = parse_foreign_table(text, options).table;
    ASSERT_EQ(table.levels.size(), rows.size());
    for (std::size_t k = 0; k < rows.size(); ++k) {
      EXPECT_EQ(table.levels[k].energy, std::stod(rows[k].at("energy")) - 128);
      EXPECT_NEAR(table.levels[k].ln_omega, std::stod(rows[k].at("ln_omega")), 1e-11);
    }
    EXPECT_EQ(table.closure.has_value(), options.ln_ground_states.has_value());
    EXPECT_NEAR(table.closure.value_or(levels::Closure{}).misfit, 0, 1e-11);
  }
}

TEST(ForeignTable, ARunsOwnCsvNeedsNoOptions) {
  levels::LevelTable table;
  table.levels = {{0, 0, ln2, 0, 4.0}, {4, 1.0 / 3, 2.5, 0.01, 1.5}};
  const auto text_of = [](const levels::LevelTable& written) {
    std::ostringstream csv;
    write_levels_csv(csv, written);
    return csv.str();
  };
  EXPECT_EQ(text_of(parse_foreign_table(text_of(table), {}).table), text_of(table));
  // Whatever an unfinished one says of its errors, they are unknown.
  table.finished = false;
  const std::string with_errors = text_of(table);
  levels::withhold_errors(table);
  for (const std::string& text : {with_errors, text_of(table)}) {
    EXPECT_EQ(text_of(parse_foreign_table(text, {}).table), text_of(table));
  }
}

TEST(ForeignTable, RowsLeftOutAreReported) {
  const auto notes = parse_foreign_table("0 1\n2 0\n4 3\n6 nan\n8 1\n", logs).notes;
  ASSERT_EQ(notes.size(), 2U);
  EXPECT_NE(notes[0].find("no states: 1"), std::string::npos);
  EXPECT_NE(notes[1].find("logarithm is 0: 1"), std::string::npos);
  EXPECT_EQ(
      parse_foreign_table("0 1\n2 0\n4 3\n", {Values::ln, {}, {}, 4, "none"}).table.levels.size(),
      3U);
}

ForeignTable ring_with(std::string_view header, std::optional<std::string> columns = {}) {
  return parse_foreign_table(
      fmt::format("{}\n-4 2 4 16 256\n0 12 1.33333 2.66667 10.6667\n4 2 0 0 0\n", header),
      {.values = Values::count, .columns = std::move(columns), .spins = 4});
}

TEST(ForeignTable, ReadsTheMomentsThatTheHeaderOrTheFlagNames) {
  for (const ForeignTable& read :
       {ring_with("E g abs_m m2 m4"), ring_with("# E(k) g(E) <|M|> <M^2> <M^4>"),
        ring_with("E g ⟨|M|⟩ ⟨M²⟩ ⟨M⁴⟩"), ring_with("E g abs(M) M**2 M**4", "1,2"),
        ring_with("", "1,2,3,4,5"), ring_with("a b c m4 m2", "a,b,c,m4,5")}) {
    const levels::Level& lowest = read.table.levels[0];
    EXPECT_EQ(lowest.abs_m, 4);
    EXPECT_TRUE(std::isnan(lowest.moments.value()[0]));
    EXPECT_EQ(lowest.moments.value()[1], 16);
    EXPECT_EQ(lowest.moments.value()[2], 256);
    EXPECT_EQ(testing::joined(read.warnings) + testing::joined(read.notes), "");
  }
  const levels::Level without_abs_m = ring_with("a b c d e", "a,b,,d,e").table.levels[0];
  EXPECT_TRUE(without_abs_m.moments && !without_abs_m.abs_m);
  EXPECT_EQ(parse_foreign_table("E,count,M4,M2,M_signed\n0,2,256,16,1\n4,12,9,2,0\n", by_header)
                .table.levels[0]
                .moments,
            (levels::Moments{1, 16, 256}));
}

TEST(ForeignTable, MomentsThatAreInDoubtAreNotUsed) {
  for (const char* header : {"E g |M| m2 x", "E g |M| <M>^2 <M>^4", "E g |M| m2 M2"}) {
    const ForeignTable read = ring_with(header);
    EXPECT_FALSE(read.table.levels[0].moments) << header;
    EXPECT_MENTIONS(testing::joined(read.notes), "Columns not used: 4 ");
  }
  for (const char* columns : {"1,2,3,5,4", "1,2,4,3,5"}) {
    const ForeignTable read = ring_with("", columns);
    EXPECT_FALSE(read.table.levels[0].moments);
    EXPECT_MENTIONS(testing::joined(read.warnings), "cannot be the means of M^2 and M^4");
  }
  EXPECT_MENTIONS(testing::warnings("E,count,m2,m4\n0,2,32,2048\n4,12,32,128\n", by_header),
                  "on line 2, 32 and 2048 cannot be");
  EXPECT_MENTIONS(testing::warnings("E,count,m2,m4\n0,2,16,256\n4,12,,\n", by_header),
                  "line 3 lacks a moment");
  EXPECT_REFUSED(summary("E,count,m2,m4\n0,2,16,256\n4,12,-1,1\n", by_header),
                 "line 3: m2 cannot be negative");
  EXPECT_REFUSED(ring_with("", "1,2,3,4"), "--columns: write E,DOS or E,DOS,M or E,DOS,M,M2,M4");
}

TEST(ForeignTable, NumbersPastTheLimitsAreRefused) {
  EXPECT_REFUSED(summary("0 1\n4 1e20\n", logs),
                 "line 2: with --values ln, '1e20' is past the limit of 1e+09 for the size of ln "
                 "Omega; give --values count if it is a count");
  EXPECT_REFUSED(summary("0 1\n4 1e400\n", logs), "--values count if");
  EXPECT_REFUSED(summary("0 1\n4 5e8\n", {.values = Values::log10, .spins = 4}), "line 2: with");
  EXPECT_REFUSED(summary("0 1\n4 1e500000000\n", as_counts), "line 2: with --values count");
  EXPECT_REFUSED(summary("0 1\n2 -1e30\n4 3\n", logs), "ln Omega; give --unvisited");
  EXPECT_EQ(summary("0 1\n2 -1e30\n4 1\n", {Values::ln, {}, {}, 4, "-1e30"}), "0:8 4:8 ");
  for (const char* energy : {"2e100", "-1e-101", "1e-320"}) {
    EXPECT_REFUSED(summary(fmt::format("0 1\n{} 2\n", energy), logs), "line 2: ");
  }
  EXPECT_REFUSED(summary("E lng abs_m\n0 1 2e15\n4 2 0\n", logs), "1e+15 for M");
  EXPECT_REFUSED(parse_ground_states("exp(2e9)"), "is not from exp(-20) to exp(1e+09)");
}

TEST(ForeignTable, NothingIsGuessed) {
  EXPECT_REFUSED(summary("E count\n0 2\n4 12\n", {}), "give --ground-states G");
  EXPECT_REFUSED(summary("0 2\n4 12\n", by_header), "with --values");
  EXPECT_REFUSED(summary("E log(g)\n0 2\n4 12\n", by_header), "with --values");
  EXPECT_REFUSED(summary("E g count\n0 2 7\n4 12 7\n", by_header), "what column 2 holds");
  EXPECT_REFUSED(summary("E lng\n0 2\n4 12\n", as_counts), "contradicts the header 'lng'");
  EXPECT_REFUSED(summary("0 0 2\n1 4 12\n", as_counts), "--columns");
  EXPECT_REFUSED(summary("0 0\n2 0\n4 3\n8 1\n", logs), "line 2: a logarithm of 0 may be");
  EXPECT_REFUSED(summary("0;2\n4;1.200\n", as_counts),
                 "line 2: '1.200' may be a fraction or thousands");
  EXPECT_REFUSED(parse_values("log"), "ln or log10");
}

TEST(ForeignTable, MistakesNameLineAndCause) {
  EXPECT_REFUSED(summary("0 2\n4 12\n0 3\n", as_counts), "line 3: the energy 0 is on line 1 too");
  EXPECT_REFUSED(summary("0 2\n4 -12\n", as_counts), "line 2: '-12' is not a count");
  EXPECT_REFUSED(summary("0 2\n4 ******\n", as_counts), "line 2: '******' is not a finite number");
  EXPECT_REFUSED(summary("0 ******\n4 12\n8 2\n", as_counts), "line 1: ");
  EXPECT_REFUSED(summary("0 2\n4 12\n8\n", as_counts), "line 3: has 1 cell where");
  EXPECT_REFUSED(summary("0 2\n4 12\nTotal 14\n", as_counts), "line 3: 'Total'");
  EXPECT_REFUSED(summary("0,2\n#DIV/0!,12\n8,2\n", as_counts), "line 2: '#DIV/0!'");
  EXPECT_REFUSED(summary("0 2\n4 inf\n", logs), "line 2: ");
  EXPECT_REFUSED(summary("0 1\n2 -5000\n4 3\n", logs), "line 2: once normalised");
  EXPECT_REFUSED(summary("0 2\n4 0\n", as_counts), "at least two levels");
  EXPECT_REFUSED(summary("0 2\n4 12\n", {Values::count, "1,3", {}, 4}),
                 "--columns: '3' is out of range");
  EXPECT_REFUSED(summary("a b\n0 2\n4 12\n", {Values::count, "a,c", {}, 4}),
                 "the columns are 1 'a', 2 'b'");
}

}  // namespace
}  // namespace qdos::io
