// An instance in words.
#pragma once

#include <string>

#include "io/input/input.hpp"

namespace qdos::io {

/// Such as " - 6.5", or nothing.
std::string offset_term(const model::Spec& spec);

/// Such as "H = -sum J s s' - sum h s", with any factor on the couplings.
std::string hamiltonian_formula(const model::Spec& spec);

/// Such as "3 spins (0 to 2), 2 bonds, no fields; H = ... (model.convention: qdos)".
std::string describe_instance(const model::Spec& spec, const Labels& labels);

/// The labels in the order of the spins, with single spaces between, as one cell of a CSV.
std::string labels_cell(int spins, const Labels& labels);

/// Those of model.labels as a YAML list, likewise.
std::string typed_labels_cell(const Labels& labels);

}  // namespace qdos::io
