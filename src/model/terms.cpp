#include "model/terms.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "model/decimal.hpp"
#include "model/image_sums.hpp"
#include "model/lattice.hpp"

namespace qdos::model {

namespace {

void apply_strength(const Spec& spec, std::vector<Term>& couplings) {
  if (spec.kac) {
    long double sum = 0;
    for (const Term& term : couplings) sum += 2 * term.coupling;
    for (Term& term : couplings) {
      term.coupling = static_cast<double>(term.coupling / sum * spec.spins());
    }
  } else if (spec.strength != 1) {
    for (Term& term : couplings) {
      term.coupling =
          term.coupling == 1 ? spec.strength : decimal_product(term.coupling, spec.strength);
    }
  }
}

}  // namespace

std::vector<Term> terms_of(const Spec& spec) {
  std::vector<Term> terms =
      spec.interaction == Interaction::edge_list ? spec.bonds : Lattice(spec).nearest_neighbours();
  std::erase_if(terms, [](const Term& term) { return term.coupling == 0; });
  apply_strength(spec, terms);
  std::vector<double> fields(spec.spins(), spec.field);
  for (const SiteField& own : spec.site_fields) {
    fields[own.site] = decimal_sum(std::array{spec.field, own.field});
  }
  for (int site = 0; site < spec.spins(); ++site) {
    if (fields[site] != 0) terms.push_back({site, site, fields[site]});
  }
  return terms;
}

Profile profile_of(const Spec& spec) {
  const Lattice lattice(spec);
  Profile profile{{0}, spec.strength};
  if (spec.images == Images::all) {
    profile.relative = image_sums(lattice, spec.alpha);
    const long double strongest = std::ranges::max(profile.relative);
    for (long double& coupling : profile.relative) coupling /= strongest;
    profile.scale *= strongest;
  } else {
    for (int site = 1; site < lattice.sites(); ++site) {
      profile.relative.push_back(lattice.nearest_image_power(site, spec.alpha));
    }
  }
  if (spec.kac) {
    const std::vector<long double> sums = lattice.site_sums(profile.relative);
    profile.scale = lattice.sites() / std::reduce(sums.begin(), sums.end());
  }
  return profile;
}

}  // namespace qdos::model
