#include "model/model.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <numbers>
#include <numeric>
#include <utility>

#include "model/convention.hpp"
#include "model/fixed_point.hpp"
#include "model/forest.hpp"
#include "model/lattice.hpp"
#include "model/species.hpp"

namespace qdos::model {

Model::Model(Spec spec, Precision precision)
    : spec_(in_own_convention(std::move(spec))), spins_(spec_.spins()) {
  if (spec_.kind != Kind::ising) {
    build_species();
    return;
  }
  if (dense()) {
    build_long_range(precision);
  } else {
    build_sparse(precision);
  }
  symmetries_.inversion = fields_.empty();
  if (spec_.interaction == Interaction::edge_list) return;
  const Lattice lattice(spec_);
  for (int axis = 0; axis < max_dimension; ++axis) {
    symmetries_.translation[axis] = lattice.wraps(axis);
  }
  symmetries_.mirror = !dense() && symmetries_.inversion && lattice.bipartite();
}

double Model::ln_states() const { return spins_ * std::log(spec_.states); }

void Model::add_to_range(Energy value) {
  (value > 0 ? most_energy_ : least_energy_) += 2 * value;
  mean_energy_ += value;
}

void Model::build_species() {
  species_ = std::make_shared<const Species>(spec_);
  unit_ = species_->fixed().unit;
  rounding_ = species_->fixed().rounding;
  exact_levels_ = species_->fixed().exact_levels;
  symmetries_.inversion = species_->inverts();
  const Species::Range range = species_->range();
  least_energy_ = range.lowest;
  most_energy_ = range.highest;
  mean_energy_ = range.mean;
  flip_energy_ = range.flip;
  bins_ = exact_levels_ ? EnergyBins(range.step, 1) : EnergyBins(range.flip, spec_.bins_per_flip);

  const std::vector<int> grounds = species_->uniform_grounds();
  if (grounds.empty()) return;
  const Colours uniform(spins_, grounds.front());
  least_energy_ = species_->energy_of(uniform);
  ground_ = {pack_colours(uniform), least_energy_, std::log(grounds.size())};
  ground_known_ = exact_levels_;
}

void Model::add_field(int site, Energy field) {
  fields_.resize(spins_);
  fields_[site] = field;
  field_sum_ += field;
  add_to_range(field);
}

void Model::build_long_range(Precision precision) {
  FixedPoint fixed = fix_long_range(spec_, precision);
  unit_ = fixed.unit;
  rounding_ = fixed.rounding;
  field_rounding_ = fixed.field_rounding;
  const Energy field = fixed.values.back();
  fixed.values.pop_back();
  row_ = std::move(fixed.values);
  for (int site = 0; field != 0 && site < spins_; ++site) add_field(site, field);

  const std::vector<Energy> sums = Lattice(spec_).site_sums(row_);
  const auto [least, most] = std::ranges::minmax(sums);
  const bool ferromagnet = is_ferromagnet(spec_);
  add_to_range(std::reduce(sums.begin(), sums.end()) / 2);
  flip_energy_ = 2 * (std::max(most, -least) + std::abs(field));
  bins_ = {flip_energy_, spec_.bins_per_flip};
  if (!ferromagnet) return;
  ground_ = {pack_spins(spins_, [field](int) { return field < 0; }), least_energy_,
             field == 0 ? std::numbers::ln2 : 0};
  ground_known_ = isolates_lattice_ground(least + std::abs(field));
}

void Model::build_sparse(Precision precision) {
  const std::vector<Term> terms = terms_of(spec_);
  const FixedPoint fixed = fix_terms(spec_, terms, precision);
  exact_levels_ = fixed.exact_levels;
  unit_ = fixed.unit;
  rounding_ = fixed.rounding;
  field_rounding_ = fixed.field_rounding;

  // Each entry starts at the end of its site's list, and counts down to the start as that fills.
  first_neighbour_.assign(spins_ + 1, 0);
  for (const Term& term : terms) {
    if (is_field(term)) continue;
    for (const int site : {term.i, term.j}) ++first_neighbour_[site];
  }
  std::partial_sum(first_neighbour_.begin(), first_neighbour_.end(), first_neighbour_.begin());
  neighbours_.resize(first_neighbour_.back());
  std::vector<Energy> strengths(spins_);
  bool ferromagnet = true;
  for (std::size_t k = 0; k < terms.size(); ++k) {
    const Term& term = terms[k];
    const Energy value = fixed.values[k];
    strengths[term.i] += std::abs(value);
    if (is_field(term)) {
      add_field(term.i, value);
      continue;
    }
    strengths[term.j] += std::abs(value);
    neighbours_[--first_neighbour_[term.i]] = {term.j, value};
    neighbours_[--first_neighbour_[term.j]] = {term.i, value};
    add_to_range(value);
    ferromagnet = ferromagnet && value > 0;
  }
  flip_energy_ = 2 * std::ranges::max(strengths);

  // A flip changes E by 2(Σ±J ± h): a multiple of 4 if Σ|J| + |h| is even at every site.
  const bool even = std::ranges::all_of(strengths, [](Energy sum) { return sum % 2 == 0; });
  bins_ =
      exact_levels_ ? EnergyBins(even ? 4 : 2, 1) : EnergyBins(flip_energy_, spec_.bins_per_flip);

  Forest forest = span_forest(spins_, terms);
  if (forest.frustrated) return;
  ground_ = {std::move(forest.state), least_energy_, forest.trees * std::numbers::ln2};
  ground_known_ = spec_.interaction == Interaction::edge_list
                      ? exact_levels_ && ferromagnet && forest.connected
                      : exact_levels_ || isolates_lattice_ground(std::ranges::min(strengths));
}

// The cheapest excitation of a ferromagnet flips its weakest site, or in a field maybe all spins.
bool Model::isolates_lattice_ground(Energy weakest_site) const {
  const Energy gap =
      2 * (fields_.empty() ? weakest_site : std::min(weakest_site, std::abs(field_sum_)));
  return bins_.of(least_energy_ + gap) > lowest_bin();
}

int Model::reach() const { return -bins_.of(-flip_energy_); }

Energy Model::coupling(int i, int j) const {
  if (dense()) return row_[Lattice(spec_).displacement(i, j)];
  const auto list = neighbours(i);
  const auto found = std::ranges::find(list, j, &Neighbour::site);
  return found == list.end() ? 0 : found->coupling;
}

std::span<const Neighbour> Model::neighbours(int site) const {
  if (dense()) return {};
  return std::span(neighbours_)
      .subspan(first_neighbour_[site], first_neighbour_[site + 1] - first_neighbour_[site]);
}

}  // namespace qdos::model
