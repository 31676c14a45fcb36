#include "methods/how/traits.hpp"

#include <algorithm>
#include <cmath>

#include "model/lane_kernels.hpp"

namespace qdos::methods::how {

namespace {

constexpr double nanosecond = 1e-9;

double square(model::Energy coupling) { return std::pow(static_cast<double>(coupling), 2); }

}  // namespace

double typical_flip(const model::Model& model) {
  double sum = 0;
  for (const model::Energy coupling : model.row()) sum += square(coupling);
  for (int site = 0; site < model.spins(); ++site) {
    for (const model::Neighbour& other : model.neighbours(site)) {
      sum += square(other.coupling) / model.spins();
    }
  }
  return 2 * std::sqrt(sum);
}

Step single_step(const model::Model& model, double acceptance) {
  const double spins = model.spins();
  const double snapshot = 150 + 0.4 * spins;
  const double flip =
      25 + (model.dense() ? (model.spec().dimension == 1 ? 0.06 : 0.12) * spins : 0);
  const double attempt = 6 + acceptance * flip;
  // Time in moves to time in snapshots. The cost of an error bar is flat from 1 to 3.
  constexpr double ratio = 1.5;
  const double attempts = std::ceil(ratio * snapshot / attempt);
  return {static_cast<std::int64_t>(attempts), (snapshot + attempts * attempt) * nanosecond};
}

Step lane_step(const model::Model& model) {
  const double per_site = model.spec().dimension == 3 ? 4.5 : 3.5;
  return {model.spins(), (25 + per_site * model.spins() / model::lane_count) * nanosecond};
}

int window_flips(const model::Model& model, int flips_to_end) {
  return std::min(3 + flips_to_end / 8, std::clamp(model.spins() / 400, 8, 64));
}

double settling_sweeps(const model::Model& model) {
  // Near a critical point domains take about L² sweeps to form. Long-range couplings act as a mean
  // field, and the chain's walls are shuffled outright.
  const double side = model.spec().size;
  return uses_lanes(model) && model.spec().dimension > 1 ? 150 + side * side / 4 : 4;
}

}  // namespace qdos::methods::how
