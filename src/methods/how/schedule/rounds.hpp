// How a round's walks change the ledger.
#pragma once

#include <vector>

#include "methods/how/schedule/ledger.hpp"

namespace qdos::methods::how {

/// Enters a round's walks, and moves on to the next stage when this one is done.
void enter_round(Ledger& ledger, const Problem& problem, std::vector<Walk> walks);

/// Whether the cold end has outgrown its cells or its window.
bool needs_recut(const Ledger& ledger, const Problem& problem);

/// The ledger of the sampling stage without counts, and with cells and windows cut afresh. Each new
/// window takes over the states and the steps of the old one at its middle.
Ledger recut(const Ledger& ledger, const Problem& problem);

}  // namespace qdos::methods::how
