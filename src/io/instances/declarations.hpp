// What an instance says of itself: dimod's `# vartype=SPIN`, the `p` line of DIMACS and qbsolv, and
// comments that give a scale, an offset or a sense.
#pragma once

#include <optional>
#include <vector>

#include "io/instances/edge_list.hpp"
#include "io/text/lines.hpp"

namespace qdos::io {

template <class Value>
struct Stated {
  Value value{};
  int line = 0;
};

struct Declarations {
  std::optional<Stated<bool>> binary{};   ///< The variables are 0 or 1; else they are spins.
  std::optional<Stated<bool>> maximum{};  ///< The objective is to be as large as it can.
  /// The objective is scale × (offset + the sum over the rows).
  std::optional<Stated<double>> scale{};
  std::optional<Stated<double>> offset{};
  std::optional<Counts> counts{};
  bool qbsolv = false;  ///< The file has a line `p qubo`.
};

/// Leaves the lines as those of a plain edge list.
Declarations take_declarations(Lines& lines);

/// That of the file's own tools, unless the user gives another for the same kind of variable.
std::optional<model::Convention> convention_of(const Declarations& declared,
                                               std::optional<model::Convention> given);

/// Gives the edges the scale and the offset. Refuses a file that leaves its objective in doubt.
void settle_objective(const Declarations& declared, const InstanceKeys& keys, EdgeList& edges);

}  // namespace qdos::io
