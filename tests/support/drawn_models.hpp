// Small random models that use the optional keys of a model: alone, in pairs, and many at once.
#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "support/models.hpp"
#include "task/random.hpp"

namespace qdos::testing {

/// The last three are values of `strength`, so a model has one of them at most.
enum class Key { field, site_fields, shape, boundary, images, positive, negative, kac };

/// The model as one line of YAML, for `model:` in an input file.
inline std::string yaml_of(const model::Spec& spec) {
  std::string text = spec.kac ? "strength: kac" : fmt::format("strength: {}", spec.strength);
  text += fmt::format(", field: {}", spec.field);
  if (spec.interaction == model::Interaction::edge_list) {
    std::vector<std::string> lines;
    lines.reserve(spec.bonds.size() + spec.site_fields.size());
    for (const auto& [i, j, coupling, shell] : spec.bonds) {
      lines.push_back(fmt::format("[{}, {}, {}]", i, j, coupling));
    }
    for (const auto& [site, field] : spec.site_fields) {
      lines.push_back(fmt::format("[{0}, {0}, {1}]", site, field));
    }
    return fmt::format("{{size: {}, {}, couplings: [{}]}}", spec.spins(), text,
                       fmt::join(lines, ", "));
  }
  std::vector<int> sides;
  std::vector<std::string> ends;
  for (int axis = 0; axis < spec.dimension(); ++axis) {
    sides.push_back(spec.sides[axis]);
    ends.emplace_back(spec.wraps(axis) ? "periodic" : "open");
  }
  if (spec.images == model::Images::all) text += ", images: all";
  const std::string range =
      spec.interaction == model::Interaction::short_range
          ? "short-range"
          : fmt::format("long-range, alpha: {}, bins_per_flip: {}", spec.alpha, spec.bins_per_flip);
  return fmt::format("{{interaction: {}, shape: [{}], boundary: [{}], {}}}", range,
                     fmt::join(sides, ", "), fmt::join(ends, ", "), text);
}

/// Draws the values of the keys that a model is to have.
class ModelDraw {
 public:
  ModelDraw(task::Random random, int fewest_spins, int most_spins)
      : random_(random), fewest_(fewest_spins), most_(most_spins) {}

  model::Spec operator()(model::Interaction interaction, int dimension, std::vector<Key> keys) {
    keys_ = std::move(keys);
    model::Spec spec =
        interaction == model::Interaction::edge_list ? graph() : lattice(interaction, dimension);
    if (has(Key::field)) spec.field = signed_value();
    if (has(Key::positive)) spec.strength = pick({0.25, 0.3, 2, 0.1 + 3 * random_.uniform()});
    if (has(Key::negative)) spec.strength = -pick({1, 1, 0.3, 0.1 + 3 * random_.uniform()});
    spec.kac = has(Key::kac);
    return spec;
  }

 private:
  [[nodiscard]] bool has(Key key) const { return std::ranges::count(keys_, key) > 0; }
  double pick(const std::vector<double>& values) {
    return values[random_.below(static_cast<int>(values.size()))];
  }

  /// Whole and decimal values make levels coincide; the others run from weak to overwhelming.
  double signed_value() {
    const double size =
        pick({0.5, 1, 2, 0.3, random_.uniform(), std::pow(10.0, 4.5 * random_.uniform() - 3)});
    return random_.below(2) == 0 ? size : -size;
  }

  model::Spec graph() {
    const int least = std::max(fewest_, 6);
    const int spins = least + random_.below(most_ - least + 1);
    const int chords = random_.below(spins);
    const bool real = random_.below(2) == 0;
    model::Spec spec = random_graph(spins, chords, real, random_.below(1 << 30));
    if (has(Key::kac) || random_.below(3) == 0) {
      for (model::Bond& bond : spec.bonds) bond.coupling = std::abs(bond.coupling);
    }
    for (int site = 0; has(Key::site_fields) && site < spins; site += 1 + random_.below(3)) {
      spec.site_fields.push_back({site, real ? signed_value() : pick({-2, -1, 1})});
    }
    return spec;
  }

  model::Spec lattice(model::Interaction interaction, int dimension) {
    model::Spec spec{.interaction = interaction, .sides = std::vector(dimension, 0)};
    // Periodic or equal sides may not fit the number of spins. Then the model gains those keys.
    constexpr int patience = 2000;
    for (int attempt = 1; !draw_sides(spec); ++attempt) {
      if (attempt == patience) keys_.push_back(Key::shape);
      if (attempt == 2 * patience) keys_.push_back(Key::boundary);
    }
    if (interaction == model::Interaction::short_range) return spec;
    spec.alpha = pick({0, 1, 2, 4 * random_.uniform(), 4 * random_.uniform()});
    spec.bins_per_flip = static_cast<int>(pick({4, 4, 1, 7}));
    if (!has(Key::images)) return spec;
    spec.alpha = spec.periodic_axes() + pick({1, 0.05 + 3 * random_.uniform()});
    return with_all_images(spec);
  }

  /// Whether the draw is a lattice with the keys and the number of spins that are wanted.
  bool draw_sides(model::Spec& spec) {
    const int longest = spec.dimension() == 1 ? most_ : 2 * most_ / (spec.dimension() + 1);
    std::ranges::fill(spec.sides, 1 + random_.below(longest));
    for (int axis = 0; axis < spec.dimension(); ++axis) {
      if (axis > 0 && has(Key::shape)) spec.sides[axis] = 1 + random_.below(longest);
      const bool open = has(Key::boundary) && random_.below(2) == 0;
      if (!open && spec.sides[axis] < 3) return false;
      spec.boundary.at(axis) = open ? model::Boundary::open : model::Boundary::periodic;
    }
    return spec.equal_sides() != has(Key::shape) &&
           (spec.periodic_axes() < spec.dimension()) == has(Key::boundary) &&
           (spec.periodic_axes() > 0 || !has(Key::images)) && fewest_ <= spec.spins() &&
           spec.spins() <= most_;
  }

  task::Random random_;
  int fewest_;
  int most_;
  std::vector<Key> keys_;
};

/// Each key that applies alone, each pair, and all of them with each kind of strength.
inline std::vector<std::vector<Key>> key_sets(model::Interaction interaction, int dimension) {
  std::vector<Key> others{Key::field};
  others.push_back(interaction == model::Interaction::edge_list ? Key::site_fields : Key::boundary);
  if (dimension > 1) others.push_back(Key::shape);
  if (interaction == model::Interaction::long_range) others.push_back(Key::images);
  std::vector<std::vector<Key>> sets;
  for (std::size_t k = 0; k < others.size(); ++k) {
    sets.push_back({others[k]});
    for (std::size_t earlier = 0; earlier < k; ++earlier) {
      sets.push_back({others[earlier], others[k]});
    }
  }
  for (const Key strength : {Key::positive, Key::negative, Key::kac}) {
    sets.push_back({strength});
    for (const Key other : others) sets.push_back({other, strength});
    sets.emplace_back(others).push_back(strength);
  }
  if (dimension == 1) {  // A chain needs its one axis periodic to have images.
    std::erase_if(sets, [](const std::vector<Key>& keys) {
      return std::ranges::count(keys, Key::images) * std::ranges::count(keys, Key::boundary) > 0;
    });
  }
  return sets;
}

/// A model for each of key_sets(), on short- and long-range lattices of every dimension and on edge
/// lists: about 150. `most_spins` is 9 or more, and the range holds a multiple of 3. Under 27
/// spins, every lattice in three dimensions has an open axis and unequal sides.
inline std::vector<model::Spec> draw_models(std::uint64_t seed, int fewest_spins = 2,
                                            int most_spins = 12) {
  using model::Interaction;
  ModelDraw draw(task::Random(seed, {}), fewest_spins, most_spins);
  std::vector<model::Spec> specs;
  for (const Interaction interaction :
       {Interaction::short_range, Interaction::long_range, Interaction::edge_list}) {
    const int dimensions = interaction == Interaction::edge_list ? 1 : model::max_dimension;
    for (int dimension = 1; dimension <= dimensions; ++dimension) {
      for (const std::vector<Key>& keys : key_sets(interaction, dimension)) {
        specs.push_back(draw(interaction, dimension, keys));
      }
    }
  }
  return specs;
}

}  // namespace qdos::testing
