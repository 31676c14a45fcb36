#include <gtest/gtest.h>

#include "methods/classic/recipe.hpp"
#include "support/misfit.hpp"
#include "support/models.hpp"

namespace qdos::testing {
namespace {

const methods::Settings classic{.variant = methods::Variant::classic};

TEST(Classic, WindowsAreFourLevelsOrThreeFlipsWide) {
  methods::classic::Sketch bins;
  for (const int bin : {0, 4, 7, 9, 10, 11, 12, 13, 14, 15, 16}) bins[bin] = 0;
  const auto exact = methods::classic::classic_windows(model::Model(short_range(3, 4)), bins);
  EXPECT_EQ(exact.at(0).bins, (std::vector{0, 4, 7, 9}));
  EXPECT_EQ(exact.at(1).bins, (std::vector{9, 10, 11, 12}));
  const auto binned = methods::classic::classic_windows(model::Model(long_range(1, 34, 0.8)), bins);
  EXPECT_EQ(binned.at(1).bins, (std::vector{4, 7, 9}));
  EXPECT_EQ(binned.at(3).bins, (std::vector{12, 13, 14, 15, 16}));
  EXPECT_EQ(binned.at(3).walls, (methods::how::Span{8, 20}));
}

TEST(Classic, AgreesWithEnumerationWithinItsErrors) {
  for (const model::Spec& spec : {short_range(1, 12), short_range(2, 4), long_range(1, 12, 0.8)}) {
    const double rms = pulls(spec, classic, 20, enumerated(spec)).ln_omega;
    EXPECT_GT(rms, 0.7);
    EXPECT_LT(rms, 1.6);  // Eight replicas give errors with a t distribution.
  }
}

TEST(Classic, StopsChangeNoBit) {
  const model::Spec spec = short_range(1, 18);
  EXPECT_EQ(solve(spec, classic, true).table.levels.back().ln_omega,
            solve(spec, classic).table.levels.back().ln_omega);
}

TEST(Classic, SaysEarlyThatALongChainIsHopeless) {
  const auto method = methods::make_method(short_range(1, 1000), classic);
  EXPECT_THROW(run_serially(*method), std::invalid_argument);
  EXPECT_LT(method->progress().cost_done, 1);
}

}  // namespace
}  // namespace qdos::testing
