#include "io/curves_csv.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <sstream>

#include "io/text/text.hpp"
#include "support/curves.hpp"
#include "support/reference.hpp"

namespace qdos::testing {
namespace {

using thermo::Wide;

TEST(CurvesCsv, NumbersPastADoubleAreDecimals) {
  EXPECT_EQ(io::format_number(0), "0");
  EXPECT_EQ(io::format_number(Wide::exp(std::log(0.35))), "0.35");
  for (const std::string text : {"1.3e+325", "5.32e-270", "1e+400", "2.5e-310", "9.75e-5400"}) {
    EXPECT_EQ(io::format_number(Wide::exp(ln_of(text))), text);
    EXPECT_EQ(io::format_number(-Wide::exp(ln_of(text))), "-" + text);
  }
}

TEST(CurvesCsv, NoColumnOverflowsAtTwentyThousandSpins) {
  using thermo::Averages;
  const levels::LevelTable table = chain_table(20000);
  const std::vector<double> q{0.1, 1, 1.9};
  for (const thermo::Request& request :
       {thermo::Request{.q = q}, thermo::Request{.q = q, .averages = Averages::standard},
        thermo::Request{.q = q, .averages = Averages::unnormalized},
        thermo::Request{.entropy = "kaniadakis", .kappa = {0.9}}}) {
    std::ostringstream out;
    io::write_curves_csv(out, thermo::compute_curves(table, request));
    const std::string text = out.str();
    EXPECT_EQ(text.find("inf"), std::string::npos);
    EXPECT_EQ(text.find("nan"), std::string::npos);
    EXPECT_NE(text.find("e+54"), std::string::npos);
    const std::vector<std::string_view> lines = io::split(io::trim(text), '\n');
    EXPECT_GT(lines.size(), 50U);
    EXPECT_TRUE(lines.front().starts_with("q,T,U,S,F,M,sigma,"));
    EXPECT_EQ(std::ranges::count(lines.back(), ','), std::ranges::count(lines.front(), ','));
  }
}

TEST(CurvesCsv, AnUnfinishedRunIsMarked) {
  levels::LevelTable table = chain_table(10);
  table.finished = false;
  std::ostringstream out;
  io::write_curves_csv(out, thermo::compute_curves(table, {.q = {1}, .ln_temperatures = {0}}));
  std::istringstream text(out.str());
  EXPECT_EQ(read_rows(text).at(0).at("unfinished"), "1");
}

TEST(CurvesCsv, MomentsAreEmptyWhereUnknown) {
  std::ostringstream out;
  io::write_curves_csv(out,
                       thermo::compute_curves(chain_table(10), {.q = {1}, .ln_temperatures = {0}}));
  EXPECT_NE(out.str().find(",unfinished,M_signed,M_signed_error,M2,M2_error,M4,M4_error,chi,"
                           "chi_error,binder,binder_error,source,L\n"),
            std::string::npos);
  EXPECT_TRUE(out.str().ends_with(",canonical,0,,,,,,,,,,,,\n"));
}

}  // namespace
}  // namespace qdos::testing
