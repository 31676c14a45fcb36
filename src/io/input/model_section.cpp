#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "io/input/fields.hpp"
#include "io/input/sections.hpp"
#include "io/tables/edge_list.hpp"
#include "qdos/io/values.hpp"

namespace qdos::io {
namespace {

using model::Interaction;

constexpr std::size_t max_sizes = 100;
constexpr int min_side = 3;  // On a shorter ring a spin's two neighbours are one and the same.

auto integer_in(int low, int high) {
  return [=](std::string_view text) { return static_cast<int>(parse_integer(text, low, high)); };
}

double parse_alpha(std::string_view text) {
  const double alpha = parse_number(text);
  if (alpha < 0) throw std::invalid_argument(shown(text) + " must be 0 or more: J = 1/r^alpha");
  return alpha;
}

Interaction read_interaction(const Document& document) {
  Interaction interaction = Interaction::edge_list;
  if (document.find("model.couplings") == nullptr) {
    required(document, "model.interaction", "long-range or short-range, or model.couplings");
  }
  read_choice(document, "model.interaction", interaction, interaction_words);
  return interaction;
}

EdgeList inline_edge_list(const Entry& entry, std::optional<int> spins) {
  EdgeListBuilder builder;
  for (const Value& row : entry.value.items) {
    at_place(entry.place(row), [&] {
      if (row.kind != Value::Kind::list || row.items.size() != 3) {
        throw std::invalid_argument("each coupling is a list of three numbers, [i, j, J]");
      }
      builder.add(scalar_text(row.items[0]), scalar_text(row.items[1]), scalar_text(row.items[2]),
                  row.line);
    });
  }
  return at_place(entry.place(), [&] { return builder.finish(spins); });
}

EdgeList read_couplings(const Document& document,
                        const std::optional<std::filesystem::path>& folder) {
  std::optional<int> spins;
  read_optional(document, "model.size", spins, integer_in(2, model::max_spins));
  const Entry& entry = required(document, "model.couplings", "a file of lines 'i j J'");
  if (entry.value.kind == Value::Kind::list || !folder) return inline_edge_list(entry, spins);
  return read_scalar(entry, [&](std::string_view text) {
    // A path on the command line is relative to the current folder, like any other there.
    return read_edge_list(entry.overridden ? parse_path(text) : *folder / parse_path(text), spins);
  });
}

Models read_lattices(const Document& document, model::Spec spec) {
  read_optional(document, "model.dimension", spec.dimension, integer_in(1, 3));
  const Entry& entry = required(document, "model.size", "the side of the lattice, such as 34");
  Models models;
  for (const int size : read_list(entry, max_sizes, integer_in(min_side, model::max_spins))) {
    if (std::pow(size, spec.dimension) > model::max_spins) {
      refuse(document, entry.key,
             fmt::format("{}^{} spins are past the limit of {}; size is the side of the lattice",
                         size, spec.dimension, model::max_spins));
    }
    if (std::ranges::count(models.specs, size, &model::Spec::size) > 0) {
      refuse(document, entry.key, fmt::format("lists {} twice; keep one of the two", size));
    }
    spec.size = size;
    models.specs.push_back(spec);
  }
  models.size_list = entry.value.kind == Value::Kind::list || models.specs.size() > 1;
  return models;
}

}  // namespace

Models read_models(Document& document, const std::optional<std::filesystem::path>& folder) {
  model::Spec spec;
  spec.interaction = read_interaction(document);
  const auto unused = [&](std::string_view key) {
    refuse_unused(
        document, key, "model.interaction",
        fmt::format("with the {} interaction", word_of(spec.interaction, interaction_words)));
  };
  if (spec.interaction == Interaction::long_range) {
    spec.alpha =
        read_scalar(required(document, "model.alpha", "the power in J = 1/r^alpha"), parse_alpha);
  } else {
    unused("model.alpha");
  }
  if (spec.interaction == Interaction::short_range) unused("model.bins_per_flip");
  read_optional(document, "model.bins_per_flip", spec.bins_per_flip,
                integer_in(1, model::max_bins_per_flip));
  if (spec.interaction != Interaction::edge_list) {
    unused("model.couplings");
    return read_lattices(document, spec);
  }
  unused("model.dimension");
  EdgeList edges = read_couplings(document, folder);
  spec.size = edges.spins;
  spec.bonds = std::move(edges.bonds);
  return {{std::move(spec)}};
}

}  // namespace qdos::io
