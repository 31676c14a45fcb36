// Standard errors, as sums of squared changes.
#pragma once

#include <cmath>

#include "qdos/thermo/curve.hpp"

namespace qdos::thermo {

/// Widens each error in quadrature by `factor` times the change from one state to another.
inline void add_spread(Quantities& errors, const Quantities& from, const Quantities& to,
                       double factor = 1) {
  const auto widen = [&](Wide& error, const Wide& change) {
    error = sqrt(error * error + factor * factor * change * change);
  };
  for (const auto member :
       {&Quantities::energy, &Quantities::entropy, &Quantities::free_energy, &Quantities::sigma}) {
    widen(errors.*member, to.*member - from.*member);
  }
  for (const auto member : {&Quantities::abs_m, &Quantities::heat_capacity}) {
    const std::optional<Wide>& before = from.*member;
    if (!before) continue;
    Wide error = (errors.*member).value_or(0);
    widen(error, (to.*member).value_or(*before) - *before);
    errors.*member = error;
  }
}

/// Gives a point errors of 0, to which changes can be added.
inline void start_errors(Point& point, bool t_is_result) {
  add_spread(point.errors.emplace(), point.values, point.values);
  if (t_is_result) point.ln_t_error = 0;
}

/// Adds the change that one deviation makes to a point.
inline void add_spread(Point& point, double ln_t, const Quantities& values, double factor = 1) {
  if (point.errors) add_spread(*point.errors, point.values, values, factor);
  if (point.ln_t_error)
    point.ln_t_error = std::hypot(*point.ln_t_error, factor * (ln_t - point.ln_t));
}

}  // namespace qdos::thermo
