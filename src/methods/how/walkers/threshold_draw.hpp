// The random thresholds by which lanes follow the Metropolis rule.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <span>
#include <utility>
#include <vector>

#include "model/lane_kernels.hpp"
#include "task/random.hpp"

namespace qdos::methods::how {

template <class Lane>
class ThresholdDraw {
 public:
  using Thresholds = model::LaneThresholds<Lane>;

  /// A rise of 1 in a lane is this much energy, and no move changes more than `flip`.
  ThresholdDraw(double rise, double flip) : rise_(rise), flip_(flip), shuffle_(Thresholds::size) {
    task::Random random(0, {});
    for (int k = 0; k < Thresholds::size; ++k) {
      shuffle_[k] = k;
      std::swap(shuffle_[k], shuffle_[random.below(k + 1)]);
    }
  }

  /// Fills the table with the quantiles of an exponential distribution. A random offset makes their
  /// spacing right on average.
  void operator()(Thresholds& thresholds, double beta, task::Random& random) const {
    const double decay = std::abs(beta) * rise_;
    const auto threshold = [decay](double exponent, double most) {
      return static_cast<Lane>(exponent < decay * most ? exponent / decay : most);
    };
    thresholds.negated = beta < 0;
    thresholds.redrawn_from =
        static_cast<Lane>(1 + threshold(5 * std::numbers::ln2, Thresholds::most >> 1));
    // Sweeps in which every flip is accepted would only invert the state, so some are passed over.
    const double idle = (1 + 7 * std::exp(-std::abs(beta) * flip_)) / 16;
    const auto idle_count = static_cast<std::size_t>(idle * Thresholds::size);
    for (const auto& [places, mark] :
         {std::pair(std::span(shuffle_).first(idle_count), Thresholds::idle),
          std::pair(std::span(shuffle_).subspan(idle_count), Lane{0})}) {
      const auto step = static_cast<float>(1 / static_cast<double>(places.size()));
      for (auto rank = static_cast<float>(1 - random.uniform()); const int place : places) {
        thresholds.entries[place] = static_cast<Lane>(
            mark + threshold(std::max(0.0F, -std::log(rank++ * step)), Thresholds::most));
      }
    }
    std::copy_n(thresholds.entries.begin(), model::lane_count,
                thresholds.entries.end() - model::lane_count);
  }

  /// For a positive β, and moves that are offered e^-ln_odds times as often as their reverse. The
  /// table has no idle entries, and serves only beside a plain one, for its tail.
  void with_odds(Thresholds& thresholds, double beta, double ln_odds, task::Random& random) const {
    constexpr double most = Thresholds::most;
    for (double rank = 1 - random.uniform(); const int place : shuffle_) {
      const double exponent = ln_odds - std::log(rank++ / Thresholds::size);
      thresholds.entries[place] =
          static_cast<Lane>(std::clamp(std::floor(exponent / beta / rise_), -most - 2, most));
    }
    std::copy_n(thresholds.entries.begin(), model::lane_count,
                thresholds.entries.end() - model::lane_count);
  }

 private:
  double rise_;
  double flip_;
  std::vector<int> shuffle_;  // Of the entries.
};

}  // namespace qdos::methods::how
