// What the methods share when they turn a model's tallies into a level table.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "levels/reading.hpp"
#include "model/model.hpp"
#include "model/spin_state.hpp"
#include "qdos/levels/level_table.hpp"

namespace qdos::methods {

levels::System system_of(const model::Model& model);

/// A sentence for the user, if the weakest couplings or fields are all but lost in the
/// rounding of the others, or in the last digits of an energy. An edge list's energies may be off
/// by `further` besides.
std::optional<std::string> rounding_warning(const model::Model& model, double further = 0);

/// A sentence for the user, if the fields move a typical state by less than a cell, and the table
/// has parts of more than one energy. States of opposite M then share a part, and so a weight.
std::optional<std::string> weak_field_warning(const model::Model& model,
                                              const levels::LevelTable& table);

constexpr int usual_cells_per_flip = 32;

/// Bins are tallied in narrower cells, about 32 to the energy of a flip, which become their parts.
/// A bin that is a single energy is one cell.
int cells_per_bin(const model::Model& model, int cells_per_flip = usual_cells_per_flip);

/// The level made of these parts, whose shares may come in any scale. Leaves ln_omega at 0. A lone
/// part is kept only if it has a width.
levels::Level level_from_parts(std::int64_t bin, std::vector<levels::Part> parts,
                               bool with_moments = false);

/// From their sums over `count` states. Where inversion holds, the odd ones are exactly 0.
levels::Moments mean_moments(const model::Model& model, levels::Moments sums, double count);

/// Multiplies the means of |M|, M, M² and M⁴ and their deviations, each by its own factor.
void scale_means(levels::LevelTable& table, const levels::Reading& factors);

/// For a table whose sites have no M.
void drop_means(levels::LevelTable& table);

/// Gives a part, whose mean is set, the width of the energies from `least` to `greatest`.
void set_width(levels::Part& part, double least, double greatest);

/// Records `state`, which belongs to the lowest line of this anchored table, as its ground. A state
/// that satisfies every bond and field is proven, and has its exact degeneracy. Any other has that
/// of the line, and loses its proof if rounding could have put it first.
void set_ground(levels::LevelTable& table, const model::Model& model,
                const model::PackedSpins& state, bool proven);

}  // namespace qdos::methods
