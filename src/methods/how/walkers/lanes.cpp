#include "methods/how/walkers/lanes.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <vector>

#include "methods/how/walkers/lane_states.hpp"

namespace qdos::methods::how {

namespace {

/// Where the levels are exact, a flip has few rises, and each is one jump. So the snapshots of all
/// lanes are taken at once.
class ByteLanes final : public LaneStates<std::int8_t> {
 public:
  using Lane = std::int8_t;

  static double sweep_cost(double spins, double bonds) {
    return (2.5 * spins + 1.3 * bonds) / lane_count;
  }
  static SnapshotPace snapshots(const model::Model& model, double bonds, double /*acceptance*/) {
    const int rises = jump_count(model.reach());
    return {1, 35 + rises + (model.spins() * (2 + 0.3 * rises) + 1.3 * bonds) / lane_count};
  }

  ByteLanes(const LaneGraph<Lane>& graph, const Grid& grid)
      : LaneStates(graph, grid),
        grid_(grid),
        rise_step_(static_cast<int>(graph.model.bins().span() / 2)),
        rises_(jump_count(grid.reach())) {}

  std::span<const Snapshot> observe(Activity& activity) override {
    const int lowest = -rise_step_ * grid_.reach();
    model::count_rises(sites(), graph().bonds, lowest, rise_step_, rises_);
    model::LaneRow magnetizations{};
    staggered_ = {};
    // Twice the fall of the energy below its mean: Σ spin × local field, plus Σ spin × h.
    model::LaneRow falls{};
    for (const LaneOrder::Run& run : graph().order.runs) {
      const model::LaneRow sums = model::sum_spins(sites().subspan(run.first, run.end - run.first));
      for (int lane = 0; lane < lane_count; ++lane) {
        magnetizations[lane] += sums[lane];
        staggered_[lane] += run.stagger * sums[lane];
        falls[lane] += static_cast<int>(run.field) * sums[lane];
      }
    }
    for (int rise = lowest; const model::LaneRow& row : rises_) {
      for (int lane = 0; lane < lane_count; ++lane) falls[lane] += rise * row[lane];
      if (row[0] > 0) activity.flips += acceptance(Energy{2} * rise) * row[0];
      rise += rise_step_;
    }
    activity.attempts += graph().model.spins();
    for (int lane = 0; lane < lane_count; ++lane) {
      snapshots_[lane] = {graph().model.mean_energy() - falls[lane] / 2, magnetizations[lane]};
    }
    return snapshots_;
  }

  void count(int lane, const Entry& entry) const override {
    Tally::Row& row =
        add_visit(entry, grid_, snapshots_[lane], graph().model.symmetries().inversion);
    if (!graph().graph.stagger().empty()) {
      add_magnetization(row.visits.observed, staggered_[lane], entry.times, true,
                        observable::mirror);
    }
    for (std::size_t k = 0; k < rises_.size(); ++k) row.jumps[k] += entry.times * rises_[k][lane];
  }

 private:
  const Grid& grid_;
  int rise_step_;
  std::vector<model::LaneRow> rises_;
  model::LaneRow staggered_{};
  std::array<Snapshot, lane_count> snapshots_;
};

/// Any other snapshot takes all digits of the couplings. The energies of all lanes come at once,
/// but each flip has to look for its cell, so only a portion of them is counted.
class WideLanes final : public LaneStates<std::int32_t> {
 public:
  using Lane = std::int32_t;

  static double sweep_cost(double spins, double bonds) {
    return (6 * spins + 4.5 * bonds) / lane_count;
  }
  /// Where few flips are accepted, a portion would miss the few that lead down.
  static SnapshotPace snapshots(const model::Model& model, double bonds, double acceptance) {
    const double active = model.spins() * std::min(1.0, 16 * acceptance);
    const int portions = std::clamp(static_cast<int>(active / 8), 1, 32);
    return {portions, 70 + (2 * model.spins() + 4 * bonds) / lane_count +
                          (4 * model.spins() + 1.5 * bonds) / portions};
  }

  WideLanes(const LaneGraph<Lane>& graph, const Grid& grid)
      : LaneStates(graph, grid),
        grid_(grid),
        places_(graph.order.places),
        by_place_(places_.size()),
        downs_(places_.size()) {
    for (const Graph::Bond& bond : graph.graph.bonds()) bond_energies_.push_back(2 * bond.coupling);
    for (const Energy field : graph.graph.fields()) field_energies_.push_back(2 * field);
  }

  std::span<const Snapshot> observe(Activity& activity) override {
    model::pack_lanes(sites(), by_place_);
    for (std::size_t site = 0; site < downs_.size(); ++site)
      downs_[site] = by_place_[places_[site]];
    broken_.clear();
    for (const Graph::Bond& bond : graph().graph.bonds()) {
      broken_.push_back(downs_[bond.i] ^ downs_[bond.j]);
    }
    const auto of_bonds = model::sum_marked(broken_, bond_energies_);
    of_fields_ =
        model::sum_marked(std::span(downs_).first(field_energies_.size()), field_energies_);
    const model::LaneRow magnetizations = model::sum_spins(sites());
    for (int lane = 0; lane < lane_count; ++lane) {
      snapshots_[lane] = {of_bonds[lane] + of_fields_[lane], magnetizations[lane]};
      activity.flips += acceptance(flip_change(lane * graph().model.spins() / lane_count, lane));
    }
    activity.attempts += lane_count;
    return snapshots_;
  }

  void count(int lane, const Entry& entry) const override {
    const model::Model& model = graph().model;
    const Energy energy = snapshots_[lane].energy;
    Tally::Row& row = add_visit(entry, grid_, snapshots_[lane], field_energies_.empty());
    if (!field_energies_.empty()) {
      add_jump(row, grid_, entry.cell, energy + 2 * (model.field_sum() - of_fields_[lane]),
               entry.times);
    }
    for (int site = (entry.portion + lane) % entry.portions; site < model.spins();
         site += entry.portions) {
      add_jump(row, grid_, entry.cell, energy + flip_change(site, lane),
               entry.times * entry.portions);
    }
  }

 private:
  [[nodiscard]] Energy flip_change(int site, int lane) const {
    const auto sign = [lane](std::uint64_t word) { return 2 - 4 * Energy(word >> lane & 1U); };
    Energy change = sign(downs_[site]) * graph().model.field(site);
    for (const model::Neighbour& other : graph().graph.neighbours(site)) {
      change += sign(downs_[site] ^ downs_[other.site]) * other.coupling;
    }
    return change;
  }

  const Grid& grid_;
  std::span<const int> places_;
  std::vector<Energy> bond_energies_;
  std::vector<Energy> field_energies_;
  // A bit for each lane.
  std::vector<std::uint64_t> by_place_;
  std::vector<std::uint64_t> downs_;
  std::vector<std::uint64_t> broken_;
  std::array<Energy, lane_count> of_fields_{};
  std::array<Snapshot, lane_count> snapshots_;
};

template <class Lanes>
class KindOf final : public LaneKind {
 public:
  KindOf(const model::Model& model, const Graph& graph)
      : graph_(model, graph), bonds_(static_cast<double>(graph.bonds().size())) {}

  [[nodiscard]] bool follows(double beta) const override {
    constexpr double most_blur = 1e-6;  // Of a bond's ln weight.
    return graph_.unit == 1 || std::abs(beta) * graph_.unit < most_blur;
  }
  [[nodiscard]] double sweep_cost() const override {
    return Lanes::sweep_cost(graph_.model.spins(), bonds_);
  }
  [[nodiscard]] SnapshotPace snapshots(double acceptance) const override {
    return Lanes::snapshots(graph_.model, bonds_, acceptance);
  }
  [[nodiscard]] std::unique_ptr<Walkers> walkers(const Grid& grid) const override {
    return std::make_unique<Lanes>(graph_, grid);
  }

 private:
  LaneGraph<typename Lanes::Lane> graph_;
  double bonds_;
};

}  // namespace

std::unique_ptr<LaneKind> lane_kind(const model::Model& model, const Graph& graph) {
  if (model.exact_levels()) return std::make_unique<KindOf<ByteLanes>>(model, graph);
  return std::make_unique<KindOf<WideLanes>>(model, graph);
}

}  // namespace qdos::methods::how
