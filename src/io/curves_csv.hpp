// Thermodynamic results as text. A CSV has one header row; a cell that does not apply is empty.
#pragma once

#include <ostream>
#include <string>
#include <vector>

#include "qdos/levels/level_table.hpp"
#include "qdos/thermo/curve.hpp"
#include "qdos/thermo/wide.hpp"
#include "thermo/histogram.hpp"
#include "thermo/scaling.hpp"

namespace qdos::io {

/// A decimal of at most `digits` significant digits, also past the range of a double (`1.3e+325`).
std::string format_number(const thermo::Wide& value, int digits = 12);

/// Those of a curve with no observables.
std::vector<std::string> curve_columns();

/// One row a point. With `per_spin`, totals are divided by N, and moments of M by its powers.
void write_curves_csv(std::ostream& out, const std::vector<thermo::Curve>& curves,
                      bool per_spin = false);
/// One row a Maxwell jump.
void write_transitions_csv(std::ostream& out, const std::vector<thermo::Curve>& curves,
                           bool per_spin = false);
/// One row a parameter and quantity.
void write_collapse_csv(std::ostream& out, const std::vector<thermo::Collapse>& collapses);
struct HistogramStyle {
  bool of_m = false;  ///< In place of the energy.
  bool per_spin = false;
};
/// One row a bar, for each table and each of its histograms.
void write_histograms_csv(std::ostream& out, const std::vector<levels::LevelTable>& tables,
                          const std::vector<std::vector<thermo::Histogram>>& histograms,
                          HistogramStyle style);
/// One row a level: φ = ln Ω / N against x = E / N Ñ. Every table must know its N.
void write_phi_csv(std::ostream& out, const std::vector<levels::LevelTable>& tables);

/// For the user to read: one line for each curve that jumps, with the temperature and the size.
std::vector<std::string> describe_transitions(const std::vector<thermo::Curve>& curves);

}  // namespace qdos::io
