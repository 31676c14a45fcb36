#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "cli/printed.hpp"
#include "io/critical_csv.hpp"
#include "io/levels_csv.hpp"
#include "qdos/io/foreign_table.hpp"
#include "support/refusal.hpp"
#include "support/scratch.hpp"

namespace qdos::testing {
namespace {

const std::string square = std::string(QDOS_TESTS_DIR) + "/reference/dos_short_d2_L8.csv";

std::vector<Row> run_zeros(const std::vector<std::string>& words) {
  return printed_by(cli::zeros_command(), words);
}

double number(const Row& row, const std::string& column) { return std::stod(row.at(column)); }

TEST(ZerosCommand, PrintsThePublishedZeroOfATextTable) {
  const std::vector<Row> rows = run_zeros({square, "--spins", "64", "--count", "2"});
  ASSERT_EQ(rows.size(), 2U);
  EXPECT_EQ(rows[0].at("N"), "64");
  EXPECT_NEAR(number(rows[0], "beta_real"), 0.409901877, 1e-9);
  EXPECT_NEAR(number(rows[0], "beta_imag"), 0.102150541, 1e-9);
  EXPECT_LT(number(rows[0], "beta_imag_error"), 1e-12);
  EXPECT_EQ(run_zeros({square}).size(), 10U);
}

TEST(ZerosCommand, FewerDigitsGiveFewerZerosAndNoFalseOnes) {
  const Scratch scratch;
  const std::vector<Row> right = run_zeros({square, "--count", "16"});
  struct Case {
    const char* values;
    const char* format;
    double unit;  // Of the energy.
    std::size_t least;
  };
  for (const auto& [values, format, unit, least] : {Case{"ln", "{} {:.3f}\n", 1, 1},
                                                    {"ln", "{} {:.8g}\n", 1, 2},
                                                    {"log10", "{:.6f} {:.5f}\n", 36, 1},
                                                    {"count", "{:.4e} {:.5e}\n", 1, 2},
                                                    {"count", "{:.1f} {:.10g}\n", 1, 4}}) {
    std::string text;
    for (const Row& row : read_reference("dos_short_d2_L8")) {
      double value = number(row, "ln_omega");
      if (values == std::string("log10")) value /= std::numbers::ln10;
      if (values == std::string("count")) value = std::round(std::exp(value));
      text += fmt::format(fmt::runtime(format), (number(row, "energy") - 128) / unit, value);
    }
    const std::vector<Row> rows =
        run_zeros({scratch.write("table.dat", text).string(), "--values", values, "--count", "16"});
    EXPECT_GE(rows.size(), least) << format;
    ASSERT_LE(rows.size(), right.size()) << format;
    for (std::size_t k = 0; k < rows.size(); ++k) {
      for (const std::string column : {"beta_real", "beta_imag"}) {
        EXPECT_NEAR(number(rows[k], column), unit * number(right[k], column),
                    2 * number(rows[k], column + "_error"))
            << format;
      }
    }
  }
}

TEST(ZerosCommand, WholeCountsAreExactHoweverShort) {
  const Scratch scratch;
  const std::string ring =
      scratch.write("ring.csv", "E,count\n0.0,2.0\n4.0,12.0\n8.0,2.0\n").string();
  const std::vector<Row> rows = run_zeros({ring});
  ASSERT_EQ(rows.size(), 1U);
  EXPECT_NEAR(number(rows[0], "beta_real"), std::log(3 + std::sqrt(8)) / 4, 1e-14);
  EXPECT_LT(number(rows[0], "beta_real_error"), 1e-13);
}

TEST(ZerosCommand, TheErrorsCoverASpacingThatWasRounded) {
  const Scratch scratch;
  const std::string ring = scratch.write("ring.csv", "E,count\n0,2\n1.333,12\n2.667,2\n").string();
  const Row row = run_zeros({ring}).at(0);
  EXPECT_NEAR(number(row, "beta_real"), std::log(3 + std::sqrt(8)) * 0.75,
              number(row, "beta_real_error"));
  EXPECT_NEAR(number(row, "beta_imag"), std::numbers::pi * 0.75, number(row, "beta_imag_error"));
  EXPECT_LT(number(row, "beta_imag_error"), 2e-3);
}

TEST(ZerosCommand, AnUnfinishedTableHasEmptyErrorsAndClaimsNothing) {
  const Scratch scratch;
  levels::LevelTable table = io::read_foreign_table(square, {.spins = 64}).table;
  table.finished = false;
  levels::withhold_errors(table);
  std::ostringstream csv;
  io::write_levels_csv(csv, table);
  const std::string file = scratch.write("dos.csv", csv.str()).string();

  const std::vector<Row> rows = run_zeros({file, "--count", "1"});
  ASSERT_EQ(rows.size(), 1U);
  EXPECT_NEAR(number(rows[0], "beta_imag"), 0.102150541, 1e-9);
  EXPECT_EQ(rows[0].at("beta_real_error") + rows[0].at("beta_imag_error"), "");
  EXPECT_EQ(io::describe_zeros(thermo::find_zeros(table, 1)),
            std::vector<std::string>{"1 zero; the table's errors are unknown, so zeros may be "
                                     "missing, and any may be noise"});
  const Row peak = printed_by(cli::thermo_command(), {file, "--critical"}).at(0);
  EXPECT_NE(peak.at("value"), "");
  EXPECT_EQ(peak.at("T_error") + peak.at("value_error") + peak.at("ln_T_error"), "");
}

TEST(ZerosCommand, MistakesNameTheirFlag) {
  EXPECT_REFUSED(run_zeros({square, "--count", "0"}), "--count: ");
  EXPECT_REFUSED(run_zeros({square, "--count", "2.5"}), "--count: ");
  EXPECT_REFUSED(run_zeros({"nowhere"}), "nowhere: no such file");
}

}  // namespace
}  // namespace qdos::testing
