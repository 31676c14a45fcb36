#include "methods/how/walkers/cluster_sweep.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "support/models.hpp"
#include "task/random.hpp"

namespace qdos::testing {
namespace {

/// χ² of the states visited, over its degrees of freedom. Every eighth sweep is as good as
/// independent on so few spins.
double misfit_to_boltzmann(const model::Spec& spec, double beta, double sampled_beta) {
  constexpr int samples = 20'000;
  const model::Model model(spec);
  const methods::how::Displacements displacements(model);
  methods::how::ClusterSweep sweep(model, displacements);
  task::Random random(1, {});
  std::vector<std::int32_t> spins(model.spins(), 1);
  std::vector<double> visits(std::size_t{1} << model.spins());
  for (int sample = 0; sample < samples; ++sample) {
    for (int k = 0; k < 8; ++k) {
      const auto next = sweep(spins, sampled_beta / model.unit(), random);
      spins.assign(next.begin(), next.end());
    }
    unsigned word = 0;
    for (int site = 0; site < model.spins(); ++site) word |= (spins[site] < 0 ? 1U : 0U) << site;
    ++visits[word];
  }
  const std::vector<double> energies = brute_energies(spec);
  double partition = 0;
  for (const double energy : energies) partition += std::exp(-beta * energy);
  double squares = 0;
  for (std::size_t word = 0; word < visits.size(); ++word) {
    const double expected = samples * std::exp(-beta * energies[word]) / partition;
    squares += std::pow(visits[word] - expected, 2) / expected;
  }
  return squares / static_cast<double>(visits.size() - 1);
}

TEST(ClusterSweep, VisitsEveryStateWithItsBoltzmannWeight) {
  const model::Spec power = long_range(1, 8, 1.2);
  for (int index = 0;
       const model::Spec& spec :
       {power, long_range(1, 7, 0.3), shaped(power, {8}, {0}), in_field(power, 0.4),
        with_strength(power, -1), shaped(power, {4, 2}, {1}), shaped(power, {2, 4}, {0}),
        shaped(power, {1, 7}, {0}), shaped(power, {3, 3}), shaped(power, {2, 2, 2}, {0, 1, 2})}) {
    for (const double beta : {0.15, -0.15}) {
      EXPECT_NEAR(misfit_to_boltzmann(spec, beta, beta), 1, 0.4)
          << "model " << index << ", β " << beta;
    }
    ++index;
  }
  EXPECT_GT(misfit_to_boltzmann(power, 0.15, 0.18), 1.6);
}

TEST(ClusterSweep, ServesLatticesWhoseOnlyBondsJoinNeighbours) {
  for (const model::Spec& spec : {long_range(1, 3, 1), shaped(long_range(1, 3, 1), {2}, {0})}) {
    EXPECT_LT(misfit_to_boltzmann(spec, 0.3, 0.3), 4);
  }
}

}  // namespace
}  // namespace qdos::testing
