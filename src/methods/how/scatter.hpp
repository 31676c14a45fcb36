// How each replica's tallies depart from the pooled ones: all that the errors need, in far less
// room than a transition matrix for each replica.
#pragma once

#include <cstdint>
#include <vector>

#include "methods/how/stitch.hpp"
#include "methods/how/walk.hpp"

namespace qdos::methods::how {

/// Replicas share no random numbers and no states, so their scatter is an honest error even where
/// a walker's own history hides its slow modes.
constexpr int replicas = 32;

/// One replica's part in the error of every cell, scaled as a levels::Deviation.
struct CellDeviation {
  std::vector<double> ln_omega;
  std::vector<double> abs_m;
  std::vector<double> mirror_abs_m;
};

class Scatter {
 public:
  Scatter() = default;
  explicit Scatter(int cells);

  /// Enters a round's walks. The counts and the estimate must include them already.
  void add(const std::vector<Walk>& walks, const Counts& counts, const Estimate& estimate);

  /// A bit for each replica that has visited the cell.
  [[nodiscard]] std::uint32_t visitors(int cell) const { return visitors_[cell]; }
  [[nodiscard]] std::vector<CellDeviation> deviations(const Counts& counts,
                                                      const Estimate& estimate) const;

  static void fields(auto& archive, auto& self) { archive(self.visitors_, self.excess_); }

 private:
  /// Sums over a replica's snapshots, less what the pooled means expect of them.
  struct Excess {
    std::vector<double> pull;  // On the fit of ln Ω.
    std::vector<double> abs_m;
    std::vector<double> mirror_abs_m;

    static void fields(auto& archive, auto& self) {
      archive(self.pull, self.abs_m, self.mirror_abs_m);
    }
  };

  std::vector<std::uint32_t> visitors_;
  std::vector<Excess> excess_;  // By replica.
};

}  // namespace qdos::methods::how
