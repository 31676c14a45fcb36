#include "methods/transfer/recipe.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <boost/dynamic_bitset.hpp>
#include <stdexcept>
#include <string_view>
#include <utility>

#include "methods/transfer/lowest_state.hpp"
#include "methods/transfer/order.hpp"
#include "methods/transfer/workspace.hpp"

namespace qdos::methods::transfer {
namespace {

constexpr double seconds_per_entry = 2.7e-9;
constexpr double seconds_per_step = 1.5e-8;
constexpr double seconds_per_pass = 1e-6;
constexpr double seconds_per_weight = 6e-9;
constexpr double seconds_per_residue = 2e-7;

constexpr std::size_t max_bytes = std::size_t{4} << 30;
/// Where inversion holds; a field takes one off.
constexpr int max_width = std::bit_width(max_bytes / sizeof(Lanes));

// Unless asked, the moments are kept only within the memory that any cluster gives a core, and |M|
// only where the run stays short.
constexpr std::size_t automatic_bytes = std::size_t{1} << 30;
constexpr double automatic_seconds = 10;

[[noreturn]] void refuse_width(const model::Model& model, int most) {
  throw std::invalid_argument(fmt::format(
      "{}: this model is too wide for transfer, which found no order of the spins that keeps "
      "at most {} of them open at once; use method.name: how",
      model.spec().size_key(), most));
}

/// For a model that has no grid. `plain` leaves out a uniform field.
[[noreturn]] void refuse_levels(const model::Model& model, const Graph& plain) {
  const Penalties penalties = penalties_of(plain);
  if (penalties.total > max_total_penalty) {
    throw std::invalid_argument(fmt::format(
        "model.couplings: transfer needs couplings and fields that are whole multiples of one "
        "value, at most {} of them in all, and these come to {:.7g} multiples of {:.3g}; round "
        "them, or use method.name: how, or enumerate for few spins",
        max_total_penalty, static_cast<double>(penalties.total), model.to_real(plain.divisor)));
  }
  if (plain.left_out != 0 && Grid::of(plain, Magnetization::none)) {
    throw std::invalid_argument(fmt::format(
        "model.field: this field splits the {} levels of {} spins into more than transfer can "
        "count; use a field that is a simpler fraction of the couplings, fewer spins, or "
        "method.name: how",
        penalties.count, model.spins()));
  }
  throw std::invalid_argument(fmt::format(
      "{}: {} spins with up to {} levels are more than transfer can count; use fewer spins, "
      "couplings that are smaller multiples of one value, or method.name: how",
      model.spec().size_key(), model.spins(), penalties.count));
}

std::vector<model::Energy> penalties_met(const Sweep& sweep) {
  boost::dynamic_bitset<> any(sweep.most_penalty + 1);
  for (const Stage& stage : sweep.stages) {
    for (const Step& step : stage.steps) {
      boost::dynamic_bitset<> met(step.total + 1);
      for (const model::Energy penalty : step.within_block) met.set(penalty);
      const auto branch = [&](model::Energy slope) {
        met |= slope < 0 ? met >> -slope : met << slope;
      };
      std::ranges::for_each(step.block_slopes, branch);
      branch(step.turn);
      for (std::size_t up = met.find_first(); up < met.size(); up = met.find_next(up)) {
        any.set(up).set(step.total - up);
      }
    }
  }
  // The weights start from the first and end at the last.
  any.set(0).set(sweep.most_penalty);
  std::vector<model::Energy> penalties;
  for (std::size_t at = any.find_first(); at < any.size(); at = any.find_next(at)) {
    penalties.push_back(static_cast<model::Energy>(at));
  }
  return penalties;
}

/// The recipes for one order of the spins.
class Menu {
 public:
  explicit Menu(const model::Model& model) : whole_(model, false) {
    Graph plain(model, true);
    std::array grids{Grid::of(whole_, Magnetization::none),
                     Grid::of(whole_, Magnetization::moments),
                     Grid::of(plain, Magnetization::full)};
    if (!grids.front() && !grids.back()) refuse_levels(model, plain);
    const Grid& usual = grids[1] ? *grids[1] : grids[0] ? *grids[0] : *grids[2];
    const int most = max_width - (whole_.has_field() ? 1 : 0);
    auto order = find_order(whole_, most, static_cast<double>(usual.passes() * usual.terms()));
    if (!order) refuse_width(model, most);
    order_ = *std::move(order);
    for (const std::optional<Grid>& grid : grids) {
      if (!grid) continue;
      const bool full = grid->kept == Magnetization::full;
      const Graph& graph = full ? plain : whole_;
      Recipe recipe{graph, *grid,
                    Sweep(graph, order_, !full && !graph.has_field(), chunking_for(grid->terms()))};
      if (recipe.array_bytes() <= max_bytes) recipes_.push_back(std::move(recipe));
      most_countable_ = grid->kept;
    }
  }

  /// Keeps at least what is wanted. The count by E and M can be the cheapest, in a uniform field.
  /// Null if all are past a limit.
  [[nodiscard]] const Recipe* cheapest(Magnetization wanted) const {
    const Recipe* best = nullptr;
    for (const Recipe& recipe : recipes_) {
      if (recipe.grid.kept >= wanted && (!best || recipe.cost() < best->cost())) best = &recipe;
    }
    return best;
  }

  [[nodiscard]] const Recipe* automatic() const {
    const Recipe* full = cheapest(Magnetization::full);
    if (full && full->cost() <= automatic_seconds) return full;
    const Recipe* moments = cheapest(Magnetization::moments);
    if (moments && moments->array_bytes() <= automatic_bytes) return moments;
    return cheapest(Magnetization::none);
  }

  /// For what cheapest() does not find.
  [[noreturn]] void refuse(Magnetization wanted) const {
    throw std::invalid_argument(fmt::format(
        "method.magnetization: for this model, that would need {}; use auto",
        wanted > most_countable_ ? "more counts than the root can hold"
                                 : fmt::format("more than {} GiB on a rank", max_bytes >> 30)));
  }

  [[nodiscard]] Sweep search() const { return {whole_, order_, !whole_.has_field()}; }
  [[nodiscard]] const std::vector<Recipe>& recipes() const { return recipes_; }

 private:
  Graph whole_;
  std::vector<int> order_;
  std::vector<Recipe> recipes_;
  Magnetization most_countable_ = Magnetization::none;  // The most that has a grid.
};

std::vector<std::string> notes_on(const Recipe& chosen, const Menu& menu) {
  std::vector<std::string> notes;
  const Magnetization kept = chosen.grid.kept;
  if (kept != Magnetization::full) {
    notes.emplace_back(kept == Magnetization::none
                           ? "The table will have no |M|, and no moments of M."
                           : "The table will have the moments of M, but no |M|.");
  }
  const auto offer = [&](Magnetization other, std::string_view word) {
    const Recipe* recipe = menu.cheapest(other);
    if (!recipe || recipe->grid.kept != other || other == kept) return;
    if (other < kept && chosen.cost() < automatic_seconds) return;
    const double ratio = recipe->cost() / chosen.cost();
    const std::string times =
        ratio < 10 ? fmt::format("{:.2g}", ratio) : fmt::format("{:.0f}", ratio);
    notes.push_back(
        fmt::format("With method.magnetization: {}, the run takes {} times as long.", word, times));
  };
  offer(Magnetization::none, "none");
  offer(Magnetization::moments, "moments");
  offer(Magnetization::full, "full");
  return notes;
}

}  // namespace

Recipe::Recipe(Graph its_graph, Grid its_grid, Sweep its_sweep)
    : graph(std::move(its_graph)),
      grid(std::move(its_grid)),
      sweep(std::move(its_sweep)),
      step_penalties(penalties_met(sweep)) {}

double Recipe::pass_cost() const {
  return seconds_per_pass + seconds_per_entry * static_cast<double>(sweep.entries * grid.terms()) +
         seconds_per_step * static_cast<double>(graph.spins()) +
         seconds_per_weight * static_cast<double>(step_penalties.size());
}

double Recipe::cost() const {
  return pass_cost() * static_cast<double>(grid.passes()) +
         seconds_per_residue * static_cast<double>(grid.residues());
}

const Recipe& Choice::keeping(Magnetization own) const {
  const auto found =
      std::ranges::find(recipes, own, [](const Recipe& recipe) { return recipe.grid.kept; });
  if (found == recipes.end()) {
    throw std::runtime_error("saved task does not belong to this transfer matrix");
  }
  return *found;
}

Choice choose_recipe(const model::Model& model, Magnetization wanted) {
  const Menu menu(model);
  const Recipe* recipe =
      wanted == Magnetization::automatic ? menu.automatic() : menu.cheapest(wanted);
  if (!recipe) menu.refuse(wanted);
  Choice choice{menu.recipes(), recipe->grid.kept, std::nullopt, notes_on(*recipe, menu)};
  if (model.ground()) return choice;
  choice.search = menu.search();
  if (search_bytes(*choice.search) > max_bytes) {
    throw std::invalid_argument(
        fmt::format("{}: this model is too long for its width of {}: transfer would need "
                    "more than {} GiB to find a ground state; use method.name: how",
                    model.spec().size_key(), choice.search->width, max_bytes >> 30));
  }
  return choice;
}

}  // namespace qdos::methods::transfer
