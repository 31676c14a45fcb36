// The keys of the model section that give a lattice's geometry.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/input/fields.hpp"
#include "io/input/sections.hpp"

namespace qdos::io {
namespace {

constexpr std::size_t max_sizes = 100;
// On a shorter ring a spin's two neighbours are one and the same.
constexpr int min_periodic_side = 3;
constexpr int min_spins = 2;

/// The bonds of a unit cell add up where they meet round a short side.
int least_side(const model::Spec& spec, bool periodic) {
  return periodic && !spec.cell ? min_periodic_side : 1;
}

double cell_sites(const model::Spec& spec) {
  return spec.cell ? static_cast<double>(spec.cell->sites.size()) : 1;
}

void read_boundary(const Document& document, model::Spec& spec) {
  const Entry* entry = document.find("model.boundary");
  if (entry == nullptr) return;
  const auto given = read_list(*entry, model::max_dimension, [](std::string_view text) {
    return static_cast<model::Boundary>(parse_choice(text, boundary_words));
  });
  if (given.size() != 1 && std::ssize(given) != spec.dimension()) {
    refuse(document, entry->key,
           fmt::format("lists {} axes, but the lattice has {}; give one word, or one for each axis",
                       given.size(), spec.dimension()));
  }
  for (int axis = 0; axis < spec.dimension(); ++axis) {
    spec.boundary.at(axis) = given[given.size() == 1 ? 0 : axis];
  }
}

void read_images(Document& document, model::Spec& spec) {
  const int axes = spec.periodic_axes();
  if (axes == 0) refuse_unused(document, "model.images", "model.boundary", "with open boundaries");
  read_choice(document, "model.images", spec.images, images_words);
  if (spec.images == model::Images::all && spec.alpha <= axes) {
    refuse(document, "model.images",
           fmt::format("the sum over all images needs alpha > {}, the number of periodic axes, and "
                       "alpha is {}; raise it, or use nearest",
                       axes, spec.alpha));
  }
}

Models read_sizes(const Document& document, model::Spec spec) {
  const Entry& entry =
      required(document, "model.size", "the side of the lattice, such as 34, or model.shape");
  const int least =
      std::max(least_side(spec, spec.periodic_axes() > 0), cell_sites(spec) > 1 ? 1 : min_spins);
  Models models;
  for (const int size : read_list(entry, max_sizes, integer_in(least, model::max_spins))) {
    if (cell_sites(spec) * std::pow(size, spec.dimension()) > model::max_spins) {
      refuse(document, entry.key,
             fmt::format("{}^{} {} are past the limit of {}{}; size is the side of the lattice",
                         size, spec.dimension(), spec.cell ? "cells" : "spins", model::max_spins,
                         spec.cell ? " spins" : ""));
    }
    if (std::ranges::count(models.specs, size,
                           [](const model::Spec& own) { return own.sides[0]; }) > 0) {
      refuse(document, entry.key, fmt::format("lists {} twice; keep one of the two", size));
    }
    std::ranges::fill(spec.sides, size);
    models.specs.push_back(spec);
  }
  models.size_list = entry.value.kind == Value::Kind::list || models.specs.size() > 1;
  return models;
}

int parse_side(std::string_view text) {
  const bool product = text.find_first_of("xX* ") != std::string_view::npos ||
                       text.find("\u00D7") != std::string_view::npos;
  if (product) {
    throw std::invalid_argument(shown(text) + " is not a list of sides; write them as in [8, 24]");
  }
  return integer_in(1, model::max_spins)(text);
}

void check_shape(const Document& document, const model::Spec& spec) {
  double spins = cell_sites(spec);
  for (int axis = 0; axis < spec.dimension(); ++axis) {
    spins *= spec.sides[axis];
    if (spec.sides[axis] >= least_side(spec, spec.wraps(axis))) continue;
    refuse(
        document, "model.shape",
        fmt::format("a periodic side must be {} or more, and side {} is {}; lengthen it, or make "
                    "it open with model.boundary",
                    min_periodic_side, axis + 1, spec.sides[axis]));
  }
  if (spins < min_spins || spins > model::max_spins) {
    refuse(document, "model.shape",
           fmt::format("the number of spins, {}, must be from {} to {}", spins, min_spins,
                       model::max_spins));
  }
}

}  // namespace

Models read_lattices(Document& document, model::Spec spec) {
  const Entry* shape = document.find("model.shape");
  if (shape != nullptr) {
    for (const char* key : {"model.size", "model.dimension"}) {
      refuse_unused(document, key, "model.shape", "with model.shape, which gives every side");
    }
    spec.sides = read_list(*shape, model::max_dimension, parse_side);
  } else {
    int dimension = spec.dimension();
    read_optional(document, "model.dimension", dimension, integer_in(1, model::max_dimension));
    spec.sides.resize(dimension);
  }
  if (spec.cell && std::ssize(spec.cell->vectors) != spec.dimension()) {
    refuse(document, shape != nullptr ? "model.shape" : "model.dimension",
           fmt::format("model.lattice has {} axes, not {}", spec.cell->vectors.size(),
                       spec.dimension()));
  }
  read_boundary(document, spec);
  read_images(document, spec);
  if (shape == nullptr) return read_sizes(document, spec);
  check_shape(document, spec);
  return {{std::move(spec)}};
}

}  // namespace qdos::io
