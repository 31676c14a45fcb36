#include "methods/transfer/drawer.hpp"

#include <gtest/gtest.h>

#include <numeric>

#include "support/models.hpp"

namespace qdos::methods::transfer {
namespace {

constexpr int draws = 400;

/// By the word whose set bits are the down spins.
std::vector<double> visits_at(const model::Spec& spec, double beta) {
  const model::Model model(spec, model::Precision::counting);
  const Sweep sweep = narrow_sweep(model, 1 << 20, Drawer::most_entries).value();
  Drawer drawer(sweep);
  std::vector<int> places(model.spins());
  std::iota(places.begin(), places.end(), 0);
  std::vector<model::LaneSite> sites(places.size());
  std::vector<double> visits(std::size_t{1} << model.spins());
  task::Random random(1, {});
  for (int draw = 0; draw < draws; ++draw) {
    drawer.draw(beta / model.unit(), places, sites, random);
    for (int lane = 0; lane < model::lane_count; ++lane) {
      unsigned word = 0;
      for (const int site : places) word |= (sites[site].lanes[lane] != 0 ? 1U : 0U) << site;
      ++visits[word];
    }
  }
  return visits;
}

/// χ² over its degrees of freedom.
double misfit_to_boltzmann(const model::Spec& spec, double beta,
                           const std::vector<double>& visits) {
  const std::vector<double> energies = testing::brute_energies(spec);
  double partition = 0;
  for (const double energy : energies) partition += std::exp(-beta * energy);
  double squares = 0;
  for (std::size_t word = 0; word < visits.size(); ++word) {
    const double expected =
        draws * model::lane_count * std::exp(-beta * energies[word]) / partition;
    squares += std::pow(visits[word] - expected, 2) / expected;
  }
  return squares / static_cast<double>(visits.size() - 1);
}

TEST(Drawer, DrawsEveryStateWithItsBoltzmannWeight) {
  model::Spec own_fields = testing::random_graph(8, 6, true, 3);
  own_fields.site_fields = {{0, 0.7}, {5, -0.3}};
  for (const model::Spec& spec :
       {testing::random_graph(8, 3, false, 1), testing::random_graph(8, 20, true, 2), own_fields,
        testing::in_field(testing::short_range(1, 8), 0.5),
        testing::edge_list(8, {{0, 1, 1}, {2, 3, -2}, {3, 6, 1}})}) {
    for (const double beta : {0.0, 0.25, -0.2}) {
      EXPECT_NEAR(misfit_to_boltzmann(spec, beta, visits_at(spec, beta)), 1, 0.3) << beta;
    }
    EXPECT_GT(misfit_to_boltzmann(spec, 0.25, visits_at(spec, 0.29)), 1.3);
  }
}

// The frustrated triangle breaks either of its two weakest bonds, which differ in the twelfth
// digit.
TEST(Drawer, TellsNearTiesApartAtAnyTemperature) {
  const model::Spec spec = testing::edge_list(3, {{0, 1, -1}, {1, 2, -1 - 1e-12}, {0, 2, -2}});
  const std::vector<double> visits = visits_at(spec, 0.5e12);
  const double lowest = visits[0b100] + visits[0b011];
  const double next = visits[0b001] + visits[0b110];
  EXPECT_EQ(lowest + next, draws * model::lane_count);
  EXPECT_NEAR(std::log(lowest / next), 1, 0.05);
}

}  // namespace
}  // namespace qdos::methods::transfer
