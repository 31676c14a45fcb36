// What networkx writes: tuples as labels, and a dict of attributes in the place of J.
#pragma once

#include <set>
#include <string>

#include "io/text/lines.hpp"

namespace qdos::io {

struct Attributes {
  std::size_t rows = 0;        ///< Those that had a dict...
  std::size_t unweighted = 0;  ///< ...and no weight in it, which makes J = 1.
  std::set<std::string> unused{};
  int unused_line = 0;  ///< The first that had any of those.
};

/// Leaves the lines as those of a plain edge list, with each tuple such as (0, 1) in double quotes.
Attributes take_attributes(Lines& lines);

}  // namespace qdos::io
