// The words for each setting that is a choice. Each array is in the order of its enum.
#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <string_view>

namespace qdos::io {

template <std::size_t Count>
using Words = std::array<std::string_view, Count>;

constexpr Words<3> interaction_words{"short-range", "long-range", "edge-list"};
constexpr Words<4> kind_words{"ising", "potts", "blume-capel", "species"};
constexpr Words<5> method_words{"how", "enumerate", "exact", "metropolis", "transfer"};
constexpr Words<2> variant_words{"tuned", "classic"};
constexpr Words<2> energy_range_words{"thermal", "full"};
constexpr Words<3> anchor_words{"ground", "total", "both"};
constexpr Words<4> magnetization_words{"auto", "none", "moments", "full"};
constexpr Words<3> averages_words{"escort", "standard", "unnormalized"};
constexpr Words<2> ensemble_words{"canonical", "microcanonical"};

template <class Enum, std::size_t Count>
std::string_view word_of(Enum choice, const Words<Count>& words) {
  return words.at(static_cast<std::size_t>(choice));
}

/// The position of `text` among `words`, in any letter case and with `_` or a space for `-`.
/// Throws std::invalid_argument with a suggestion.
std::size_t parse_choice(std::string_view text, std::span<const std::string_view> words);

/// true, yes or on; false, no or off.
bool parse_switch(std::string_view text);

}  // namespace qdos::io
