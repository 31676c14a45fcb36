#include "methods/how/walkers/tempering.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace qdos::methods::how {

namespace {

/// ln Σ e^f(item)
double ln_sum(const auto& items, const auto& f) {
  double largest = -std::numeric_limits<double>::infinity();
  for (const auto& item : items) largest = std::max(largest, f(item));
  double sum = 0;
  for (const auto& item : items) sum += std::exp(f(item) - largest);
  return largest + std::log(sum);
}

}  // namespace

Tempering::Tempering(const Grid& grid, const Walker& walker)
    : origin_(grid.lower_edge(walker.first_cell)) {
  // The partition functions need only be rough, so blocks of cells go by their fullest.
  constexpr int blocks = 64;
  struct Level {
    double height;
    double ln_omega;
  };
  std::vector<Level> levels;
  const auto& weights = walker.ln_weights;
  const auto block = std::ssize(weights) / blocks + 1;
  for (std::ptrdiff_t first = 0; first < std::ssize(weights); first += block) {
    const auto fullest = std::min_element(
        weights.begin() + first, weights.begin() + std::min(first + block, std::ssize(weights)));
    const int cell = walker.first_cell + static_cast<int>(fullest - weights.begin());
    levels.push_back({static_cast<double>(grid.lower_edge(cell) - origin_), -*fullest});
  }
  const double most = walker.pace.most_cluster_beta;
  for (const double given : walker.betas) {
    const double beta = std::clamp(given, -most, most);
    if (!rungs_.empty() && rungs_.back().beta == beta) continue;
    rungs_.push_back({beta, ln_sum(levels, [beta](const Level& level) {
                        return level.ln_omega - beta * level.height;
                      })});
  }
}

double Tempering::ln_at(Energy energy) const {
  return ln_sum(rungs_, [&](const Rung& rung) { return ln_term(rung, energy); });
}

double Tempering::draw_beta(Energy energy, task::Random& random) const {
  const double ln_total = ln_at(energy);
  double left = random.uniform();
  for (const Rung& rung : rungs_) {
    if ((left -= std::exp(ln_term(rung, energy) - ln_total)) < 0) return rung.beta;
  }
  return rungs_.back().beta;
}

}  // namespace qdos::methods::how
