#include "methods/how/walkers/probe.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <utility>

namespace qdos::methods::how {

using model::lane_count;

Probe::Probe(const model::Model& model, Observables observables)
    : model_(model), observables_(std::move(observables)), bytes_(model.spec().states) {
  std::iota(bytes_.begin(), bytes_.end(), 0);
  if (model.species() == nullptr) bytes_[1] = -1;
  for (const Observable& observable : observables_.of_states) {
    std::vector<Fronts>& own = waves_.emplace_back();
    for (const Wave& wave : observable.waves) own.push_back(fronts_of(wave));
  }
}

Probe::Fronts Probe::fronts_of(const Wave& wave) {
  Fronts fronts;
  std::map<std::pair<double, double>, std::size_t> known;
  for (int site = 0; const std::complex<double> weight : wave) {
    const auto [entry, is_new] = known.try_emplace(
        {std::round(0x1p40 * weight.real()), std::round(0x1p40 * weight.imag())}, fronts.size());
    if (is_new) fronts.push_back({weight, {}});
    fronts[entry->second].sites.push_back(site++);
  }
  return fronts;
}

double Probe::cost(int width) const {
  const double spins = model_.spins();
  const auto states = static_cast<double>(bytes_.size());
  double cost = observables_.overlap ? 30 + (width > 1 ? 0.03 : 1.5) * spins : 0;
  for (const std::vector<Fronts>& waves : waves_) {
    cost += 40 + (width > 1 ? 0 : spins);
    for (const Fronts& fronts : waves) {
      cost += width > 1 ? states * (0.02 * spins + 0.7 * static_cast<double>(fronts.size()))
                        : 1.5 * spins;
    }
  }
  return cost * nanosecond;
}

void Probe::sum_in_lanes(const Fronts& fronts, const SideBySide& lanes, Sums& sums) const {
  std::vector<model::LaneSite> gathered;
  std::vector<model::LaneRow> counts(bytes_.size());
  for (const auto& [weight, sites] : fronts) {
    gathered.clear();
    for (const int site : sites) gathered.push_back(lanes.sites[lanes.places[site]]);
    model::count_values(gathered, bytes_, counts);
    for (std::size_t state = 0; state < counts.size(); ++state) {
      for (int lane = 0; lane < lane_count; ++lane) {
        sums[lane * counts.size() + state] += weight * static_cast<double>(counts[state][lane]);
      }
    }
  }
}

void Probe::read(const Walkers& walkers, std::vector<levels::Reading>& readings) const {
  const SideBySide lanes = walkers.side_by_side();
  const std::size_t width = lanes.sites.empty() ? 1 : lane_count;
  const model::Colours colours =
      width > 1 ? model::Colours() : model::unpack_state(model_.spec(), walkers.spins(0));
  const std::size_t states = bytes_.size();
  readings.resize(width * waves_.size());
  Sums sums;
  std::vector<double> squares;
  for (std::size_t k = 0; k < waves_.size(); ++k) {
    const Observable& observable = observables_.of_states[k];
    const std::size_t count = waves_[k].size();
    squares.resize(width * count);
    for (std::size_t wave = 0; wave < count; ++wave) {
      sums.assign(width * states, 0);
      if (width > 1) sum_in_lanes(waves_[k][wave], lanes, sums);
      for (std::size_t site = 0; site < colours.size(); ++site) {
        sums[colours[site]] += observable.waves[wave][site];
      }
      for (std::size_t walker = 0; walker < width; ++walker) {
        squares[walker * count + wave] =
            observables_.square(std::span(sums).subspan(walker * states, states));
      }
    }
    for (std::size_t walker = 0; walker < width; ++walker) {
      readings[walker * waves_.size() + k] =
          observable.read(std::span(squares).subspan(walker * count, count));
    }
  }
}

std::vector<double> Probe::overlaps(const Walkers& walkers, const Walkers& others) const {
  const model::Sites& sites = observables_.sites;
  const SideBySide lanes = walkers.side_by_side();
  if (lanes.sites.empty()) {
    const model::Colours own = model::unpack_state(model_.spec(), walkers.spins(0));
    const model::Colours other = model::unpack_state(model_.spec(), others.spins(0));
    return {std::inner_product(own.begin(), own.end(), other.begin(), 0.0, std::plus(),
                               [&](int a, int b) { return sites.product(a, b); })};
  }

  // A byte tells the two states of a site, or for Ising and Potts spins whether they differ.
  const bool alike = sites.by_majority || model_.species() == nullptr;
  const int states = sites.states();
  std::vector<model::LaneSite> pairs(lanes.sites.begin(), lanes.sites.end());
  for (auto next = others.side_by_side().sites.begin(); model::LaneSite & pair : pairs) {
    const model::LaneSite other = *next++;
    std::ranges::transform(pair.lanes, other.lanes, pair.lanes.begin(), [=](int a, int b) {
      return static_cast<std::int8_t>(alike ? static_cast<int>(a != b) : a * states + b);
    });
  }
  std::vector<int> keys(alike ? 2 : states * states);
  std::iota(keys.begin(), keys.end(), 0);
  std::vector<model::LaneRow> counts(keys.size());
  model::count_values(pairs, keys, counts);
  std::vector<double> sums(lane_count);
  for (const int key : keys) {
    const double product = sites.product(key / states, key % states);
    for (int lane = 0; lane < lane_count; ++lane) sums[lane] += product * counts[key][lane];
  }
  return sums;
}

}  // namespace qdos::methods::how
