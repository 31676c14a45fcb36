// The choice of a model's unit of energy, and its couplings and fields as whole numbers of it.
#pragma once

#include <vector>

#include "model/model.hpp"
#include "model/terms.hpp"

namespace qdos::model {

struct FixedPoint {
  double unit = 1;
  std::vector<Energy> values{};
  double rounding = 0;        ///< As Model::rounding().
  double field_rounding = 0;  ///< As Model::field_rounding().
  bool exact_levels = false;
};

/// For a short-range lattice or an edge list: a value for each of its terms.
FixedPoint fix_terms(const Spec& spec, const std::vector<Term>& terms, Precision precision);

/// For any energies, of which one flip can change `flip` at most, and a state can have `total`.
FixedPoint fix_values(const std::vector<double>& values, double flip, double total);

/// For a long-range lattice: a value for each displacement, and last the field.
FixedPoint fix_long_range(const Spec& spec, Precision precision);

}  // namespace qdos::model
