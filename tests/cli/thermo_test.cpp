#include <fmt/format.h>
#include <gtest/gtest.h>

#include <sstream>
#include <utility>

#include "cli/printed.hpp"
#include "io/levels_csv.hpp"
#include "support/curves.hpp"
#include "support/magnetic_tables.hpp"
#include "support/refusal.hpp"
#include "support/scratch.hpp"

namespace qdos::testing {
namespace {

std::vector<Row> run_thermo(const std::vector<std::string>& words) {
  return printed_by(cli::thermo_command(), words);
}

/// As another program might leave it: no normalisation, its own zero of energy, highest level
/// first.
std::string foreign_chain(const Scratch& scratch, int spins, double shift) {
  std::string text;
  for (const levels::Level& level : chain_table(spins).levels) {
    text.insert(0, fmt::format("{} {}\n", level.energy + shift, level.ln_omega + 321.5));
  }
  return scratch.write(fmt::format("chain{}.dat", spins), text).string();
}

TEST(ThermoCommand, AnUnnormalisedShiftedTableGivesTheReferenceCurvesShifted) {
  const Scratch scratch;
  const std::string file = foreign_chain(scratch, 34, -34);
  bool by_spins = false;
  for (const Row& exact : read_reference("thermo_short_d1_L34")) {
    by_spins = !by_spins;
    const Row row = run_thermo({file, "--values", "ln", by_spins ? "--spins" : "--ground-states",
                                by_spins ? "34" : "2", "--q", exact.at("q"), "--averages",
                                exact.at("averages"), "--temperatures", exact.at("T")})
                        .at(0);
    for (const auto& [column, shift] :
         {std::pair{"T", 0}, {"U", -34}, {"F", -34}, {"S", 0}, {"sigma", 0}}) {
      const double value = std::stod(exact.at(column));
      EXPECT_NEAR(std::stod(row.at(column)), value + shift, 1e-7 * std::abs(value) - 1e-11 * shift)
          << column << " at q = " << exact.at("q") << ", T = " << exact.at("T");
    }
    EXPECT_EQ(row.at("M"), "");
    EXPECT_EQ(row.at("U_error"), "");
    EXPECT_EQ(row.at("N"), by_spins ? "34" : "");
  }
}

TEST(ThermoCommand, PrintsJumpsAndPhi) {
  const Scratch scratch;
  const std::string file = foreign_chain(scratch, 34, 0);
  const auto jumps =
      run_thermo({file, "--values", "ln", "--spins", "34", "--q", "0.6,1.2", "--transitions"});
  ASSERT_EQ(jumps.size(), 1U);
  // The reference has U = 0 at the first of these temperatures, and 32.8 at the second.
  EXPECT_GT(std::stod(jumps[0].at("T")), 0.000876);
  EXPECT_LT(std::stod(jumps[0].at("T")), 0.00142);

  const auto phi = run_thermo({file, "--values", "ln", "--spins", "34", "--phi"});
  ASSERT_EQ(phi.size(), 18U);
  EXPECT_NEAR(std::stod(phi[1].at("x")), 4.0 / 34, 1e-11);
  EXPECT_NEAR(std::stod(phi[1].at("phi")), std::log(34 * 33) / 34, 1e-11);
}

TEST(ThermoCommand, FindsTheCrossingOfTwoLevelTablesInCsv) {
  const Scratch scratch;
  std::vector<std::string> words{"--critical"};
  for (const int size : {4, 3}) {
    std::ostringstream text;
    io::write_levels_csv(text, table_of(square_counts(size)));
    words.push_back(scratch.write(fmt::format("{}.csv", size), text.str()).string());
  }
  const std::vector<Row> rows = run_thermo(words);
  ASSERT_EQ(rows.size(), 5U);
  const Row& row = rows[2];
  EXPECT_EQ(row.at("quantity"), "binder_crossing");
  EXPECT_EQ(row.at("q"), "1");
  EXPECT_EQ(row.at("T_error"), "");
  for (const int size : {3, 4}) {
    EXPECT_NEAR(std::stod(row.at("value")),
                Boltzmann(square_counts(size), std::stod(row.at("T"))).binder, 1e-10);
  }
  EXPECT_NEAR(std::stod(row.at("T")), 2.27, 0.2);
}

TEST(ThermoCommand, MistakesNameTheirFlag) {
  const Scratch scratch;
  const std::string file = foreign_chain(scratch, 10, 0);
  const auto with = [&](std::vector<std::string> flags) {
    flags.insert(flags.begin(), {file, "--values", "ln", "--ground-states", "2"});
    return run_thermo(flags);
  };
  EXPECT_REFUSED(with({"--histogram", "--q", "0.9"}), "--q must be 1");
  EXPECT_REFUSED(with({"--q", "0"}), "--q: must be positive");
  EXPECT_REFUSED(with({"--q", "1", "--kappa", "0.1"}), "--kappa:");
  EXPECT_REFUSED(with({"--q", "1", "--entropy", "shannon"}), "--entropy:");
  EXPECT_REFUSED(with({"--q", "1", "--phi"}), "--q does not go with --phi");
  EXPECT_REFUSED(with({"--critical", "--temperatures", "1"}), "does not go with --critical");
  EXPECT_REFUSED(with({"--critical", "--ensemble", "microcanonical"}),
                 "--critical needs the canon");
  EXPECT_REFUSED(with({"--phi"}), "give --spins");
  EXPECT_REFUSED(with({"--q", "1", "--spins", "10", "--collapse"}), "two or more sizes");
  EXPECT_REFUSED(run_thermo({scratch.path().string(), "--q", "1", "--spins", "10"}),
                 "--spins is for text tables");
}

}  // namespace
}  // namespace qdos::testing
