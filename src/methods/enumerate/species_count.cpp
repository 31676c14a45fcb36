#include "methods/enumerate/species_count.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "methods/enumerate/species_slice.hpp"
#include "methods/limits.hpp"
#include "methods/table_building.hpp"

namespace qdos::methods {

namespace {

using enumerate::SpeciesSlice;
using enumerate::SpeciesSums;

constexpr double most_ln2_states = 44;
constexpr double seconds_per_state = 8e-9;

/// Unless the levels are exact, a first round finds the lowest energy, near which the second then
/// keeps energies apart.
class SpeciesCount final : public Method {
 public:
  explicit SpeciesCount(const model::Spec& spec)
      : model_(spec, model::Precision::counting),
        round_cost_(seconds_per_state * std::exp(model_.ln_states())),
        slices_(std::min<std::uint64_t>(enumerate::prefix_count(model_), 1021)) {}

  [[nodiscard]] std::vector<task::Task> deal() const override {
    std::vector<task::Task> tasks;
    if (rounds_left() == 0) return tasks;
    SpeciesSlice slice{.stride = slices_, .ground = ledger_.total.ground};
    if (ledger_.rounds == 0) slice.ground = model_.least_energy();
    for (slice.next = 0; slice.next < slices_; ++slice.next) {
      tasks.push_back({task::pack(slice), round_cost_ / static_cast<double>(slices_)});
    }
    return tasks;
  }

  [[nodiscard]] std::unique_ptr<task::Worker> open(const task::Bytes& state) const override {
    return enumerate::open_species_slice(model_, task::unpack<SpeciesSlice>(state));
  }

  void collect(const std::vector<task::Bytes>& results) override {
    SpeciesSlice total;
    for (const task::Bytes& result : results) total.add(task::unpack<SpeciesSlice>(result));
    std::uint64_t missing = 1;
    for (int site = 0; site < model_.spins(); ++site) missing *= model_.spec().states;
    for (const SpeciesSums& sums : total.pieces) missing -= sums.count;
    if (missing != 0) throw std::runtime_error("the enumerated counts do not sum to Q^N");
    total.ground = total.pieces.front().least;
    ledger_ = {ledger_.rounds + 1, std::move(total)};
  }

  [[nodiscard]] task::Bytes save() const override { return task::pack(ledger_); }
  void load(const task::Bytes& ledger) override { ledger_ = task::unpack<Ledger>(ledger); }

  [[nodiscard]] task::Progress progress() const override {
    return {"enumerating", ledger_.rounds * round_cost_, rounds_left() * round_cost_, std::nullopt};
  }

  [[nodiscard]] Plan plan() const override {
    const std::size_t slice_bytes = enumerate::piece_count(model_) * sizeof(SpeciesSums);
    return {.bins = static_cast<std::size_t>(model_.highest_bin() - model_.lowest_bin() + 1),
            .tasks = slices_,
            .root_bytes = slices_ * slice_bytes,
            .worker_bytes = 2 * slice_bytes,
            .cost = rounds() * round_cost_};
  }

  [[nodiscard]] std::optional<Result> result() const override {
    if (rounds_left() > 0) return std::nullopt;
    Result result;
    levels::LevelTable& table = result.table;
    table.system = system_of(model_);
    if (!model_.ground_known()) table.anchor = levels::Anchor::total;
    for (std::span<const SpeciesSums> rest = ledger_.total.pieces; !rest.empty();) {
      const auto bin_of = [&](const SpeciesSums& sums) { return model_.bins().of(sums.least); };
      const auto end = std::ranges::upper_bound(rest, bin_of(rest.front()), {}, bin_of);
      table.levels.push_back(level_of(bin_of(rest.front()), {rest.begin(), end}));
      rest = {end, rest.end()};
    }
    restate_magnetization(table, model_, 1);
    set_ground(table, model_, ledger_.total.lowest_state, true);
    if (const auto warning = rounding_warning(model_)) result.warnings.push_back(*warning);
    return result;
  }

 private:
  struct Ledger {
    int rounds = 0;
    SpeciesSlice total{};

    static void fields(auto& archive, auto& self) { archive(self.rounds, self.total); }
  };

  [[nodiscard]] int rounds() const { return model_.exact_levels() || model_.ground() ? 1 : 2; }
  [[nodiscard]] int rounds_left() const { return rounds() - ledger_.rounds; }

  [[nodiscard]] levels::Level level_of(int bin, std::span<const SpeciesSums> pieces) const {
    std::vector<levels::Part> parts;
    std::uint64_t count = 0;
    for (const SpeciesSums& sums : pieces) {
      const auto states = static_cast<double>(sums.count);
      const double least = model_.to_real(sums.least);
      const double greatest = model_.to_real(sums.greatest);
      const double mean =
          model_.to_real(ledger_.total.ground) + sums.height / states / model_.unit();
      levels::Part& part =
          parts.emplace_back(levels::Part{.energy = std::clamp(mean, least, greatest),
                                          .share = states,
                                          .abs_m = sums.abs_m / states,
                                          .moments = mean_moments(model_, sums.moments, states)});
      set_width(part, least, greatest);
      count += sums.count;
    }
    levels::Level level = level_from_parts(bin, std::move(parts), true);
    level.count = count;
    level.ln_omega = std::log(static_cast<double>(count));
    return level;
  }

  model::Model model_;
  double round_cost_;
  std::uint64_t slices_;
  Ledger ledger_;
};

}  // namespace

std::unique_ptr<Method> make_species_count(const model::Spec& spec) {
  check_spins(spec, fmt::format("with {} states a site, enumerate", spec.states),
              static_cast<int>(most_ln2_states / std::log2(spec.states)), "; use method.name: how");
  return std::make_unique<SpeciesCount>(spec);
}

}  // namespace qdos::methods
