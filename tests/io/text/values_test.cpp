#include "qdos/io/values.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <numbers>
#include <random>

#include "io/text/decimal.hpp"
#include "support/refusal.hpp"

namespace qdos::io {
namespace {

TEST(Values, NumbersTakeOrdinarySpellings) {
  for (const char* text :
       {"1000", " +1000 ", "1e3", "1.E3", ".1e4", "01000.0", "1.0D+03", "1.0+003"}) {
    EXPECT_EQ(parse_number(text), 1000) << text;
  }
  EXPECT_EQ(parse_number("\u22120.25"), -0.25);
  EXPECT_EQ(parse_number("0.1"), 0.1);
}

TEST(Values, NumbersAreFiniteDecimals) {
  for (const char* text :
       {".nan", "nan", "inf", ".inf", "0x10", "1e", "1.2.3", "--1", ".", "1-100", "3s"}) {
    EXPECT_REFUSED(parse_number(text), "is not a finite number");
  }
  EXPECT_REFUSED(parse_number(""), "missing");
  EXPECT_REFUSED(parse_number("0,8"), "decimal point");
  EXPECT_REFUSED(parse_number("1e400"), "past the range");
  EXPECT_REFUSED(parse_number("1e-400"), "past the range");
}

TEST(Values, IntegersAreExact) {
  EXPECT_EQ(parse_integer("1e6", 0, 1'000'000), 1'000'000);
  EXPECT_EQ(parse_integer("010", 0, 99), 10);
  EXPECT_EQ(parse_integer("-3.40e1", -99, 99), -34);
  EXPECT_EQ(parse_unsigned("18446744073709551615"), ~std::uint64_t{0});
  EXPECT_REFUSED(parse_integer("34.000000000000000001", 0, 99), "not a whole number");
  EXPECT_REFUSED(parse_integer("1e999999999", 0, 99), "from 0 to 99");
  EXPECT_REFUSED(parse_unsigned("-1"), "out of range");
  EXPECT_REFUSED(parse_unsigned("18446744073709551616"), "out of range");
}

TEST(Values, LogarithmsReachPastADouble) {
  EXPECT_NEAR(parse_ln_number("1.3e+325"), std::log(1.3) + 325 * std::numbers::ln10, 1e-12);
  EXPECT_NEAR(parse_ln_number("7e-322"), std::log(7) - 322 * std::numbers::ln10, 1e-12);
  EXPECT_NEAR(parse_ln_number("2" + std::string(900, '0')), std::log(2) + 900 * std::numbers::ln10,
              1e-12);
  EXPECT_EQ(parse_ln_number("exp(750)"), 750);
  EXPECT_REFUSED(parse_ln_number("0"), "greater than 0");
  EXPECT_REFUSED(parse_ln_number("-2"), "greater than 0");
}

TEST(Values, LogarithmsPrintAsTypedAndReadBackToTheBit) {
  for (const char* text : {"1", "0.1", "1000", "2.269", "1.3e+325", "1e-400"}) {
    EXPECT_EQ(ln_number_text(parse_ln_number(text)), text);
  }
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 500; ++trial) {
    const double ln =
        std::ldexp(std::uniform_real_distribution(-1.0, 1.0)(random), trial % 100 - 50);
    EXPECT_EQ(parse_ln_number(ln_number_text(ln)), ln);
  }
}

TEST(Values, RangesGiveTheDecimalsOneWouldType) {
  const std::vector<double> q = parse_list("0.1:1.9:0.1");
  ASSERT_EQ(q.size(), 19U);
  for (int k = 0; k < 19; ++k) EXPECT_EQ(q[k], (k + 1) / 10.0);
  EXPECT_EQ(parse_list("0.3:-0.1:-0.1"), (std::vector{0.3, 0.2, 0.1, 0.0, -0.1}));
  EXPECT_EQ(parse_list("0.6,1:2.5:1, 7"), (std::vector{0.6, 1.0, 2.0, 7.0}));
  EXPECT_EQ(parse_ln_list("1,2,5"), (std::vector{0.0, std::log(2.0), std::log(5.0)}));
}

TEST(Values, BadListsNameTheirCause) {
  EXPECT_REFUSED(parse_list("1:2"), "FIRST:LAST:STEP");
  EXPECT_REFUSED(parse_list("1:2:0"), "does not lead");
  EXPECT_REFUSED(parse_list("2:1:0.1"), "does not lead");
  EXPECT_REFUSED(parse_list("1:2:1e-300"), "at most 100000");
  EXPECT_REFUSED(parse_list("1,,2"), "missing");
  for (const char* text : {"0,8", "1,05", "1,5, 2,5"})
    EXPECT_REFUSED(parse_list(text), "decimal comma");
}

TEST(Values, Durations) {
  for (const char* text : {"5400s", "90m", "90 min", "1.5H", "1h30m", "01:30:00", "0-1:30:00"}) {
    EXPECT_EQ(parse_duration(text), 5400) << text;
  }
  EXPECT_EQ(parse_duration("1-12:00:00"), 36 * 3600);
  for (const char* text : {"", "90", "01:30", "-5s", "1h30", "5x", "h", "1-2-3:00:00"}) {
    EXPECT_REFUSED(parse_duration(text), "is not a duration");
  }
}

TEST(Values, ChoicesIgnoreCaseAndSuggest) {
  EXPECT_EQ(parse_averages("Standard"), thermo::Averages::standard);
  EXPECT_EQ(parse_averages("unnormalised"), thermo::Averages::unnormalized);
  EXPECT_EQ(parse_ensemble("MICROCANONICAL"), thermo::Ensemble::microcanonical);
  EXPECT_REFUSED(parse_ensemble("micro"), "did you mean microcanonical?");
  EXPECT_REFUSED(parse_averages("third"), "choose from escort, standard, unnormalized");
}

}  // namespace
}  // namespace qdos::io
