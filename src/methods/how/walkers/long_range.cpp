// The walker for long-range lattices: single flips from cached fields, and cluster moves.
#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

#include "methods/how/walkers/kind.hpp"
#include "methods/how/walkers/long_range_moves.hpp"
#include "methods/how/walkers/survey.hpp"
#include "methods/how/walkers/team.hpp"
#include "model/lattice.hpp"

namespace qdos::methods::how {

namespace {

/// Time in single flips to time in snapshots. The cost of an error bar is flat from 1 to 3.
constexpr double flips_to_snapshots = 1.5;
/// Time in cluster moves to time in steps.
constexpr double clusters_to_steps = 1;
constexpr double mean_field_clusters_to_steps = 0.2;
/// Of bonds a site, β ΣJ. No order can set in below 1, and at this none is near.
constexpr double least_events = 0.7;
/// From here on a chain's domains are so wide that their walls need moves of their own.
constexpr double least_events_for_walls = 1.3;
/// Likewise where its spins alternate, in β times the coupling of neighbours.
constexpr double least_bond_for_walls = 0.7;
constexpr int wall_moves_to_step = 8;

class LongRangeWalkers final : public WalkerKind {
 public:
  LongRangeWalkers(const model::Model& model, Equilibration means)
      : model_(model), means_(means), displacements_(model) {
    // Toward one end every plaquette is frustrated: the top, unless the couplings are negative.
    habits_.ladder_copies[ferromagnet() ? 1 : 0] = means.exchange ? 1 : 0;
    habits_.takes_cuts = !model.ground_known();
    habits_.ladder_beta = 1 / typical_flip();
    // At low energy, bins that hold only compact clusters are reached by way of several flips.
    habits_.core_flips = 3;
    habits_.overlap_flips = 2;
    const auto bits = static_cast<int>(std::bit_width(static_cast<unsigned>(model.spins())));
    habits_.placings = (forms_domains() ? 3 : 2) * bits;
    habits_.settling_sweeps = 2;
    if (has_walls() && (forms_domains() || !ferromagnet()))
      habits_.survey_wall_moves = wall_moves_to_step;
    if (model.ground()) habits_.ln_ground_states = model.ln_ground_states();
  }

  [[nodiscard]] const Habits& habits() const override { return habits_; }

  [[nodiscard]] Pace pace(double beta, double acceptance) const override {
    const double spins = model_.spins();
    // Positive on the side where the couplings make for order.
    beta *= displacements_.sign();
    // Among the cuts of an antiferromagnet, each flip and each pair has to look for its cell.
    const double count = !ferromagnet() && beta < 0 ? 7 + 6 * model_.spec().dimension : 0.4;
    const double snapshot = 150 + count * spins;
    const double flip = 25 + (model_.spec().dimension == 1 ? 0.06 : 0.12) * spins;
    const double attempt = 6 + acceptance * flip;
    const double attempts = std::ceil(flips_to_snapshots * snapshot / attempt);
    double step = snapshot + attempts * attempt;

    const double placing = spins / 4 * attempt;
    const double events = std::abs(beta) * static_cast<double>(displacements_.strength());
    const bool walls =
        has_walls() && (beta > 0 ? forms_domains() && events > least_events_for_walls
                                 : std::abs(beta * static_cast<double>(model_.coupling(0, 1))) >
                                       least_bond_for_walls);
    const int wall_moves = walls ? wall_moves_to_step : 0;
    if (walls) step += 0.15 * spins + wall_moves * (30 + 0.7 * flip);
    // On the frustrated side a mean field only binds all spins into one cluster.
    if (!means_.clusters || events < least_events || (beta < 0 && !forms_domains())) {
      return {static_cast<std::int64_t>(attempts), 0, step * nanosecond, placing * nanosecond,
              wall_moves};
    }
    const double flipped = std::clamp(acceptance, forms_domains() ? 0.2 : 0.0, 0.5);
    const double cluster_move = 200 + spins * (5 + 6 * std::min(8.0, events) + flipped * flip);
    const double every = std::ceil(
        cluster_move / step / (forms_domains() ? clusters_to_steps : mean_field_clusters_to_steps));
    return {static_cast<std::int64_t>(attempts), static_cast<std::int64_t>(every),
            (step + cluster_move / every) * nanosecond, (cluster_move + placing) * nanosecond,
            wall_moves};
  }

  /// Annealing a large lattice leaves domain walls, so the regular states are candidates.
  [[nodiscard]] Ends first_ends() const override {
    model::SpinState uniform(model_);
    model::SpinState checkerboard(model_, model::Lattice(model_.spec()).checkerboard());
    Ends ends{{0, uniform.pack()}, {0, uniform.pack()}};
    for (model::SpinState* state : {&uniform, &checkerboard}) {
      ends.notice(*state);
      state->invert();
      ends.notice(*state);
    }
    return ends;
  }

  [[nodiscard]] std::unique_ptr<task::Worker> open(Walk walk) const override {
    LongRangeMoves moves(model_, displacements_);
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
    if (ferromagnet()) return {{lowest, mean + reach}};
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
  /// Up to α = d the couplings act as a mean field, in which single flips are quick enough.
  [[nodiscard]] bool forms_domains() const { return model_.spec().alpha > model_.spec().dimension; }
  [[nodiscard]] bool has_walls() const { return means_.clusters && model_.spec().dimension == 1; }

  const model::Model& model_;
  Equilibration means_;
  Displacements displacements_;
  Habits habits_;
};

}  // namespace

std::unique_ptr<WalkerKind> long_range_walkers(const model::Model& model, Equilibration means) {
  return std::make_unique<LongRangeWalkers>(model, means);
}

}  // namespace qdos::methods::how
