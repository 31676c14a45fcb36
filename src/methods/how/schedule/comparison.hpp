// Whether two parts of a run's samples agree, within the scatter of its replicas.
#pragma once

#include <vector>

#include "methods/how/estimator/measurement.hpp"

namespace qdos::methods::how {

/// The counts of one moment, summed up in a few places from the lowest cell to the highest.
struct Reading {
  struct Gauge {
    Span cells;
    CellSum sum;
    bool partial = false;  ///< Much of it is not linked yet, so the sum is bound to rise.

    static void fields(auto& archive, auto& self) { archive(self.cells, self.sum, self.partial); }
  };
  double cost = 0;  ///< Of the walks behind the counts.
  std::vector<Gauge> gauges;

  static void fields(auto& archive, auto& self) { archive(self.cost, self.gauges); }
};

/// Of the rise of ln Ω and of the observables, over stretches of 1, 2, 4, ... gauges.
struct Comparison {
  struct Outlier {
    Span cells;
    double t = 0;      ///< The largest difference, in standard errors.
    double limit = 0;  ///< What chance may give.
  };
  Outlier worst;
  std::vector<Span> faults;      ///< The stretches past their limits.
  std::vector<double> by_gauge;  ///< The t of the shortest stretch that ends there.
};

/// The limits are such that samples in equilibrium pass one of them with at most this `risk`.
Comparison compare_sides(const Reading& reading, double risk);
/// `now` includes the samples of `early`.
Comparison compare_times(const Reading& early, const Reading& now, double risk);

}  // namespace qdos::methods::how
