// The models whose levels are counted by binomial coefficients. Both take O(N) time, and
// give the mean of |M| and the moments of M. Energies are for J = 1, whatever the model's strength.
#pragma once

#include <vector>

#include "model/model.hpp"
#include "qdos/levels/level_table.hpp"

namespace qdos::methods::exact {

/// The short-range chain.
std::vector<levels::Level> chain_levels(const model::Model& model);

/// A long-range lattice with alpha = 0, in the model's bins. A bin's parts are its exact levels.
std::vector<levels::Level> mean_field_levels(const model::Model& model);

}  // namespace qdos::methods::exact
