#include "methods/ground_state.hpp"

#include <array>
#include <numbers>
#include <vector>

#include "model/decimal.hpp"
#include "model/lattice.hpp"

namespace qdos::methods {
namespace {

using model::is_down;

levels::Ground describe_sparse(const model::Spec& spec, const model::PackedSpins& state) {
  const std::vector<model::Term> terms = model::terms_of(spec);
  std::vector<double> broken;
  for (const model::Term& term : terms) {
    if (model::is_broken(term, state)) broken.push_back(term.coupling);
  }
  levels::Ground ground{.energy = 2 * model::decimal_sum(broken),
                        .proven = model::satisfies(state, terms)};
  if (ground.proven) {
    ground.ln_degeneracy = model::span_forest(spec.spins(), terms).trees * std::numbers::ln2;
  }
  return ground;
}

levels::Ground describe_long_range(const model::Spec& spec, const model::PackedSpins& state) {
  std::array<std::vector<int>, 2> up_and_down;
  for (int site = 0; site < spec.spins(); ++site) {
    up_and_down[is_down(state, site) ? 1 : 0].push_back(site);
  }
  const auto& [up, down] = up_and_down;
  long double energy = 0;
  if (!down.empty()) energy = model::decimal_product(spec.field, static_cast<double>(down.size()));
  if (!up.empty() && !down.empty()) {
    const model::Lattice lattice(spec);
    const model::Profile profile = model::profile_of(spec);
    for (const int i : up) {
      long double sum = 0;
      for (const int j : down) sum += profile.relative[lattice.displacement(i, j)];
      energy += profile.scale * sum;
    }
  }
  const bool aligned = (down.empty() && spec.field >= 0) || (up.empty() && spec.field <= 0);
  const bool proven = aligned && model::is_ferromagnet(spec);
  return {.energy = static_cast<double>(2 * energy),
          .ln_degeneracy = proven && spec.field == 0 ? std::numbers::ln2 : 0,
          .proven = proven};
}

}  // namespace

Forest span_forest(const model::Spec& spec, int sign) {
  return model::span_forest(spec.spins(), model::terms_of(spec), sign);
}

std::optional<model::PackedSpins> unfrustrated_state(const model::Spec& spec) {
  if (spec.interaction == model::Interaction::long_range) {
    if (!model::is_ferromagnet(spec)) return std::nullopt;
    return model::pack_spins(spec.spins(), [&](int) { return spec.field < 0; });
  }
  const Forest forest = span_forest(spec);
  return forest.frustrated ? std::nullopt : std::optional(forest.state);
}

levels::Ground describe_state(const model::Spec& spec, const model::PackedSpins& state) {
  levels::Ground ground = spec.interaction == model::Interaction::long_range
                              ? describe_long_range(spec, state)
                              : describe_sparse(spec, state);
  ground.state = signs_of(state, spec.spins());
  return ground;
}

std::string signs_of(const model::PackedSpins& state, int spins) {
  std::string signs;
  for (int site = 0; site < spins; ++site) signs += is_down(state, site) ? '-' : '+';
  return signs;
}

model::PackedSpins state_of(const std::string& signs) {
  return model::pack_spins(static_cast<int>(signs.size()),
                           [&](int site) { return signs[site] == '-'; });
}

}  // namespace qdos::methods
