// Level tables with moments, made from counts of states by energy and magnetization.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>
#include <random>
#include <vector>

#include "qdos/levels/level_table.hpp"

namespace qdos::testing {

/// Ω(E, M), by E and then M.
using JointCounts = std::map<double, std::map<int, long double>>;

/// The periodic square lattice, state by state: H = Σ J (1 - ss') + Σ h (1 - s).
inline JointCounts square_counts(int size, double coupling = 1, double field = 0) {
  JointCounts counts;
  for (unsigned state = 0; state < 1U << size * size; ++state) {
    const auto spin = [&](int x, int y) { return state >> (x % size + y % size * size) & 1U; };
    unsigned broken = 0;
    for (int y = 0; y < size; ++y) {
      for (int x = 0; x < size; ++x) {
        broken += (spin(x, y) ^ spin(x + 1, y)) + (spin(x, y) ^ spin(x, y + 1));
      }
    }
    const int down = std::popcount(state);
    counts[2 * coupling * broken + 2 * field * down][size * size - 2 * down] += 1;
  }
  return counts;
}

/// An open chain with J = r^-alpha, state by state.
inline JointCounts long_range_counts(int spins, double alpha) {
  JointCounts counts;
  for (unsigned state = 0; state < 1U << spins; ++state) {
    double energy = 0;
    for (int r = 1; r < spins; ++r) {
      energy +=
          2 * std::popcount((state ^ state >> r) & ((1U << (spins - r)) - 1)) * std::pow(r, -alpha);
    }
    counts[energy][spins - 2 * std::popcount(state)] += 1;
  }
  return counts;
}

/// Every pair coupled alike. With J = 1/N, T_c is 1.
inline JointCounts mean_field_counts(int spins, double coupling) {
  JointCounts counts;
  long double choices = 1;
  for (int down = 0; down <= spins; ++down) {
    counts[coupling * (2 * down * (spins - down))][spins - 2 * down] = choices;
    choices = choices * (spins - down) / (down + 1);
  }
  return counts;
}

/// An exact table, with a level for each energy.
inline levels::LevelTable table_of(const JointCounts& counts) {
  levels::LevelTable table;
  table.system = {.spins = 0, .dimension = 1, .rounding = 0};
  for (const auto& [energy, by_m] : counts) {
    long double omega = 0;
    for (const auto& entry : by_m) omega += entry.second;
    levels::Level level{std::ssize(table.levels), energy, static_cast<double>(std::log(omega)), 0,
                        0};
    level.moments.emplace();
    for (const auto& [m, count] : by_m) {
      const auto share = static_cast<double>(count / omega);
      *level.abs_m += share * std::abs(m);
      levels::add_scaled(*level.moments, share, levels::moments_of(m));
      table.system.spins = std::max(*table.system.spins, m);
    }
    table.levels.push_back(level);
  }
  return table;
}

/// Boltzmann-Gibbs values, straight from the definitions.
struct Boltzmann {
  long double heat_capacity = 0;
  long double signed_m = 0;
  long double m2 = 0;
  long double m4 = 0;
  long double chi = 0;
  long double binder = 0;

  Boltzmann(const JointCounts& counts, long double t) {
    long double z = 0;
    long double energy = 0;
    long double square = 0;
    long double abs_m = 0;
    for (const auto& [e, by_m] : counts) {
      const long double factor = std::exp(-e / t);
      for (const auto& [m, count] : by_m) {
        const long double weight = count * factor;
        z += weight;
        energy += weight * e;
        square += weight * e * e;
        abs_m += weight * std::abs(m);
        signed_m += weight * m;
        m2 += weight * m * m;
        m4 += weight * m * m * m * m;
      }
    }
    for (long double* sum : {&energy, &square, &abs_m, &signed_m, &m2, &m4}) *sum /= z;
    heat_capacity = (square - energy * energy) / (t * t);
    chi = (m2 - abs_m * abs_m) / t;
    binder = 1 - m4 / (3 * m2 * m2);
  }
};

/// As a sampler would leave the table: ln Ω strays like a random walk with steps of `noise`, and
/// the deviations are further such walks.
inline levels::LevelTable with_noise(levels::LevelTable table, double noise,
                                     std::mt19937_64& random) {
  constexpr int deviations = 24;
  std::normal_distribution<double> step(0, noise);
  const auto walk = [&](double scale) {
    std::vector<double> path{0};
    while (path.size() < table.levels.size()) path.push_back(path.back() + scale * step(random));
    return path;
  };
  const std::vector<double> error = walk(1);
  for (std::size_t k = 0; k < error.size(); ++k) table.levels[k].ln_omega += error[k];
  for (int d = 0; d < deviations; ++d)
    table.deviations.push_back({walk(1 / std::sqrt(deviations)), {}});
  levels::set_errors_from_deviations(table);
  return table;
}

/// Joins levels into parts of this width, each a level of its own. The lowest stays alone.
inline levels::LevelTable binned(const levels::LevelTable& fine, double width) {
  std::map<std::int64_t, std::vector<levels::Level>> bins;
  for (const levels::Level& level : fine.levels) {
    bins[std::llround(std::ceil((level.energy - fine.levels[0].energy) / width))].push_back(level);
  }
  levels::LevelTable table;
  table.system = fine.system;
  for (const auto& [bin, members] : bins) {
    double omega = 0;
    for (const levels::Level& level : members) omega += std::exp(level.ln_omega);
    levels::Part part{.share = 1};
    for (const levels::Level& level : members) {
      const double share = std::exp(level.ln_omega) / omega;
      part.energy += share * level.energy;
      part.abs_m += share * level.abs_m.value_or(0);
      levels::add_scaled(part.moments, share, level.moments.value_or(levels::Moments{}));
    }
    part.below = part.energy - members.front().energy;
    part.above = members.back().energy - part.energy;
    table.levels.push_back(
        {bin, part.energy, std::log(omega), 0, part.abs_m, {}, {part}, part.moments});
  }
  return table;
}

}  // namespace qdos::testing
