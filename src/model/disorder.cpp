#include "model/disorder.hpp"

#include <array>
#include <cmath>
#include <numbers>
#include <stdexcept>
#include <utility>

#include "model/decimal.hpp"
#include "model/terms.hpp"
#include "task/random.hpp"

namespace qdos::model {
namespace {

/// Stored studies name their samples by number, so these draws must never change. A Gaussian one
/// has eight decimals, which no difference between C libraries is likely to reach.
double draw(Distribution distribution, task::Random& random) {
  if (distribution == Distribution::plus_minus) return random.below(2) == 0 ? 1 : -1;
  const double radius = std::sqrt(-2 * std::log(1 - random.uniform()));
  return std::round(1e8 * radius * std::cos(2 * std::numbers::pi * random.uniform())) / 1e8;
}

double times(double value, double factor) {
  return std::abs(value) == 1 || std::abs(factor) == 1 ? value * factor
                                                       : decimal_product(value, factor);
}

}  // namespace

Spec drawn(Spec spec) {
  const Disorder disorder = std::exchange(spec.disorder, std::nullopt).value();
  const auto stream = [&](std::uint64_t purpose) {
    return task::Random(disorder.seed, {static_cast<std::uint64_t>(disorder.first),
                                        static_cast<std::uint64_t>(spec.spins()), purpose});
  };
  if (spec.kac) {
    spec.bonds = terms_of(spec);
    std::erase_if(spec.bonds, is_field);
    spec.kac = false;
  }
  if (task::Random random = stream(1); disorder.couplings != Distribution::none) {
    for (Bond& bond : spec.bonds)
      bond.coupling = times(bond.coupling, draw(disorder.couplings, random));
  }
  task::Random removals = stream(2);
  for (Bond& bond : spec.bonds) {
    if (removals.uniform() < disorder.dilution) bond.coupling = 0;
  }
  std::erase_if(spec.bonds, [](const Bond& bond) { return bond.coupling == 0; });
  if (task::Random random = stream(3); disorder.fields != Distribution::none) {
    std::vector<double> fields(spec.spins());
    for (const auto& [site, field] : std::exchange(spec.site_fields, {})) fields[site] = field;
    for (int site = 0; site < spec.spins(); ++site) {
      const double own = times(disorder.field_strength, draw(disorder.fields, random));
      const double field = fields[site] == 0 ? own : decimal_sum(std::array{fields[site], own});
      if (field != 0) spec.site_fields.push_back({site, field});
    }
  }
  if (spec.bonds.empty() && spec.site_fields.empty() && spec.field == 0) {
    throw std::invalid_argument("model.disorder.dilution: it leaves this sample no bond");
  }
  return spec;
}

Spec sample_of(Spec spec, int number) {
  if (!spec.disorder) return spec;
  spec.disorder->first = number;
  spec.disorder->samples = 1;
  return spec.interaction == Interaction::edge_list ? drawn(std::move(spec)) : spec;
}

}  // namespace qdos::model
