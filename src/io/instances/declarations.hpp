// What an edge list says of itself: dimod's `# vartype=SPIN`, and the `p` line of DIMACS and
// qbsolv.
#pragma once

#include <optional>
#include <vector>

#include "io/instances/lines.hpp"
#include "io/instances/listing.hpp"

namespace qdos::io {

struct Declarations {
  struct Variables {
    bool binary = false;  ///< They are 0 or 1; else they are spins.
    int line = 0;
  };
  std::optional<Variables> variables{};
  std::optional<Counts> counts{};
};

/// Leaves the lines as those of a plain edge list.
Declarations take_declarations(std::vector<InstanceLine>& lines);

/// That of the file's own tools, unless the user gives another for the same kind of variable.
std::optional<model::Convention> convention_of(const Declarations& declared,
                                               std::optional<model::Convention> given);

}  // namespace qdos::io
