#include "methods/near_ties.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <optional>
#include <vector>

#include "model/terms.hpp"

namespace qdos::methods {
namespace {

/// ln of the number of states on each line that lies within `reach` of the lowest.
std::vector<double> lines_within(const levels::LevelTable& table, double reach) {
  std::vector<double> ln_counts;
  std::optional<double> lowest;
  for (const levels::Level& level : table.levels) {
    const std::vector<levels::Part> whole{{.energy = level.energy, .share = 1}};
    for (const levels::Part& part : level.parts.empty() ? whole : level.parts) {
      if (!lowest) lowest = part.energy;
      if (part.energy - *lowest > reach) return ln_counts;
      ln_counts.push_back(level.ln_omega + std::log(part.share));
    }
  }
  return ln_counts;
}

}  // namespace

levels::Ground with_near_ties(const model::Spec& spec, const levels::LevelTable& table,
                              levels::Ground ground) {
  double reach = table.system.rounding.value_or(0);
  if (spec.interaction != model::Interaction::edge_list || spec.kind != model::Kind::ising ||
      reach == 0 || std::isnan(ground.ln_degeneracy)) {
    return ground;
  }
  const std::vector<model::Term> terms = model::terms_of(spec);
  for (const model::Term& term : terms) {
    reach += 2 * std::abs(term.coupling) * std::numeric_limits<double>::epsilon();
  }
  const std::vector<double> ln_counts = lines_within(table, reach);
  if (ln_counts.size() < 2) return ground;

  const double largest = std::ranges::max(ln_counts);
  double sum = 0;
  for (const double ln_count : ln_counts) sum += std::exp(ln_count - largest);
  ground.ln_degeneracy = largest + std::log(sum);
  const double ln_fewest = std::ranges::any_of(terms, model::is_field) ? 0 : std::numbers::ln2;
  ground.ln_degeneracy_error += std::max(0.0, ground.ln_degeneracy - ln_fewest);
  return ground;
}

}  // namespace qdos::methods
