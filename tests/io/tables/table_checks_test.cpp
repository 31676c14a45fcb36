#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <functional>
#include <numbers>
#include <random>

#include "io/tables/ring12.hpp"
#include "support/reference.hpp"
#include "support/refusal.hpp"

namespace qdos::io {
namespace {

using std::numbers::ln2;
using testing::ring12;
using testing::warnings;

struct Exact {
  int spins = 0;
  std::vector<double> energies{};
  std::vector<double> ln_omega{};

  [[nodiscard]] std::string text(const std::function<double(double)>& value) const {
    std::string rows;
    for (std::size_t k = 0; k < ln_omega.size(); ++k) {
      rows += fmt::format("{} {:.9g}\n", energies[k], value(ln_omega[k]));
    }
    return rows;
  }

  /// With --spins, with --ground-states, and with both.
  [[nodiscard]] std::vector<ForeignOptions> flags(Values values) const {
    return {{values, {}, {}, spins}, {values, {}, ln_omega[0]}, {values, {}, ln_omega[0], spins}};
  }
};

Exact reference(const std::string& name, int spins) {
  Exact table{spins};
  for (const testing::Row& row : testing::read_reference(name)) {
    table.energies.push_back(std::stod(row.at("energy")));
    table.ln_omega.push_back(row.contains("count") ? std::log(std::stod(row.at("count")))
                                                   : std::stod(row.at("ln_omega")));
  }
  return table;
}

std::vector<Exact> references() {
  return {reference("dos_short_d2_L8", 64),
          reference("dos_short_d2_L32", 1024),
          reference("dos_short_d3_L3", 27),
          reference("dos_glass_12x12", 144),
          reference("dos_long_d1_L20_alpha0.8", 20),
          reference("dos_long_d2_L5_alpha1.6", 25),
          reference("dos_long_d1_L19_alpha1.5_xi10", 19)};
}

/// The warnings, or the refusal.
std::string complaint(const std::string& text, const ForeignOptions& options) {
  try {
    return warnings(text, options);
  } catch (const std::invalid_argument& error) {
    return error.what();
  }
}

double same(double ln) { return ln; }

TEST(TableChecks, GoodTablesGetNoWarningEvenWithNoise) {
  std::mt19937_64 random(1);
  // Of unit variance, and the same with any standard library.
  const auto noise = [&] { return std::sqrt(12.0) * (std::ldexp(random(), -64) - 0.5); };
  for (const Exact& table : references()) {
    double walk = 0;
    const double step = 0.1 / std::sqrt(table.ln_omega.size() / 2.0);
    for (const std::string& text :
         {table.text(same), table.text([&](double ln) { return ln + 777.7 + 0.05 * noise(); }),
          table.text([&](double ln) { return ln - 2000 + (walk += step * noise()); })}) {
      for (const ForeignOptions& options : table.flags(Values::ln)) {
        EXPECT_EQ(complaint(text, options), "") << table.spins;
      }
      EXPECT_EQ(complaint(text, {.values = Values::ln, .any_scale = true}), "") << table.spins;
    }
  }
}

TEST(TableChecks, CompleteTablesMayHaveAnyShape) {
  // A triangle of either sign, all pairs of five spins, and three spins with uneven bonds.
  for (const auto& [text, spins, ground] : {std::tuple{"0 2\n4 6\n", 3, 2},
                                            {"-4 6\n0 2\n", 3, 6},
                                            {"0 2\n8 10\n12 20\n", 5, 2},
                                            {"0 1\n1 1\n3 1\n4 1\n5 1\n7 1\n8 1\n9 1\n", 3, 1}}) {
    for (const ForeignOptions& options :
         Exact{spins, {}, {std::log(ground)}}.flags(Values::count)) {
      EXPECT_EQ(warnings(text, options), "") << text;
    }
  }
}

TEST(TableChecks, TheWrongKindOfValuesIsNamed) {
  for (const Exact& table : references()) {
    SCOPED_TRACE(table.spins);
    const auto both = [&](Values values) { return table.flags(values).back(); };
    const auto weight = [](double ln) { return -50 - ln; };
    const auto log10 = [](double ln) { return ln / std::numbers::ln10; };
    const auto fraction = [&](double ln) { return std::exp(ln - table.spins * ln2); };
    for (const ForeignOptions& options : table.flags(Values::ln)) {
      EXPECT_MENTIONS(complaint(table.text(weight), options), "--values minus-ln");
      EXPECT_MENTIONS(complaint(table.text(log10), options), "fits --values log10");
    }
    EXPECT_MENTIONS(complaint(table.text(fraction), both(Values::ln)), "fits --values count");
    for (const Values values : {Values::log10, Values::count, Values::minus_ln}) {
      EXPECT_MENTIONS(complaint(table.text(same), both(values)), "fits --values ln");
    }
  }
}

TEST(TableChecks, HalfASpectrumIsNoticed) {
  for (const Exact& whole : references()) {
    const auto peak = std::ranges::max_element(whole.ln_omega) - whole.ln_omega.begin();
    Exact lower = whole;
    lower.ln_omega.resize(peak + 1);
    for (const ForeignOptions& options : whole.flags(Values::ln)) {
      EXPECT_MENTIONS(warnings(lower.text(same), options), "ends at its peak") << whole.spins;
    }
  }
  Exact square = reference("dos_short_d2_L32", 1024);
  square.ln_omega.resize(525);
  EXPECT_MENTIONS(warnings(square.text(same), {Values::ln, {}, ln2}), "ends just past its peak");
  EXPECT_MENTIONS(warnings("0 1848\n4 990\n8 132\n12 2\n", {Values::count, {}, {}, 12}),
                  "starts at its peak");
}

TEST(TableChecks, LevelsNotYetReachedAreNoticed) {
  const std::string text =
      reference("dos_short_d2_L8", 64).text([](double ln) { return std::min(-1.0, 8 - ln); });
  EXPECT_MENTIONS(warnings(text, {Values::minus_ln, {}, {}, 64}), "lowest 4 levels have the very");
  EXPECT_EQ(warnings(text, {Values::minus_ln, {}, {}, 64, "-1"}), "");
}

TEST(TableChecks, WrongSpinsOrGroundStatesAreNamed) {
  EXPECT_MENTIONS(warnings(ring12(), {Values::count, {}, 0, 12}),
                  "fits --spins 11, or else --ground-states 2");
  EXPECT_MENTIONS(warnings(ring12(), {Values::count, {}, ln2, 10}), "above N ln 2 = 6.931");
  EXPECT_MENTIONS(warnings(ring12(), {Values::count, {}, {}, 13}), "fits --spins 12");
  EXPECT_MENTIONS(warnings(ring12(), {Values::count, {}, 0}), "fits --spins 12");
  EXPECT_MENTIONS(warnings(ring12("{} {}7\n"), {Values::count, {}, {}, 8}), "less than one");
  // With one spin held fixed.
  EXPECT_EQ(warnings("-4 1\n0 6\n4 1\n", {Values::count, {}, {}, 4}), "");
  EXPECT_MENTIONS(testing::notes(ring12("{} {}.1\n"), {Values::count, {}, ln2, 12}), "is -0.049.");
}

TEST(TableChecks, ValuesPerSpinAreNoticed) {
  Exact square = reference("dos_short_d2_L8", 64);
  for (double& energy : square.energies) energy = energy / 64 - 2;
  EXPECT_MENTIONS(warnings(square.text(same), {Values::ln, {}, {}, 64}), "probably per spin");
  const ForeignOptions with_m{Values::count, "1,2,3", {}, 12};
  EXPECT_MENTIONS(warnings(ring12("{} {} 0.5\n"), with_m), "|M| never exceeds 1");
  EXPECT_MENTIONS(warnings(ring12("{} {} 100\n"), with_m), "line 1 is 100, outside 0 to N");
  EXPECT_EQ(warnings(ring12("{} {} 5.5\n"), with_m), "");
}

}  // namespace
}  // namespace qdos::io
