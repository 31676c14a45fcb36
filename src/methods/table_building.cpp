#include "methods/table_building.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <utility>

#include "methods/ground_state.hpp"
#include "methods/model_family.hpp"
#include "model/species.hpp"

namespace qdos::methods {

namespace {

// A coupling this many times the rounding has its Boltzmann factor right to about 0.1%.
constexpr double least_coupling_over_rounding = 1e3;

/// The step between doubles at the lowest energy that the model could have, or a little more.
double energy_resolution(const model::Model& model) {
  return -model.to_real(model.bins().lower_edge(model.lowest_bin())) *
         std::numeric_limits<double>::epsilon();
}

bool is_lattice(const model::Model& model) {
  return model.spec().interaction != model::Interaction::edge_list;
}

bool is_wide(const levels::Part& part) { return part.below != 0 || part.above != 0; }

double rounding_of(const model::Model& model) {
  // Without frustration, a lattice's couplings set no two low states close together.
  if (is_lattice(model) && model.ground()) return model.field_rounding();
  // Energies are even numbers of units, so doubles this fine keep all of them apart.
  const bool kept_apart = energy_resolution(model) * model.unit() < 1;
  return model.rounding() + (kept_apart ? 0 : energy_resolution(model));
}

/// Of a long-range lattice, only the strongest coupling counts: the others fall off to nothing. Nor
/// do species' own small entries, which may be no more than the noise of a cosine.
double weakest_term(const model::Model& model) {
  const model::Spec& spec = model.spec();
  double weakest = std::numeric_limits<double>::infinity();
  if (model.dense()) {
    const auto [least, most] = std::ranges::minmax(model.row());
    weakest = model.to_real(std::max(most, -least));
    return spec.field == 0 ? weakest : std::min(weakest, std::abs(spec.field));
  }
  if (model.species() != nullptr) return model.to_real(model.flip_energy());
  for (const model::Term& term : model::terms_of(spec)) {
    weakest = std::min(weakest, std::abs(term.coupling));
  }
  return weakest;
}

/// From the lowest line of a table to the next state; infinite if there is none.
double lowest_gap(const levels::LevelTable& table) {
  std::vector<double> energies;
  for (const levels::Level& level : table.levels) {
    if (level.parts.empty()) energies.push_back(level.energy);
    for (const levels::Part& part : level.parts) energies.push_back(part.energy - part.below);
    if (energies.size() > 1) return energies[1] - energies[0];
  }
  return std::numeric_limits<double>::infinity();
}

}  // namespace

levels::System system_of(const model::Model& model) {
  const model::Spec& spec = model.spec();
  levels::System system{.spins = model.spins(), .bin_width = model.bins().width() / model.unit()};
  if (is_lattice(model)) system.dimension = spec.dimension();
  if (is_lattice(model)) system.side = spec.sides[0];
  if (model.dense()) system.alpha = spec.alpha;
  if (!model.exact_levels()) system.bins_per_flip = spec.bins_per_flip;
  system.rounding = rounding_of(model);
  system.family = family_of(spec);
  system.states = spec.states;
  return system;
}

std::optional<std::string> rounding_warning(const model::Model& model, double further) {
  // A lattice's rounding is shared evenly among its spins.
  const double blur = is_lattice(model) ? rounding_of(model) / model.spins()
                                        : model.rounding() + energy_resolution(model) + further;
  if (blur == 0) return std::nullopt;
  const double weakest = weakest_term(model);
  if (weakest >= least_coupling_over_rounding * blur) return std::nullopt;
  const bool fields = !model.symmetries().inversion;
  return fmt::format(
      "the couplings{} span too many digits: energies are good to {:.2g} only, and the weakest "
      "{} is {:.2g}. Levels closer than that may be joined or out of order, so do not trust "
      "the ground state, or results below T = {:.2g}",
      fields ? " and fields" : "", blur, fields ? "of them" : "coupling", weakest,
      least_coupling_over_rounding * blur);
}

std::optional<std::string> weak_field_warning(const model::Model& model,
                                              const levels::LevelTable& table) {
  double squares = 0;
  for (int site = 0; site < model.spins(); ++site) {
    squares += std::pow(model.to_real(model.field(site)), 2);
  }
  // The RMS difference in energy between a state and its inverse.
  const double splitting = 2 * std::sqrt(squares);
  const double cell = model.bins().width() / model.unit() / cells_per_bin(model);
  const auto blurred = [](const levels::Level& level) {
    return std::ranges::any_of(level.parts, is_wide);
  };
  if (splitting == 0 || splitting >= cell || std::ranges::none_of(table.levels, blurred)) {
    return std::nullopt;
  }
  return fmt::format(
      "the field sets a typical state only {:.2g} apart from its inverse, and the level table "
      "joins energies within {:.2g}, so the M_signed of its curves can be off by more than its "
      "error. At q = 1, and a uniform field h well under T / N, it is h M2 / T",
      splitting, cell);
}

int cells_per_bin(const model::Model& model, int cells_per_flip) {
  const int bins = model.spec().bins_per_flip;
  return model.exact_levels() ? 1 : (cells_per_flip + bins - 1) / bins;
}

levels::Level level_from_parts(std::int64_t bin, std::vector<levels::Part> parts,
                               bool with_moments) {
  double total = 0;
  for (const levels::Part& part : parts) total += part.share;
  levels::Level level{.bin = bin};
  double abs_m = 0;
  levels::Moments moments{};
  for (levels::Part& part : parts) {
    part.share /= total;
    level.energy += part.share * part.energy;
    abs_m += part.share * part.abs_m;
    levels::add_scaled(moments, part.share, part.moments);
  }
  level.abs_m = abs_m;
  if (with_moments) level.moments = moments;
  if (parts.size() > 1 || std::ranges::any_of(parts, is_wide)) level.parts = std::move(parts);
  return level;
}

levels::Moments mean_moments(const model::Model& model, levels::Moments sums, double count) {
  for (std::size_t k = 0; k < sums.size(); ++k) {
    const bool vanishes = model.symmetries().inversion && levels::moment_list[k].power % 2 != 0;
    sums[k] = vanishes ? 0 : sums[k] / count;
  }
  return sums;
}

void scale_means(levels::LevelTable& table, const levels::Reading& factors) {
  const auto scale = [&](double& abs_m, levels::Moments& moments) {
    abs_m *= factors.abs_m;
    std::ranges::transform(moments, factors.moments, moments.begin(), std::multiplies());
  };
  for (levels::Level& level : table.levels) {
    scale(level.abs_m.value(), level.moments.value());
    for (levels::Part& part : level.parts) scale(part.abs_m, part.moments);
  }
  for (levels::Deviation& own : table.deviations) {
    for (std::size_t k = 0; k < own.abs_m.size(); ++k) scale(own.abs_m[k], own.moments[k]);
    for (std::size_t k = 0; k < own.part_abs_m.size(); ++k) {
      scale(own.part_abs_m[k], own.part_moments[k]);
    }
  }
}

void drop_means(levels::LevelTable& table) {
  for (levels::Level& level : table.levels) {
    level.abs_m.reset();
    level.moments.reset();
  }
}

void set_width(levels::Part& part, double least, double greatest) {
  // A mean at either end leaves room for one energy only.
  const bool inside = least < part.energy && part.energy < greatest;
  part.below = inside ? part.energy - least : 0;
  part.above = inside ? greatest - part.energy : 0;
}

void set_ground(levels::LevelTable& table, const model::Model& model,
                const model::PackedSpins& state, bool proven) {
  levels::Ground ground = describe_state(model.spec(), state);
  if (!ground.proven) {
    levels::measure_degeneracy(table, ground);
    const double rounding = rounding_of(model);
    ground.proven =
        proven && (rounding == 0 || (lowest_gap(table) > rounding && !rounding_warning(model)));
  }
  table.ground = std::move(ground);
}

}  // namespace qdos::methods
