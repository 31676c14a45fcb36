// Level tables from closed forms, and single points of curves.
#pragma once

#include <cmath>
#include <string>

#include "qdos/thermo/curve.hpp"

namespace qdos::testing {

/// The short-range chain: 2 C(N, 2k) states at E = 4k. It has no |M|.
inline levels::LevelTable chain_table(int spins) {
  levels::LevelTable table;
  table.system = {.spins = spins, .dimension = 1, .bin_width = 4};
  for (int k = 0; 2 * k <= spins; ++k) {
    const double ln_choices =
        std::lgamma(spins + 1) - std::lgamma(2 * k + 1) - std::lgamma(spins - 2 * k + 1);
    table.levels.push_back({k, 4.0 * k, std::log(2) + ln_choices});
  }
  return table;
}

inline thermo::Curve curve_of(const levels::LevelTable& table, const thermo::Request& request) {
  return thermo::compute_curves(table, request).at(0);
}

inline thermo::Point point_at(const levels::LevelTable& table, thermo::Request request,
                              double ln_t) {
  request.ln_temperatures = {ln_t};
  return curve_of(table, request).points.at(0);
}

inline double energy(const thermo::Point& point) { return point.values.energy.to_double(); }

/// The logarithm of a decimal that may lie past the range of a double.
inline double ln_of(const std::string& text) {
  const std::size_t mark = text.find('e');
  const double exponent = mark == std::string::npos ? 0 : std::stod(text.substr(mark + 1));
  return std::log(std::abs(std::stod(text.substr(0, mark)))) + exponent * std::log(10);
}

}  // namespace qdos::testing
