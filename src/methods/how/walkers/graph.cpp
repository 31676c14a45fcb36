// The walker for edge lists, and for short-range lattices that lanes do not suit. Cluster moves
// serve where no bond is frustrated. Where some are, the windows also form a ladder, with two
// walkers on each rung for Houdayer's move.
#include <bit>
#include <cmath>
#include <utility>

#include "methods/ground_state.hpp"
#include "methods/how/walkers/graph_moves.hpp"
#include "methods/how/walkers/kind.hpp"
#include "methods/how/walkers/survey.hpp"
#include "methods/how/walkers/team.hpp"
#include "model/state_energy.hpp"

namespace qdos::methods::how {

namespace {

/// Sweeps to a cluster move, which then takes about a quarter of the time.
constexpr int sweeps_to_cluster_move = 6;
/// On a ladder it does less: it moves only what strong bonds hold together.
constexpr int ladder_sweeps_to_cluster_move = 16;

class GraphWalkers final : public WalkerKind {
 public:
  GraphWalkers(const model::Model& model, Equilibration means)
      : model_(model),
        means_(means),
        graph_(model, true),
        cluster_beta_(graph_.beta_of_branching(1, 0.9)),
        extremes_{span_forest(model.spec(), 1), span_forest(model.spec(), -1)} {
    habits_.takes_cuts = true;
    for (const int side : {0, 1}) {
      habits_.ladder_copies[side] = extremes_[side].frustrated && means.exchange ? 2 : 0;
    }
    habits_.ladder_beta = graph_.beta_of_branching(2, 0.9);
    habits_.placings = 8 + 2 * std::bit_width(static_cast<unsigned>(model.spins()));
    habits_.settling_sweeps = 50;
    habits_.forecast =
        (extremes_[0].frustrated ? Forecast{40, 2} : Forecast{20, 0.4}).for_spins(model.spins());
    if (model.ground()) habits_.ln_ground_states = model.ln_ground_states();
  }

  [[nodiscard]] const Habits& habits() const override { return habits_; }

  [[nodiscard]] Pace pace(double beta, double acceptance) const override {
    const double spins = graph_.spins();
    const auto bonds = static_cast<double>(graph_.bonds().size());
    const double sweep = 50 + spins * 7 + acceptance * (10 * spins + 2 * bonds);
    const double cluster_move = 100 + 8 * spins + 5 * bonds;
    const double step = sweep + (model_.exact_levels() ? 2 : 5) *
                                    (spins + static_cast<double>(graph_.borders().size()));
    const int quarter_sweep = graph_.spins() / 4 + 1;
    if (!means_.clusters || std::abs(beta) < cluster_beta_) {
      return {graph_.spins(), 0, step * nanosecond, sweep / 4 * nanosecond, quarter_sweep};
    }
    const bool ladder =
        habits_.ladder_copies[beta >= 0 ? 0 : 1] > 0 && std::abs(beta) > habits_.ladder_beta;
    const int every = ladder ? ladder_sweeps_to_cluster_move : sweeps_to_cluster_move;
    return {graph_.spins(), every,
            (step + cluster_move * (1.0 / every + (ladder ? 0.4 : 0))) * nanosecond,
            (cluster_move + sweep / 4) * nanosecond, quarter_sweep};
  }

  [[nodiscard]] Ends first_ends() const override {
    const auto end = [this](int side) {
      return Ends::End{model::energy_of(model_, extremes_[side].state), extremes_[side].state};
    };
    return {end(0), end(1)};
  }

  [[nodiscard]] std::unique_ptr<task::Worker> open(Walk walk) const override {
    if (!walk.survey) {
      return std::make_unique<TeamWorker<GraphMoves>>(model_, GraphMoves(graph_), std::move(walk));
    }
    const double overshoot = SurveyPath::overshoot(model_, graph_.typical_flip());
    const auto edge = [this](int bin) {
      return static_cast<double>(model_.bins().lower_edge(bin));
    };
    SurveyPath path{
        {edge(model_.lowest_bin()) - overshoot, edge(model_.highest_bin()) + overshoot}};
    if (extremes_[0].frustrated) {
      path.stops.insert(path.stops.begin(), static_cast<double>(model_.mean_energy()));
    }
    return std::make_unique<SurveyWorker<GraphMoves>>(model_, GraphMoves(graph_), std::move(path),
                                                      std::move(walk));
  }

 private:
  const model::Model& model_;
  Equilibration means_;
  Graph graph_;
  double cluster_beta_;  // At a smaller β, single flips are quick enough.
  std::array<Forest, 2> extremes_;
  Habits habits_;
};

}  // namespace

std::unique_ptr<WalkerKind> graph_walkers(const model::Model& model, Equilibration means) {
  return std::make_unique<GraphWalkers>(model, means);
}

}  // namespace qdos::methods::how
