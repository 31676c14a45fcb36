#include "thermo/errors/missed_level.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace qdos::thermo {
namespace {

/// Methods that record no ground state take no frustrated lattice, and anchor on the total whatever
/// is frustrated.
bool lowest_is_proven(const levels::LevelTable& table) {
  if (table.ground) return table.ground->proven;
  return table.system.dimension || table.anchor != levels::Anchor::total;
}

/// The energy over which the number of states grows tenfold, or half of its way to the total if
/// that is less. The first gap alone could be tiny by chance.
double first_rise(const Spectrum& plain) {
  const std::vector<Line>& lines = plain.lines();
  const double ln_ground = lines.front().ln_omega;
  const double growth =
      std::exp(std::min(std::numbers::ln10, (plain.whole().weight.ln() - ln_ground) / 2));
  double states = 1;
  for (std::size_t k = 1; k < lines.size(); ++k) {
    states += std::exp(lines[k].ln_omega - ln_ground);
    if (states >= growth) return lines[k].energy;
  }
  return lines.back().energy;
}

/// That of another valley, which differs from the ground's as two random states do.
Reading unrelated_to(const Reading& ground, int spins) {
  const double abs_m = ground.abs_m + std::sqrt(spins);
  const double m_signed = ground.moments[levels::moment_index(1)];
  Reading other{abs_m, levels::moments_of(abs_m)};
  other.moments[levels::moment_index(1)] = m_signed == 0 ? 0 : std::copysign(abs_m, m_signed);
  return other;
}

}  // namespace

std::optional<Line> missed_level(const levels::LevelTable& table, const Spectrum& plain) {
  if (table.deviations.empty() || lowest_is_proven(table)) return std::nullopt;
  levels::Ground found;
  levels::measure_degeneracy(table, found);
  // An error σ is what 1/σ² independent states of the lowest level give. States that are rarer than
  // those by this factor would have been met about once.
  const double ln_rarity = 2 * std::log(std::min(1.0, found.ln_degeneracy_error));
  return Line{-first_rise(plain),
              std::max(found.ln_degeneracy + ln_rarity, std::log(plain.fewest_states())),
              unrelated_to(plain.lines().front().magnetization, table.system.spins.value_or(0))};
}

}  // namespace qdos::thermo
