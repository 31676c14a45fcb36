// All that the schedule knows of a model: the kind of walker that suits it.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "methods/how/estimator/counts.hpp"
#include "methods/how/walkers/regular_graph.hpp"
#include "methods/how/walkers/walk.hpp"

namespace qdos::methods::how {

/// The means by which walkers reach equilibrium. Tests switch them off, to see the evidence object.
struct Equilibration {
  bool clusters = true;
  bool exchange = true;
};

/// What whole runs on such a model have been seen to take, in the unit of Task::cost.
struct Forecast {
  double least_cost = 0;  ///< At a loose target.
  double price = 0;       ///< Cost × error², at a tight one.

  /// That of a model of so many spins, if this is that of one of 1000.
  [[nodiscard]] Forecast for_spins(int spins) const;
  [[nodiscard]] double cost(double target_error) const;
};

/// What a kind of walker asks of the schedule.
struct Habits {
  /// If not 0, a task is exactly this many walkers that take the same number of steps.
  int lanes = 0;
  /// How often in a sweep a lane can change its level.
  int lane_turns = 1;
  /// Whether inverting a sublattice maps E to E_max - E, so that half the spectrum gives the rest.
  bool mirrored = false;
  int cells_per_flip = usual_cells_per_flip;
  double leeway = 1;  ///< Of the counts.
  /// The thermal range leaves out the bins that lie deeper than this in a gap of ln Ω. At no
  /// temperature do they weigh 1e-8 of the bins around them, and the flanks of such gaps are steep
  /// without end.
  double deepest_gap = 20;
  /// From this energy up to the mean one, ln Ω has no structure finer than a flip.
  std::optional<Energy> smooth_from{};
  /// From this energy up, walkers are slow to leave the troughs of ln Ω; see estimator/ridge.hpp.
  std::optional<Energy> troughs_from{};
  /// Where ln Ω is too straight to bound a window, and order takes many cluster moves to change.
  /// Windows there halve toward the upper end, and get more steps.
  std::optional<Extent> critical{};
  /// Whether the grid may have cuts.
  bool takes_cuts = false;
  /// Below and above the mean energy: 0 if each window can be left to itself. Otherwise the windows
  /// there form a ladder with this many walkers on each rung.
  std::array<int, 2> ladder_copies{};
  /// A ladder ends with the first window in which |β| stays below this.
  double ladder_beta = 0;
  /// A window's core and its overlap on each side are at least this many flips wide.
  int core_flips = 1;
  int overlap_flips = 1;
  /// Whether one cluster move changes the energy by about its canonical spread. Windows are then
  /// made several spreads wide.
  bool whole_sweeps = false;
  /// What a walker that is new to its window does before it is measured: placings, then sweeps. A
  /// placing is a cluster move and some single flips, or for lanes all that one lane needs.
  int placings = 0;
  double settling_sweeps = 0;
  /// Of the ground state, if that is known.
  std::optional<double> ln_ground_states{};
  Forecast forecast;
};

class WalkerKind {
 public:
  virtual ~WalkerKind() = default;

  [[nodiscard]] virtual const Habits& habits() const = 0;
  /// In a window that reaches this β, and whose weights accept this share of single flips.
  [[nodiscard]] virtual Pace pace(double beta, double acceptance) const = 0;
  /// Within a window, the time given to a cell at this energy is in proportion to e to this power.
  [[nodiscard]] virtual double ln_emphasis(Energy /*energy*/) const { return 0; }
  /// By default, steps of an eighth of a sweep.
  [[nodiscard]] virtual Pace survey_pace() const;
  /// The best that is known of the ends of the spectrum before any walk.
  [[nodiscard]] virtual Ends first_ends() const = 0;
  /// The kind must outlive the worker.
  [[nodiscard]] virtual std::unique_ptr<task::Worker> open(Walk walk) const = 0;
};

constexpr double nanosecond = 1e-9;

/// Vector kernels need 32-bit fields. Other walkers keep all the precision that a model can have.
model::Precision precision_for(const model::Spec& spec);

/// The first picks among the others. The model must outlive the kind.
std::unique_ptr<WalkerKind> walkers_for(const model::Model& model, EnergyRange range,
                                        Equilibration means);
std::unique_ptr<WalkerKind> long_range_walkers(const model::Model& model, Equilibration means);
std::unique_ptr<WalkerKind> lane_walkers(const model::Model& model, RegularGraph regular,
                                         Equilibration means);
std::unique_ptr<WalkerKind> graph_walkers(const model::Model& model, Equilibration means);

}  // namespace qdos::methods::how
