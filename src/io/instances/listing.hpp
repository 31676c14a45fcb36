// The entries of an instance as its file lists them, whatever the format.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/input/input.hpp"

namespace qdos::io {

constexpr std::size_t max_bonds = 250'000;
/// A matrix of this order, with short numbers, about fills the limit on a file's size.
constexpr int max_matrix_order = 2000;

/// A coupling, or with i = j a field.
struct Listed {
  std::string i;
  std::string j;
  double value = 0;
  int line = 0;
};

/// What a file says of its own size.
struct Counts {
  int line = 0;
  int spins = 0;
  std::optional<int> entries{};
  int first = 1;  ///< The number of the first spin, unless a spin 0 is listed.
};

struct Listing {
  std::string_view format{};  ///< Such as "an edge list".
  std::vector<Listed> entries{};
  std::optional<Counts> counts{};
  bool matrix = false;  ///< (i, j) and (j, i) are two entries, which may mirror each other.
  /// The entries are known to start with two labels, so that `1.5` is one and no mistake.
  bool surely_labels = false;
  bool literal_labels = false;  ///< Two Unicode spellings of one text are two spins.
  Reading reading{};            ///< Without its summary.
};

/// A coupling or field, of a size that qdos can take.
double parse_coupling(std::string_view text);
/// The same check of one that was computed.
double checked_coupling(double value);

/// Takes a J, or an h if the labels are the same text.
Listed parse_entry(std::string i, std::string j, std::string_view value, int line);

/// A row without a value must join two spins.
void refuse_bare_loop(const std::string& i, const std::string& j, int line);
/// A count of spins or of entries, on this line.
int parse_count(std::string_view text, int line);

/// Up to four, as in "'a', 'b' and 'c'".
std::string some_of(const std::vector<std::string>& texts);

}  // namespace qdos::io
