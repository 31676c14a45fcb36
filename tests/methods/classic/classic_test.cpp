#include <gtest/gtest.h>

#include "methods/classic/recipe.hpp"
#include "support/misfit.hpp"
#include "support/models.hpp"
#include "support/refusal.hpp"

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

TEST(Classic, TakesImagesAndAPositiveStrengthAndGivesTheMoments) {
  for (const model::Spec& spec : {with_kac(with_all_images(long_range(1, 12, 1.5))),
                                  with_strength(short_range(1, 12), 0.3)}) {
    const levels::LevelTable exact = enumerated(spec);
    RootMeanSquare ln_omega;
    RootMeanSquare moments;
    for (methods::Settings settings = classic; settings.seed <= 20; ++settings.seed) {
      const levels::LevelTable table = solve(spec, settings).table;
      for (std::size_t i = 0; i < table.levels.size(); ++i) {
        const levels::Level& level = table.levels[i];
        ASSERT_EQ(level.bin, exact.levels.at(i).bin);
        ln_omega.add(level.ln_omega - exact.levels[i].ln_omega, level.ln_omega_error);
        EXPECT_EQ(level.moments.value()[levels::moment_index(1)], 0);
        for (const std::size_t k : {levels::moment_index(2), levels::moment_index(4)}) {
          double error = 0;
          for (const levels::Deviation& each : table.deviations) {
            error = std::hypot(error, each.moments.at(i)[k]);
          }
          moments.add(level.moments.value()[k] - exact.levels[i].moments.value()[k], error);
        }
      }
    }
    for (const double rms : {ln_omega.value(), moments.value()}) {
      EXPECT_GT(rms, 0.6);
      EXPECT_LT(rms, 1.6);
    }
  }
}

TEST(Classic, RefusesTheOtherKeysByName) {
  const auto make = [](const model::Spec& spec) { return methods::make_method(spec, classic); };
  const model::Spec square = short_range(2, 4);
  EXPECT_REFUSED(make(in_field(square, 0.5)), "model.field: the classic variant");
  EXPECT_REFUSED(make(shaped(square, {4, 4}, {1})), "model.boundary: the classic variant");
  EXPECT_REFUSED(make(shaped(square, {4, 3})), "model.shape: the classic variant");
  EXPECT_REFUSED(make(with_strength(square, -1)), "model.strength: the classic variant");
  model::Spec graph = random_graph(8, 2, false, 1);
  graph.site_fields = {{3, 1}};
  EXPECT_REFUSED(make(graph), "model.couplings: the classic variant");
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
