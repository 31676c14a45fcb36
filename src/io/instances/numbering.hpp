// From the user's labels to spins counted from 0.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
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

/// The value of `1`, `01` or `1.0e+00`, if it is whole and of at most 18 digits.
std::optional<std::int64_t> whole_number(std::string_view text);

/// `qdos ground` puts blanks between labels, so "(0, 1)" becomes "(0,1)" and "site A" "site_A".
std::string without_blanks(std::string_view text);

}  // namespace qdos::io
