// Néel's order: the magnetization of one sublattice less that of the other.
#include <algorithm>
#include <stdexcept>

#include "methods/observables/observable.hpp"
#include "model/convention.hpp"
#include "model/crystal.hpp"
#include "model/model.hpp"
#include "model/terms.hpp"

namespace qdos::methods {
namespace {

/// Whether there are two sublattices, and holds(term, whether it joins them) for every term.
bool all_terms(const model::Spec& spec, const auto& holds) {
  if (spec.interaction == model::Interaction::long_range) return false;
  const std::vector<model::Term> terms = model::terms_of(model::in_own_convention(spec));
  const auto repels = [](const model::Term& term) {
    return !model::is_field(term) && term.coupling < 0;
  };
  if (std::ranges::none_of(terms, repels)) return false;
  const std::optional<model::PackedSpins> state = model::sublattices(spec);
  return state && std::ranges::all_of(terms, [&](const model::Term& term) {
           return holds(term, model::is_down(*state, term.i) != model::is_down(*state, term.j));
         });
}

}  // namespace

Observable staggered(const model::Spec& spec, const std::vector<Observable>& /*orders*/) {
  const std::optional<model::PackedSpins> state = model::sublattices(spec);
  if (!state) {
    throw std::invalid_argument(
        spec.interaction == model::Interaction::edge_list
            ? "observables: staggered needs couplings that join all spins into two sublattices"
            : "observables: staggered needs two sublattices, which a triangle of neighbours or an "
              "odd periodic side rules out; give {name, wave_vector} instead");
  }
  Wave signs;
  for (int site = 0; site < spec.spins(); ++site) {
    signs.emplace_back(model::is_down(*state, site) ? -1 : 1);
  }
  return {.name = staggered_name, .waves = {signs}};
}

bool is_antiferromagnet(const model::Spec& spec) {
  const bool drawn = spec.disorder && spec.disorder->couplings != model::Distribution::none;
  return spec.kind != model::Kind::species && !drawn &&
         all_terms(spec, [](const model::Term& term, bool across) {
           return model::is_field(term) || across == (term.coupling < 0);
         });
}

bool in_mirror(const model::Spec& spec, const Observables& observables) {
  const auto is_staggered = [](const model::Asked& asked) {
    return asked.name == staggered_name && asked.wave_vector.empty();
  };
  return !observables.empty() && std::ranges::all_of(spec.observables, is_staggered) &&
         spec.kind == model::Kind::ising &&
         all_terms(spec, [](const model::Term& /*term*/, bool across) { return across; }) &&
         model::Model(spec, model::Precision::counting).exact_levels();
}

levels::Observable staggered_in_mirror(const levels::LevelTable& table) {
  levels::Observable order{staggered_name, levels::Form::order, table.levels};
  for (auto opposite = table.levels.rbegin(); levels::Level & level : order.levels) {
    level.abs_m = opposite->abs_m;
    level.moments = opposite++->moments;
  }
  return order;
}

}  // namespace qdos::methods
