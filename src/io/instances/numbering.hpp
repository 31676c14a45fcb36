// From the user's labels to spins counted from 0.
#pragma once

#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "io/instances/listing.hpp"

namespace qdos::io {

struct Numbering {
  int spins = 0;
  Labels labels{};
  std::vector<std::pair<int, int>> sites{};  ///< Of each entry.
};

/// Spins are in the order of their labels, so the order of the entries has no effect. With a `size`
/// or the file's own count, numbers run from 0 or from 1, and those that no entry has are free
/// spins. Without, the spins are those that the entries name. There must be an entry.
Numbering number_spins(const Listing& listing, std::optional<int> size, Reading& reading);

/// Whether a spreadsheet would take a cell that starts so for a formula.
bool starts_like_formula(std::string_view label);

}  // namespace qdos::io
