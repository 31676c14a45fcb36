// Baseline: enumeration with no symmetry but inversion. The upper spins follow a Gray code, and a
// table holds the energy of every pattern of the lower ones.
#include <fmt/format.h>

#include <bit>
#include <cstdlib>

#include "baseline.hpp"
#include "model/model.hpp"

namespace {

using qdos::model::Energy;

struct Sums {
  std::uint64_t count = 0;
  std::uint64_t abs_m = 0;
  double energy = 0;
};

/// For each pattern of the lowest `bits` spins, the energy that turning `site` down adds to their
/// bonds with it.
std::vector<Energy> changes(const qdos::model::Model& model, int site, int bits) {
  std::vector<Energy> table(std::size_t{1} << bits);
  for (std::size_t word = 0; word < table.size(); ++word) {
    for (int j = 0; j < bits; ++j) {
      table[word] += ((word >> j & 1U) != 0 ? -2 : 2) * model.coupling(site, j);
    }
  }
  return table;
}

void enumerate(const qdos::model::Spec& spec) {
  const qdos::model::Model model(spec, qdos::model::Precision::counting);
  const int spins = model.spins();
  const int bits = std::min(10, spins - 1);
  std::vector<Energy> energies{0};
  for (int site = 0; site < bits; ++site) {
    Energy above = 0;
    for (int j = site + 1; j < spins; ++j) above += 2 * model.coupling(site, j);
    const std::vector<Energy> below = changes(model, site, site);
    for (std::size_t word = 0; word < below.size(); ++word) {
      energies.push_back(energies[word] + below[word] + above);
    }
  }
  std::vector<std::vector<Energy>> tables(spins);
  std::vector<std::vector<Energy>> couplings(spins);
  for (int site = bits; site < spins; ++site) {
    tables[site] = changes(model, site, bits);
    for (int j = 0; j < spins; ++j) couplings[site].push_back(model.coupling(site, j));
  }
  std::vector<Energy> edges;
  for (int bin = 0; bin <= model.highest_bin() + 1; ++bin)
    edges.push_back(model.bins().lower_edge(bin));

  const double per_energy = (1 - 1e-9) / model.bins().width();
  std::vector<Sums> sums(edges.size());
  std::vector<int> upper(spins, 1);
  int magnetization = spins;
  for (std::uint64_t step = 1; step <= std::uint64_t{1} << (spins - 1 - bits); ++step) {
    for (std::size_t word = 0; word < energies.size(); ++word) {
      const auto energy = static_cast<double>(energies[word]);
      const auto guess = static_cast<std::int64_t>(energy * per_energy);
      Sums& bin = sums[guess + static_cast<int>(energies[word] >= edges[guess + 1])];
      bin.count += 1;
      bin.abs_m += std::abs(magnetization - 2 * std::popcount(word));
      bin.energy += energy;
    }
    const int site = bits + std::countr_zero(step);
    const Energy sign = upper[site];
    Energy shared = 0;
    for (int j = bits; j < spins; ++j) shared += 2 * sign * upper[j] * couplings[site][j];
    const Energy* table = tables[site].data();
    for (Energy& energy : energies) energy += shared + (sign > 0 ? *table : -*table), ++table;
    magnetization -= 2 * upper[site];
    upper[site] = -upper[site];
  }
  fmt::print("bin,count,energy,abs_m\n");
  for (std::size_t bin = 0; bin < sums.size(); ++bin) {
    const auto count = static_cast<double>(sums[bin].count);
    if (count == 0) continue;
    fmt::print("{},{},{},{}\n", bin, 2 * sums[bin].count, sums[bin].energy / count / model.unit(),
               static_cast<double>(sums[bin].abs_m) / count);
  }
}

}  // namespace

int main(int argc, char** argv) {
  return qdos::measure::run_on_model({argv, argv + argc}, "BINS_PER_FLIP",
                                     [](qdos::model::Spec spec, const auto& words) {
                                       spec.bins_per_flip = std::stoi(words.at(0));
                                       enumerate(spec);
                                     });
}
