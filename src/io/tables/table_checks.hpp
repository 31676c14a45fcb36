// Whether another program's table can be what the flags say of it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/tables/level_rows.hpp"

namespace qdos::io {

struct Doubt {
  std::string symptom;
  std::string cause;  ///< The likely one, and what to do about it.
};

/// The plainest sign that Ω(E) is not that of the spins and ground states given, or of any spins.
/// `read` is what read_level_rows made of the other three.
std::optional<Doubt> check_density(const LevelRows& read, const Sheet& text,
                                   const LevelColumns& columns, const ForeignOptions& options);

/// Warnings about the columns of energy and M.
std::vector<std::string> check_columns(const LevelRows& read, const Sheet& text,
                                       const LevelColumns& columns, const ForeignOptions& options);

/// Why the columns of the moments of M cannot be used, if there are any.
std::optional<std::string> check_moments(const LevelRows& read, const LevelColumns& columns,
                                         std::optional<int> spins);

/// Names the columns that were not read, unless the user has chosen.
std::optional<std::string> describe_unused(const LevelRows& read, const Sheet& text,
                                           const LevelColumns& columns,
                                           const ForeignOptions& options);

}  // namespace qdos::io
