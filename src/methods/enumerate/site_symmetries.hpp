// The permutations of a model's sites that keep every energy.
#pragma once

#include <vector>

#include "model/model.hpp"

namespace qdos::methods::enumerate {

/// Where each site goes.
using Permutation = std::vector<int>;

/// A group, with the identity first and no member twice: those shifts, reflections and exchanges of
/// axes under which the rounded couplings and fields stay exactly the same. An edge list has the
/// identity alone.
std::vector<Permutation> site_symmetries(const model::Model& model);

}  // namespace qdos::methods::enumerate
