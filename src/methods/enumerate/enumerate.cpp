#include "methods/enumerate/enumerate.hpp"

#include <algorithm>
#include <stdexcept>

#include "methods/cells.hpp"
#include "methods/enumerate/cold_slice.hpp"
#include "methods/enumerate/joint_count.hpp"
#include "methods/enumerate/ledger.hpp"
#include "methods/enumerate/slice.hpp"
#include "methods/limits.hpp"
#include "methods/table_building.hpp"

namespace qdos::methods {

namespace {

using enumerate::ColdSlice;
using enumerate::ColdZone;
using enumerate::ExactSums;
using enumerate::JointCount;
using enumerate::JointSlice;
using enumerate::Omitted;
using enumerate::Piece;
using enumerate::Stage;
using enumerate::StateSpace;

// The cost of a later round over that of the first, when it skips nearly all states, as it mostly
// does.
constexpr double pruned_cost = 0.02;

// A state costs this many times more to tally in a piece than in a cell.
constexpr double piece_cost = 4;

// A slice of the cold zone can bring back 400 kB of pieces, which the root holds all at once.
constexpr std::uint64_t max_cold_slices = 1021;

/// A prime, so that the slices, which interleave, draw evenly on every kind of high part.
std::uint64_t slice_count(double seconds) {
  constexpr double least_slice_seconds = 1e-3;
  std::uint64_t count = 1;
  for (const std::uint64_t prime : {7, 61, 251, 1021, 4093, 8191}) {
    if (seconds >= least_slice_seconds * static_cast<double>(prime)) count = prime;
  }
  return count;
}

Stage stage_of(const task::Bytes& state) { return static_cast<Stage>(state.at(0)); }

class Enumeration final : public Method {
 public:
  explicit Enumeration(const model::Spec& spec)
      : model_(spec, model::Precision::counting),
        cells_(model_),
        joint_(JointCount::of(model_)),
        cost_(joint_ ? joint_->seconds() : StateSpace::seconds(model_)),
        slices_(slice_count(cost_)) {}

  [[nodiscard]] std::vector<task::Task> deal() const override {
    const Stage now = stage();
    if (now == Stage::finished) return {};
    const double cost = cost_of(now);
    const bool all = now == Stage::counting;
    const std::uint64_t slices = all ? slices_ : std::min(max_cold_slices, slice_count(cost));
    const ColdZone zone = all ? ColdZone{} : zone_of(now);
    std::vector<task::Task> tasks;
    tasks.reserve(slices);
    for (std::uint64_t first = 0; first < slices; ++first) {
      tasks.push_back(
          {all ? counting_slice(first) : task::pack(ColdSlice{now, slices, first, zone}),
           cost / static_cast<double>(slices)});
    }
    return tasks;
  }

  [[nodiscard]] std::unique_ptr<task::Worker> open(const task::Bytes& state) const override {
    if (stage_of(state) == Stage::joining)
      return joint_.value().open(task::unpack<JointSlice>(state));
    if (stage_of(state) == Stage::counting) {
      return enumerate::open_slice(model_, space(), task::unpack<enumerate::Slice>(state));
    }
    return enumerate::open_cold_slice(cells_, space(), task::unpack<ColdSlice>(state));
  }

  void collect(const std::vector<task::Bytes>& results) override {
    const Stage now = stage();
    if (now == Stage::counting) {
      if (stage_of(results.at(0)) == Stage::joining) {
        ledger_ = joint_.value().collect(results, model_);
      } else {
        collect_counts(results);
      }
      check_total();
    } else if (now == Stage::searching) {
      collect_search(results);
    } else {
      collect_pieces(results, zone_of(now));
    }
  }

  [[nodiscard]] task::Bytes save() const override { return task::pack(ledger_); }
  void load(const task::Bytes& ledger) override {
    ledger_ = task::unpack<enumerate::Ledger>(ledger);
  }

  [[nodiscard]] task::Progress progress() const override {
    const Stage now = stage();
    if (now == Stage::counting) return {"enumerating", 0, cost_, std::nullopt};
    return {now == Stage::searching ? "finding a ground state" : "resolving the lowest levels",
            cost_, now == Stage::finished ? 0 : cost_of(now), std::nullopt};
  }

  [[nodiscard]] Plan plan() const override {
    const std::size_t slice_bytes =
        joint_ ? joint_->slice_bytes() : cells_.size() * sizeof(ExactSums);
    constexpr std::size_t pattern_bytes = 3 << 20;
    const std::size_t twins = model_.symmetries().inversion ? 1 : 2;
    return {.bins = static_cast<std::size_t>(model_.highest_bin() - model_.lowest_bin() + 1),
            .tasks = slices_,
            .root_bytes = slices_ * slice_bytes,
            .worker_bytes = twins * pattern_bytes + slice_bytes * model_.spins(),
            .cost = cost_,
            .joint = joint_.has_value()};
  }

  [[nodiscard]] std::optional<Result> result() const override {
    if (ledger_.sums.empty()) return std::nullopt;
    Result result;
    levels::LevelTable& table = result.table;
    table.system = system_of(model_);
    if (!model_.ground_known()) table.anchor = levels::Anchor::total;
    table.levels = enumerate::levels_of(model_, ledger_, space().denominator());
    table.joint = ledger_.joint;
    table.finished = stage() == Stage::finished;
    if (table.finished) set_ground(table, model_, {lowest_state().value()}, true);
    if (const auto warning = rounding_warning(model_)) result.warnings.push_back(*warning);
    if (const auto warning = weak_field_warning(model_, table)) result.warnings.push_back(*warning);
    return result;
  }

 private:
  /// Built on first use, so that checking an input stays instant.
  const StateSpace& space() const {
    if (!space_) space_.emplace(model_);
    return *space_;
  }

  [[nodiscard]] task::Bytes counting_slice(std::uint64_t first) const {
    return joint_ ? task::pack(JointSlice{.stride = slices_, .next = first})
                  : task::pack(enumerate::Slice{.stride = slices_, .next = first});
  }

  [[nodiscard]] std::optional<std::uint64_t> lowest_state() const {
    if (!ledger_.lowest_state.empty()) return ledger_.lowest_state.front();
    const auto& ground = model_.ground();
    return ground ? std::optional(ground->state.front()) : std::nullopt;
  }

  /// Of the next round.
  [[nodiscard]] Stage stage() const {
    if (ledger_.sums.empty()) return Stage::counting;
    if (!lowest_state()) return Stage::searching;
    if (model_.exact_levels()) return Stage::finished;
    if (ledger_.pieces.empty()) return Stage::resolving;
    const ColdZone zone = zone_of(Stage::sharpening);
    return zone.end > zone.ground ? Stage::sharpening : Stage::finished;
  }

  [[nodiscard]] ColdZone zone_of(Stage later) const {
    if (later == Stage::searching) {
      int cell = 0;
      while (ledger_.sums.at(cell).count() == 0) ++cell;
      return {.end = cells_.lower_edge(cell + 1)};
    }
    const std::uint64_t state = space().denominator();
    if (later == Stage::sharpening) return enumerate::zone_to_sharpen(ledger_.pieces, state);
    const model::Energy ground = space().energy_of(lowest_state().value());
    return enumerate::choose_zone(cells_, ledger_.sums, state, ground);
  }

  [[nodiscard]] double cost_of(Stage round) const {
    if (round == Stage::counting) return cost_;
    if (round != Stage::resolving) return pruned_cost * cost_;
    const int end = cells_.of(zone_of(round).end);
    __uint128_t inside = 0;
    for (int cell = 0; cell < end; ++cell) inside += ledger_.sums.at(cell).count();
    const double share = static_cast<double>(inside) / static_cast<double>(all_states());
    return (pruned_cost + piece_cost * share) * cost_;
  }

  /// In the unit of ExactSums.
  [[nodiscard]] __uint128_t all_states() const {
    return static_cast<__uint128_t>(space().denominator()) << model_.spins();
  }

  void collect_counts(const std::vector<task::Bytes>& results) {
    std::vector<ExactSums>& all = ledger_.sums;
    all.resize(cells_.size());
    for (const task::Bytes& result : results) {
      const auto slice = task::unpack<enumerate::Slice>(result);
      for (std::size_t cell = 0; cell < slice.sums.size(); ++cell) {
        all.at(cell).add(slice.sums[cell]);
      }
    }
    for (const Omitted& one : space().omitted()) {
      const int cell = cells_.of(one.energy);
      all.at(cell).add_state(space().denominator(), one.energy - cells_.lower_edge(cell),
                             one.magnetization);
    }
  }

  void check_total() const {
    __uint128_t total = 0;
    for (const ExactSums& sums : ledger_.sums) total += sums.count();
    if (total != all_states()) throw std::runtime_error("the enumerated counts do not sum to 2^N");
  }

  void collect_search(const std::vector<task::Bytes>& results) {
    model::Energy lowest = zone_of(Stage::searching).end;
    for (const task::Bytes& result : results) {
      const auto slice = task::unpack<ColdSlice>(result);
      if (slice.zone.end >= lowest) continue;
      lowest = slice.zone.end;
      ledger_.lowest_state = {slice.lowest_state};
    }
    for (const Omitted& one : space().omitted()) {
      if (one.energy >= lowest) continue;
      lowest = one.energy;
      ledger_.lowest_state = {one.state};
    }
    if (ledger_.lowest_state.empty()) throw std::runtime_error("no state lies in the lowest bin");
  }

  /// The zone's pieces take the place of any that were there.
  void collect_pieces(const std::vector<task::Bytes>& results, const ColdZone& zone) {
    enumerate::ColdTally tally(cells_, zone);
    for (const Omitted& one : space().omitted()) {
      if (one.energy < zone.end) tally.add(one.energy, space().denominator(), one.magnetization);
    }
    for (const task::Bytes& result : results) {
      for (const Piece& piece : task::unpack<ColdSlice>(result).pieces) tally.add(piece);
    }
    const std::vector<Piece> found = tally.pieces();
    std::erase_if(ledger_.pieces, [&](const Piece& piece) { return piece.least < zone.end; });
    ledger_.pieces.insert(ledger_.pieces.begin(), found.begin(), found.end());
  }

  model::Model model_;
  Cells cells_;
  std::optional<JointCount> joint_;
  double cost_;
  std::uint64_t slices_;
  mutable std::optional<StateSpace> space_;
  enumerate::Ledger ledger_;
};

}  // namespace

std::unique_ptr<Method> make_enumeration(const model::Spec& spec) {
  check_spins(spec, "enumerate", max_enumerated_spins, "; use method.name: how");
  return std::make_unique<Enumeration>(spec);
}

}  // namespace qdos::methods
