// The walkers for edge lists and short-range lattices: vector lanes wherever they can follow the
// window's weights, and otherwise one state at a time.
#include <algorithm>
#include <array>
#include <cmath>

#include "methods/ground_state.hpp"
#include "methods/how/walkers/graph_moves.hpp"
#include "methods/how/walkers/kind.hpp"
#include "methods/how/walkers/lanes.hpp"
#include "methods/transfer/proof.hpp"
#include "model/state_energy.hpp"

namespace qdos::methods::how {

namespace {

/// Time in a larger move to time in steps. Even where it seems to do little it gets some, since
/// that little may be what single flips cannot do.
constexpr double least_cluster_share = 1.0 / 32;
constexpr double least_redraw_share = 1.0 / 2;

class GraphKind final : public WalkerKind {
 public:
  GraphKind(const model::Model& model, Repertoire repertoire)
      : model_(model), repertoire_(repertoire), graph_(model), lanes_(lane_kind(model, graph_)) {
    traits_.width = model::lane_count;
    traits_.least_lift = 3.25;
    traits_.mirrored = !graph_.stagger().empty();
    traits_.ends = {{0, uniform(false)}, {0, uniform(false)}};
    include(uniform(true));
    for (const int side : {0, 1}) {
      const Forest forest = span_forest(model.spec(), 1 - 2 * side);
      traits_.proven[side] = !forest.frustrated;
      include(forest.state);
    }
    // Frustrated models differ a hundredfold among themselves, and the hard ones set the figure.
    const std::array<std::array<Forecast, 2>, 2> forecasts{
        {{{{10, 0.1}, {100, 2}}}, {{{1.5, 0.002}, {40, 0.5}}}}};
    traits_.forecast = forecasts[model.exact_levels()][!model.ground()].for_spins(model.spins());
    // An edge list takes most room while it is read.
    traits_.bytes = std::size_t{300} * model.spins() + 100 * graph_.bonds().size() +
                    750 * model.spec().bonds.size();
  }

  [[nodiscard]] const Traits& traits() const override { return traits_; }

  [[nodiscard]] Pace pace(const Conditions& conditions) const override {
    const double spins = graph_.spins();
    const auto bonds = static_cast<double>(graph_.bonds().size());
    const double acceptance = conditions.activity.acceptance();
    Pace pace{.attempts = graph_.spins(),
              .step_cost = 100 + 10 * spins + acceptance * (10 * spins + 2 * bonds)};
    double cluster_move = 100 + 8 * spins + 5 * bonds;
    double redraw = 100 + 10 * spins + 2 * bonds;
    if (!conditions.lifted && lanes_->follows(conditions.beta)) {
      const auto [portions, snapshot] = lanes_->snapshots(acceptance);
      // Where few flips are accepted, snapshots can lie further apart, unless states are redrawn.
      const double time_to_snapshot =
          conditions.redraws ? 0 : std::clamp(0.4 / acceptance, 0.5, 3.0);
      const double sweeps = std::ceil(time_to_snapshot * snapshot / lanes_->sweep_cost() - 0.5);
      pace = {.width = model::lane_count,
              .attempts = graph_.spins() * std::max(1LL, std::llround(sweeps)),
              .portions = portions};
      pace.sweep = spins / static_cast<double>(pace.attempts);
      pace.step_cost = snapshot + lanes_->sweep_cost() / pace.sweep;
      cluster_move += 4 * spins + 2 * bonds;
      redraw = 2 * spins;
    }
    // A larger move gets time where the walkers take many times its cost to forget a state.
    const double step_cost = pace.step_cost;
    const auto add_move = [&](double cost, double gain, double least_share) {
      const double slowness = conditions.sample_cost / nanosecond / cost;
      const double share =
          std::clamp(std::pow(std::max(gain / 2, slowness / 4), 2), least_share, 1.0);
      const double every = std::ceil(cost / step_cost / share);
      pace.step_cost += cost / every;
      return static_cast<std::int64_t>(every);
    };
    if (conditions.redraws) pace.redraw_every = add_move(redraw, 0, least_redraw_share);
    if (repertoire_ != Repertoire::single_flips && !(conditions.redraws && pace.width > 1)) {
      // Clusters also get it by how far they have carried the spins, beside single flips.
      const double gain = conditions.activity.squares_per_move() / cluster_move /
                          (acceptance * static_cast<double>(pace.attempts) / step_cost);
      pace.cluster_every = add_move(cluster_move, gain, least_cluster_share);
    }
    pace.step_cost *= nanosecond;
    return pace;
  }

  [[nodiscard]] std::optional<double> redraw_cost() const override {
    if (repertoire_ != Repertoire::all_moves || !graph_.sweep()) return std::nullopt;
    return 3 * nanosecond * static_cast<double>(graph_.sweep()->entries);
  }

  [[nodiscard]] std::optional<Ends::End> prove_lowest() const override {
    if (model_.ground()) return std::nullopt;
    const std::optional<model::PackedSpins> state = transfer::prove_lowest_state(model_);
    return state ? std::optional(Ends::End{energy_of(*state), *state}) : std::nullopt;
  }

  [[nodiscard]] Energy energy_of(const model::PackedSpins& spins) const override {
    return model::energy_of(model_, spins);
  }

  [[nodiscard]] std::unique_ptr<Walkers> walkers(const Grid& grid, const Layout& /*layout*/,
                                                 const Pace& pace) const override {
    if (pace.width > 1) return lanes_->walkers(grid);
    return std::make_unique<SingleWalker<GraphMoves>>(model_, GraphMoves(graph_, grid));
  }

 private:
  [[nodiscard]] model::PackedSpins uniform(bool down) const {
    return model::pack_spins(model_.spins(), [down](int) { return down; });
  }
  void include(const model::PackedSpins& spins) {
    const Ends::End end{model::energy_of(model_, spins), spins};
    traits_.ends.include({end, end});
  }

  const model::Model& model_;
  Repertoire repertoire_;
  Graph graph_;
  std::unique_ptr<LaneKind> lanes_;
  Traits traits_;
};

}  // namespace

std::unique_ptr<WalkerKind> graph_walkers(const model::Model& model, Repertoire repertoire) {
  return std::make_unique<GraphKind>(model, repertoire);
}

}  // namespace qdos::methods::how
