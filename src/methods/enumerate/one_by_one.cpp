#include "methods/enumerate/one_by_one.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numbers>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "methods/enumerate/enumerate.hpp"
#include "methods/enumerate/joint_count.hpp"
#include "methods/enumerate/pair_slice.hpp"
#include "methods/limits.hpp"
#include "methods/table_building.hpp"

namespace qdos::methods {

namespace {

using enumerate::StateSlice;

constexpr double most_ln2_states = 44;
/// Unless the levels are exact, each state may have a line of Ω(E, M) to itself.
constexpr double most_ln2_joint_lines = 22;
constexpr std::uint64_t most_slices = 1021;

/// By round: of states, and of pairs.
std::array<double, 2> round_costs(const model::Spec& spec, const Observables& observables) {
  double per_state = 10e-9;
  for (const Observable& observable : observables.of_states) {
    per_state += 5e-9 * (1 + static_cast<double>(observable.waves.size()) * spec.states);
  }
  const double states = std::pow(spec.states, spec.spins());
  return {per_state * states, observables.overlap ? 1e-9 * states * states : 0};
}

/// If there are too many energies to keep all apart, and the lowest is not known, a first round
/// finds it, near which the second then does. The pairs come last.
class OneByOne final : public Method {
 public:
  OneByOne(const model::Spec& spec, Observables observables, bool joint)
      : model_(spec, model::Precision::counting),
        observables_(std::move(observables)),
        joint_(joint) {
    const auto [of_states, of_pairs] = round_costs(spec, observables_);
    costs_.assign(state_rounds_, of_states);
    if (observables_.overlap) costs_.push_back(of_pairs);
    if (!joint) return;
    if (!observables_.sites.has_magnetization()) {
      throw std::invalid_argument("method.magnetization: species have no M without model.values");
    }
    if (!model_.exact_levels() && model_.ln_states() > most_ln2_joint_lines * std::numbers::ln2) {
      throw std::invalid_argument(fmt::format(
          "method.magnetization: unless every bin is a single energy, Omega(E, M) is limited to "
          "models of 2^{} states; use auto",
          most_ln2_joint_lines));
    }
  }

  [[nodiscard]] std::vector<task::Task> deal() const override {
    std::vector<task::Task> tasks;
    if (finished()) return tasks;
    const bool of_pairs = is_of_pairs(ledger_.rounds);
    StateSlice slice{.of_pairs = of_pairs,
                     .keeps_joint = joint_ && ledger_.rounds == 0,
                     .stride = slices(ledger_.rounds),
                     .ground = ledger_.rounds == 0 ? model_.least_energy() : ground(),
                     .by_energy = ledger_.rounds == 0 && !model_.exact_levels()};
    for (slice.next = 0; slice.next < slice.stride; ++slice.next) {
      tasks.push_back(
          {task::pack(slice), costs_[ledger_.rounds] / static_cast<double>(slice.stride)});
    }
    return tasks;
  }

  [[nodiscard]] std::unique_ptr<task::Worker> open(const task::Bytes& state) const override {
    auto slice = task::unpack<StateSlice>(state);
    if (!slice.of_pairs) return enumerate::open_state_slice(model_, observables_, std::move(slice));
    if (listed_.empty()) listed_ = enumerate::list_states(model_);
    return enumerate::open_pair_slice(model_, observables_.sites, listed_, std::move(slice));
  }

  void collect(const std::vector<task::Bytes>& results) override {
    const bool of_pairs = is_of_pairs(ledger_.rounds);
    StateSlice total{.by_energy = true};
    std::map<std::pair<model::Energy, double>, std::uint64_t> joint;
    for (const task::Bytes& result : results) {
      auto slice = task::unpack<StateSlice>(result);
      if (total.pieces.empty() || slice.pieces.at(0).least < total.pieces.front().least) {
        total.lowest_state = std::move(slice.lowest_state);
      }
      total.ground = slice.ground;
      if (!slice.by_energy || total.pieces.size() > enumerate::most_energies) {
        enumerate::coarsen(model_, total);
      }
      if (!total.by_energy) enumerate::coarsen(model_, slice);
      add_pieces(total.pieces, slice.pieces);
      for (const auto& [energy, m, count] : slice.joint) joint[{energy, m}] += count;
    }
    auto missing =
        static_cast<double>(enumerate::state_count(model_, (of_pairs ? 2 : 1) * model_.spins()));
    for (const PieceSums& sums : total.pieces) missing -= sums.weight;
    if (missing != 0) throw std::runtime_error("the enumerated counts do not sum to Q^N");
    for (const auto& [key, count] : joint) {
      ledger_.joint.push_back({model_.to_real(key.first), key.second, std::log(count)});
    }
    (of_pairs ? ledger_.pairs : ledger_.states) = std::move(total);
    ledger_.rounds = !of_pairs && ledger_.states.by_energy ? state_rounds_ : ledger_.rounds + 1;
  }

  [[nodiscard]] task::Bytes save() const override { return task::pack(ledger_); }
  void load(const task::Bytes& ledger) override { ledger_ = task::unpack<Ledger>(ledger); }

  [[nodiscard]] task::Progress progress() const override {
    const auto now = costs_.begin() + ledger_.rounds;
    return {"enumerating", std::reduce(costs_.begin(), now), std::reduce(now, costs_.end()),
            std::nullopt};
  }

  [[nodiscard]] Plan plan() const override {
    const std::size_t slice_bytes =
        (enumerate::piece_count(model_) + (model_.exact_levels() ? 0 : enumerate::most_energies)) *
        (sizeof(PieceSums) + (1 + observables_.of_states.size()) * sizeof(levels::Reading));
    const std::uint64_t tasks = slices(static_cast<int>(costs_.size()) - 1);
    const std::size_t listed =
        observables_.overlap ? enumerate::state_count(model_, model_.spins()) : 0;
    return {.bins = static_cast<std::size_t>(model_.highest_bin() - model_.lowest_bin() + 1),
            .tasks = tasks,
            .root_bytes = tasks * slice_bytes,
            .worker_bytes = 2 * (slice_bytes + listed * sizeof(enumerate::Listed)),
            .cost = std::reduce(costs_.begin(), costs_.end()),
            .joint = joint_};
  }

  [[nodiscard]] std::optional<Result> result() const override {
    if (!finished()) return std::nullopt;
    Result result{table_of(ledger_.states, 0)};
    levels::LevelTable& table = result.table;
    for (levels::Level& level : table.levels) {
      if (!model_.symmetries().inversion) break;
      level.moments = mean_moments(model_, level.moments.value(), 1);
      for (levels::Part& part : level.parts) part.moments = mean_moments(model_, part.moments, 1);
    }
    if (!observables_.sites.has_magnetization()) drop_means(table);
    for (std::size_t k = 0; const Observable& observable : observables_.of_states) {
      table.observables.push_back(
          observables_.tabulated(observable, table_of(ledger_.states, ++k)));
    }
    if (observables_.overlap) {
      table.observables.push_back(
          {overlap_name, levels::Form::overlap, table_of(ledger_.pairs, 0, 2).levels});
    }
    table.joint = ledger_.joint;
    table.system = system_of(model_);
    if (!model_.ground_known()) table.anchor = levels::Anchor::total;
    set_ground(table, model_, ledger_.states.lowest_state, true);
    if (const auto warning = rounding_warning(model_)) result.warnings.push_back(*warning);
    if (const auto warning = weak_field_warning(model_, table)) result.warnings.push_back(*warning);
    return result;
  }

 private:
  struct Ledger {
    int rounds = 0;
    StateSlice states{};
    StateSlice pairs{};
    std::vector<levels::JointLine> joint{};

    static void fields(auto& archive, auto& self) {
      archive(self.rounds, self.states, self.pairs, self.joint);
    }
  };

  [[nodiscard]] bool finished() const { return ledger_.rounds == std::ssize(costs_); }
  [[nodiscard]] bool is_of_pairs(int round) const { return round == state_rounds_; }
  [[nodiscard]] model::Energy ground() const { return ledger_.states.pieces.front().least; }
  [[nodiscard]] std::uint64_t slices(int round) const {
    const std::uint64_t most = is_of_pairs(round)
                                   ? 1 + static_cast<std::uint64_t>(100 * costs_[round])
                                   : enumerate::prefix_count(model_);
    return std::min(most, most_slices);
  }

  /// Its levels alone, with one of the readings in the place of M.
  [[nodiscard]] levels::LevelTable table_of(const StateSlice& total, std::size_t reading,
                                            int copies = 1) const {
    levels::LevelTable table;
    for_each_bin(model_, total.pieces, [&](int bin, std::size_t first, std::size_t end) {
      std::vector<levels::Part> parts;
      double count = 0;
      for (std::size_t k = first; k < end; ++k) {
        count +=
            parts.emplace_back(total.pieces[k].part(model_, copies * total.ground, reading)).share;
      }
      levels::Level& level = table.levels.emplace_back(level_from_parts(bin, parts, true));
      level.count = static_cast<std::uint64_t>(count);
      level.ln_omega = std::log(count);
    });
    return table;
  }

  model::Model model_;
  Observables observables_;
  bool joint_;
  int state_rounds_ = model_.exact_levels() || model_.ground() ? 1 : 2;
  std::vector<double> costs_;  // By round.
  Ledger ledger_;
  mutable std::vector<enumerate::Listed> listed_;
};

}  // namespace

std::unique_ptr<Method> make_one_by_one(const model::Spec& spec, Observables observables,
                                        bool joint) {
  const std::string why = observables.overlap   ? "the overlap"
                          : spec.states > 2     ? fmt::format("{} states a site", spec.states)
                          : observables.empty() ? "these sites or Omega(E, M)"
                                                : "observables";
  check_spins(
      spec, fmt::format("with {}, enumerate", why),
      static_cast<int>(most_ln2_states / (observables.overlap ? 2 : 1) / std::log2(spec.states)),
      "; use method.name: how");
  return std::make_unique<OneByOne>(spec, std::move(observables), joint);
}

bool counts_one_by_one(const model::Spec& spec, const Settings& settings,
                       const Observables& observables) {
  constexpr double short_run = 10;
  if (spec.kind != model::Kind::ising) return true;
  if (settings.magnetization == Magnetization::full && spec.spins() <= max_enumerated_spins &&
      !enumerate::JointCount::of(model::Model(spec, model::Precision::counting))) {
    return true;
  }
  if (observables.empty() || in_mirror(spec, observables)) return false;
  return !spec.observables.empty() || round_costs(spec, observables)[0] < short_run;
}

}  // namespace qdos::methods
