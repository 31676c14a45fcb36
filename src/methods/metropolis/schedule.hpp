// What to sample next on one ladder.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "methods/metropolis/integration.hpp"

namespace qdos::methods::metropolis {

constexpr std::size_t max_rungs = 2000;

struct Order {
  Rung rung;  ///< New, or a copy of one on the ladder.
  std::int64_t steps = 0;
};

struct Schedule {
  std::string_view stage;
  std::vector<Order> orders{};    ///< None when the ladder is finished or stuck.
  std::optional<Rung> stuck{};    ///< A rung whose chains have been given up on.
  bool resolved = false;          ///< The rungs that have mixed are close enough for a curve.
  std::optional<double> error{};  ///< The figure that is compared with the target.
};

/// The target bounds ten times the standard error of U / U(∞) at every T and, unless the weights
/// have a power-law tail, that of R at every U.
Schedule schedule(const Problem& problem, const Ladder& ladder, double target);

}  // namespace qdos::methods::metropolis
