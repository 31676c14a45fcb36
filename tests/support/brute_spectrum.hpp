// Every energy of a drawn graph in exact integers, and the thermodynamics that follows.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "support/drawn_graphs.hpp"

namespace qdos::testing {

class BruteSpectrum {
 public:
  /// Boltzmann-Gibbs values.
  struct Thermal {
    double energy;
    double entropy;
    double heat_capacity;
  };

  explicit BruteSpectrum(const DrawnGraph& graph) : scale_(graph.scale) {
    const int spins = graph.spec.spins();
    std::vector<std::vector<Whole>> broken(spins, std::vector<Whole>(spins));
    std::vector<Whole> flips(spins);
    for (const auto& [i, j, coupling, shell] : graph.spec.bonds) {
      broken[i][j] = broken[j][i] = 2 * static_cast<Whole>(std::round(coupling * scale_));
      for (const int site : {i, j}) flips[site] += std::max(broken[i][j], -broken[i][j]);
    }
    flip_ = std::ranges::max(flips);
    by_state_ = {0};  // The last spin stays up, so each entry stands for two states.
    for (int site = 0; site + 1 < spins; ++site) {
      const Whole* row = broken[site].data();
      for (unsigned word = 0; word < 1U << site; ++word) {
        Whole energy = by_state_[word];
        for (int j = 0; j < spins; ++j) energy += (word >> j & 1U) != 0 ? -row[j] : row[j];
        by_state_.push_back(energy);
      }
    }
    for (const Whole energy : by_state_) counts_[energy] += 2;
    for (const auto& [energy, count] : counts_) {
      lines_.push_back({real(energy - counts_.begin()->first), static_cast<double>(count)});
    }
  }

  [[nodiscard]] double ground_energy() const { return real(counts_.begin()->first); }
  [[nodiscard]] double degeneracy() const { return lines_.front().count; }
  [[nodiscard]] double gap() const { return lines_.at(1).height; }
  [[nodiscard]] double range() const { return lines_.back().height; }
  /// Of a string of + and -.
  [[nodiscard]] bool is_ground(const std::string& state) const {
    unsigned word = 0;
    for (std::size_t i = 0; i < state.size(); ++i)
      word |= (state[i] != state.back() ? 1U : 0U) << i;
    return by_state_.at(word) == counts_.begin()->first;
  }

  /// For a model without exact levels.
  [[nodiscard]] std::map<std::int64_t, std::uint64_t> counts_by_bin(int bins_per_flip) const {
    std::map<std::int64_t, std::uint64_t> bins;
    for (const auto& [energy, count] : counts_) {
      const Whole scaled = energy * bins_per_flip;
      bins[static_cast<std::int64_t>(scaled / flip_ - (scaled % flip_ < 0 ? 1 : 0))] += count;
    }
    return bins;
  }

  /// As logarithms, from far below the gap to far above the whole range.
  [[nodiscard]] std::vector<double> ln_temperatures(double step) const {
    std::vector<double> found{std::log(gap() / 100)};
    while (found.back() < std::log(100 * range())) found.push_back(found.back() + step);
    return found;
  }

  [[nodiscard]] Thermal at(double t) const {
    double excited = 0;
    double first = 0;
    double second = 0;
    for (const Line *line = lines_.data() + 1, *end = lines_.data() + lines_.size(); line != end;
         ++line) {
      const double x = line->height / t;
      if (x > 200) break;
      const double weight = line->count * std::exp(-x);
      excited += weight;
      first += weight * x;
      second += weight * x * x;
    }
    const double sum = degeneracy() + excited;
    const double mean = first / sum;
    return {ground_energy() + t * mean, std::log(sum) + mean, second / sum - mean * mean};
  }

 private:
  using Whole = __int128_t;
  struct Line {
    double height;
    double count;
  };

  [[nodiscard]] double real(Whole energy) const {
    return static_cast<double>(static_cast<long double>(energy) / scale_);
  }

  long double scale_;
  Whole flip_ = 0;
  std::vector<Whole> by_state_;
  std::map<Whole, std::uint64_t> counts_;
  std::vector<Line> lines_;
};

}  // namespace qdos::testing
