// The samples of a disordered model.
#pragma once

#include "model/spec.hpp"

namespace qdos::model {

/// Of an edge list with disorder: its first sample, as an edge list without. The draws depend on
/// the seed, the sample's number and N alone, so the runs of a scan share them. Throws
/// std::invalid_argument if no coupling or field is left.
Spec drawn(Spec spec);

/// The model that is this one of the samples. A lattice keeps its geometry, and draws on use.
Spec sample_of(Spec spec, int number);

}  // namespace qdos::model
