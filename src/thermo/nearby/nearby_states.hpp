// The states of slightly different spectra near one state of a PowerEnsemble, without a search.
//
// A variant's sums over the excited lines are taken at the state's own T', and carried to the T'
// that restores T by the slopes of the spectrum's own sums. If that step changes the shape of the
// weights, the sums are taken again where it ends. All that follows from the sums is exact. It is
// done on ratios to the state's own values, which fit in doubles.
#pragma once

#include <optional>

#include "thermo/ensembles/canonical.hpp"
#include "thermo/math/deformed.hpp"
#include "thermo/nearby/changes.hpp"
#include "thermo/nearby/sum_plan.hpp"

namespace qdos::thermo {

class NearbyStates {
 public:
  /// None where the sums are not smooth in T'. `own` has the spectrum's own lines.
  static std::optional<NearbyStates> of(const State& state, const PowerEntropy& entropy,
                                        const MovedBlocks& own);

  [[nodiscard]] const Units& units() const { return units_; }
  /// To the variant's state whose ln T is larger by `warming`; none if that lies too far away. The
  /// change to F is that of U - TS at the old T.
  [[nodiscard]] std::optional<Changes> follow(const MovedBlocks& moved, double warming = 0) const;
  /// To the variant's state at the same T'.
  [[nodiscard]] std::optional<Changes> revisit(const MovedBlocks& moved) const;

 private:
  /// The shares of the ground state and of the excited lines, over the unit of some mean.
  struct Shares {
    double ground = 0;
    double excited = 0;
  };
  struct Variant;
  struct Trial;

  NearbyStates(const State& state, const PowerEntropy& entropy, const MovedBlocks& own,
               SumPlan plan);
  [[nodiscard]] bool has_other_branches(const MovedBlocks& moved) const;
  void find_slopes(const MovedBlocks& own);
  /// With its sums taken at a ln T' that is larger by `step`.
  [[nodiscard]] Variant variant_of(const MovedBlocks& moved, double step) const;
  void try_step(const Variant& variant, double step, Trial& next) const;
  /// By Newton's method from where the variant's sums were taken. False if it finds no root nearby.
  bool solve(const Variant& variant, double warming, Trial& best) const;
  [[nodiscard]] double heat_capacity_change(const Variant& variant, const Trial& trial,
                                            double growth) const;
  [[nodiscard]] std::optional<Changes> changes(const Variant& variant, const Trial& trial) const;

  PowerEntropy entropy_;
  SumPlan plan_;
  Line ground_;
  Excited excited_;
  Units units_;

  Shares shares_;  // Over 1.
  std::array<Shares, column::count> column_shares_{};
  double reduced_energy_ = 0;     // U / T_R
  double entropy_scale_ = 0;      // dS/dR, over the unit of S.
  double free_energy_scale_ = 0;  // T dS/dR, over the unit of F.
  double energy_scale_ = 0;       // U, over the unit of F.
  Shares response_shares_;        // Of Σ Ω w (E - U)² / base.
  double softness_ = 0;           // 1 / stiffness - 1

  double longest_step_ = 0;
  double reshaping_;
  Excited slopes_;  // By ln T'. Those of the weights are of their logarithms.
};

}  // namespace qdos::thermo
