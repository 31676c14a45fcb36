// Text tables of energy and density of states, as other programs write them.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "qdos/levels/level_table.hpp"
#include "qdos/levels/printed_digits.hpp"

namespace qdos::io {

/// What a table's column of the density of states holds.
enum class Values { ln, log10, count };
Values parse_values(std::string_view text);

/// The flags of `qdos thermo FILE`, which the messages name.
struct ForeignOptions {
  /// --values. May be absent when the header tells.
  std::optional<Values> values{};
  /// --columns: "ENERGY,DOS" or "ENERGY,DOS,ABS_M", each a header name or a number from 1. May be
  /// absent when there are two columns, or the header tells.
  std::optional<std::string> columns{};
  /// --ground-states: ln of the number of states in the lowest level (see parse_ln_number).
  std::optional<double> ln_ground_states{};
  /// --spins: scales to ΣΩ = 2^N. Beside --ground-states it only gives N and the closure. One of
  /// the two is needed, except for the dos.csv of a run.
  std::optional<int> spins{};
  /// --unvisited: the number that marks a level never visited, or "none".
  std::optional<std::string> unvisited{};
  /// The use does not depend on the normalisation, so a table may do without one.
  bool any_scale = false;
};

struct ForeignTable {
  levels::LevelTable table;        ///< Energies as in the file; no deviations.
  std::vector<std::string> notes;  ///< Sentences that the user should see.
  levels::PrintedDigits digits{};
};

/// Throws std::invalid_argument, naming the line and the cause, for all that is wrong or ambiguous.
ForeignTable read_foreign_table(const std::filesystem::path& file, const ForeignOptions& options);

}  // namespace qdos::io
