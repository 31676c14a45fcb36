// Text tables of energy and density of states, as other programs write them.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "qdos/levels/level_table.hpp"

namespace qdos::io {

/// What a table's column of the density of states holds.
enum class Values {
  ln,
  log10,
  count,
  minus_ln,  ///< -ln Ω, as in multicanonical weights.
};
Values parse_values(std::string_view text);

/// What the column M of a joint table Ω(E, M) holds.
enum class Joint {
  as_is,     ///< M, with its sign.
  half,      ///< M of one sign; the states of the other mirror them, and are left out.
  absolute,  ///< |M|, with the states of both signs.
  up,        ///< The number of up spins.
};
Joint parse_joint(std::string_view text);

/// The number of a block from 1, or -1 for "last".
int parse_block(std::string_view text);

/// ln of a number of ground states, written as for parse_ln_number.
double parse_ground_states(std::string_view text);

/// The flags of `qdos thermo FILE`, which the messages name.
struct ForeignOptions {
  /// --values. May be absent when the header tells.
  std::optional<Values> values{};
  /// --columns: "E,DOS", "E,DOS,M" or "E,DOS,M,M2,M4", each a header name or a number from 1; M may
  /// be empty. May be absent when there are two columns, or the header tells.
  std::optional<std::string> columns{};
  /// --ground-states: ln of the number of states in the lowest level.
  std::optional<double> ln_ground_states{};
  /// --spins: scales to ΣΩ = 2^N. Beside --ground-states it only gives N and the closure. One of
  /// the two is needed, except for the dos.csv of a run.
  std::optional<int> spins{};
  /// --unvisited: the number that marks a level never visited, or "none".
  std::optional<std::string> unvisited{};
  /// The use does not depend on the normalisation, so a table may do without one.
  bool any_scale = false;
  /// --block: which of a file's several tables, from 1; negative numbers count from the end.
  std::optional<int> block{};
  /// --energies: those of a file that lists only the density of states.
  std::optional<std::vector<double>> energies{};
  /// --joint. May be absent when the numbers tell.
  std::optional<Joint> joint{};
};

struct ForeignTable {
  /// Energies as in the file; no deviations. The mean of M is NaN if only even moments are given.
  levels::LevelTable table;
  std::vector<std::string> notes;  ///< Sentences that the user should see.
  levels::PrintedDigits digits{};
  /// Why the table cannot be what the options say of it, each with the likely cause.
  std::vector<std::string> warnings{};
};

/// Throws std::invalid_argument, naming the line and the cause, for all that is wrong or ambiguous.
ForeignTable read_foreign_table(const std::filesystem::path& file, const ForeignOptions& options);

}  // namespace qdos::io
