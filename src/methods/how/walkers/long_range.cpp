// The walker for long-range lattices: single flips from cached fields, and cluster moves.
#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

#include "methods/how/walkers/long_range_moves.hpp"
#include "methods/how/walkers/long_range_pace.hpp"
#include "methods/how/walkers/smooth_range.hpp"
#include "methods/how/walkers/survey.hpp"
#include "methods/how/walkers/team.hpp"
#include "model/lattice.hpp"

namespace qdos::methods::how {

namespace {

/// A larger lattice has too many cells to give each of them the same care.
constexpr int most_spins_in_detail = 2048;
/// It has hundreds of gaps, and the bins deep in each would take most of a run. Those left out
/// weigh under a thousandth of the bins on either side.
constexpr double shallow_gap = 7;
/// On a larger one, walkers that are drawn into troughs carry their rare clusters into the bands,
/// and a mean field's order is slow to come and go. On a smaller one, the setbacks on troughs that
/// get less weight would cost more than they save.
constexpr int most_spins_that_mix_quickly = 16384;
/// A lower level may lead the excitations of a cold lattice, however far below the ridge it lies.
constexpr int flips_to_slow_troughs = 5;
/// Of the mean energy: the part below it in which a mean field's order is slow.
constexpr int critical_share = 20;

/// Anything from 2 to 8 cuts the variance at 8192 spins to a quarter.
constexpr double leeway = 3;

/// Between 1/2, which suits the noise of the flips themselves, and 1, which suits that of the
/// cells.
constexpr double emphasis_power = 0.75;

/// Near a mean field and near a short range, ln Ω has deep gaps whose bins are hard to reach.
Forecast forecast_for(const model::Spec& spec) {
  const double decay = std::min(spec.alpha / spec.dimension, 6.0);
  const double gaps = decay < 0.5 ? 35 : 1 + std::pow(decay / 3.3, 4);
  return Forecast{13 + 0.9 * std::min(gaps, 12.0), 0.09 * gaps}.for_spins(spec.spins());
}

class LongRangeWalkers final : public WalkerKind {
 public:
  LongRangeWalkers(const model::Model& model, Equilibration means)
      : model_(model),
        displacements_(model),
        pacer_(model, displacements_, means),
        counter_(model),
        uniform_(model) {
    // Toward one end every plaquette is frustrated: the top, unless the couplings are negative.
    habits_.ladder_copies[ferromagnet() ? 1 : 0] = means.exchange ? 1 : 0;
    habits_.takes_cuts = !model.ground_known();
    habits_.ladder_beta = 1 / typical_flip();
    // At low energy, bins that hold only compact clusters are reached by way of several flips.
    habits_.core_flips = 3;
    habits_.overlap_flips = 2;
    const auto bits = static_cast<int>(std::bit_width(static_cast<unsigned>(model.spins())));
    habits_.placings = forms_domains(model.spec()) ? 3 * bits : std::min(2 * bits, 20);
    habits_.settling_sweeps = 2;
    habits_.forecast = forecast_for(model.spec());
    habits_.whole_sweeps = means.clusters;
    habits_.leeway = leeway;
    if (model.spins() > most_spins_in_detail) {
      // The root's time and memory grow with the square of their number. With fewer still, most
      // flips near the peak of a mean field would stay within their cell.
      habits_.cells_per_flip = usual_cells_per_flip / 2;
      habits_.deepest_gap = shallow_gap;
      habits_.smooth_from = smooth_from(model);
    }
    if (model.spins() > most_spins_that_mix_quickly && model.ground_known()) {
      habits_.troughs_from = flips_to_slow_troughs * model.flip_energy();
      const Energy peak = model.mean_energy();
      if (ferromagnet() && !forms_domains(model.spec()))
        habits_.critical = {peak - peak / critical_share, peak};
    }
    if (model.ground()) habits_.ln_ground_states = model.ln_ground_states();
  }

  [[nodiscard]] const Habits& habits() const override { return habits_; }

  [[nodiscard]] Pace pace(double beta, double acceptance) const override {
    return pacer_.in_window(beta, acceptance);
  }
  [[nodiscard]] Pace survey_pace() const override { return pacer_.in_survey(); }

  /// Near the peak of a mean field, a flip's energy shrinks to less than a cell. The slope of ln Ω
  /// that a snapshot shows is then far noisier.
  [[nodiscard]] double ln_emphasis(Energy energy) const override {
    if (!ferromagnet() || model_.mean_energy() <= 0) return 0;
    const double order =
        std::max(0.0, 1 - static_cast<double>(energy) / static_cast<double>(model_.mean_energy()));
    return -emphasis_power * std::log(order + least_order_);
  }

  /// Annealing a large lattice leaves domain walls, so the regular states are candidates.
  [[nodiscard]] Ends first_ends() const override {
    model::SpinState uniform = uniform_;
    model::SpinState checkerboard = uniform_;
    checkerboard.assign(model::Lattice(model_.spec()).checkerboard());
    Ends ends{{0, uniform.pack()}, {0, uniform.pack()}};
    for (model::SpinState* state : {&uniform, &checkerboard}) {
      ends.notice(*state);
      state->invert();
      ends.notice(*state);
    }
    return ends;
  }

  [[nodiscard]] std::unique_ptr<task::Worker> open(Walk walk) const override {
    LongRangeMoves moves(model_, displacements_, counter_, walk.layout, uniform_);
    walk.tally.whole_flip = FlipWeights::whole;
    if (!walk.survey) {
      return std::make_unique<TeamWorker<LongRangeMoves>>(model_, std::move(moves),
                                                          std::move(walk));
    }
    return std::make_unique<SurveyWorker<LongRangeMoves>>(model_, std::move(moves), survey_path(),
                                                          std::move(walk));
  }

 private:
  [[nodiscard]] SurveyPath survey_path() const {
    // Long-range bonds cannot nearly all be frustrated at once.
    const auto mean = static_cast<double>(model_.mean_energy());
    const auto lowest = static_cast<double>(model_.bins().lower_edge(model_.lowest_bin()));
    const double reach = std::min(mean - lowest, model_.spins() * typical_flip() / 2) +
                         SurveyPath::overshoot(model_, typical_flip());
    if (ferromagnet()) {
      // The lowest few flips have the most structure, and get a leg of their own.
      constexpr int legs = 5;
      const double top = mean + reach;
      const double cold =
          lowest + std::min((top - lowest) / legs, 16 * static_cast<double>(model_.flip_energy()));
      SurveyPath path{{lowest}};
      for (int leg = 0; leg < legs; ++leg)
        path.stops.push_back(std::lerp(cold, top, leg / (legs - 1.0)));
      return path;
    }
    const auto highest = static_cast<double>(model_.bins().lower_edge(model_.highest_bin() + 1));
    return {{mean, mean - reach, highest + static_cast<double>(model_.flip_energy())}};
  }
  [[nodiscard]] bool ferromagnet() const { return displacements_.sign() > 0; }
  /// The root mean square of a flip's energy at infinite temperature.
  [[nodiscard]] double typical_flip() const {
    double squares = std::pow(static_cast<double>(model_.field(0)), 2);
    for (const Energy coupling : model_.row())
      squares += std::pow(static_cast<double>(coupling), 2);
    return 2 * std::sqrt(squares);
  }

  const model::Model& model_;
  Displacements displacements_;
  LongRangePacer pacer_;
  FlipCounter counter_;
  model::SpinState uniform_;
  // The square of a flip's energy is this, plus that of M / N, in units of the largest.
  double least_order_ = std::pow(typical_flip() / static_cast<double>(model_.flip_energy()), 2);
  Habits habits_;
};

}  // namespace

std::unique_ptr<WalkerKind> long_range_walkers(const model::Model& model, Equilibration means) {
  return std::make_unique<LongRangeWalkers>(model, means);
}

}  // namespace qdos::methods::how
