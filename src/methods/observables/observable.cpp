#include "methods/observables/observable.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "methods/table_building.hpp"
#include "model/crystal.hpp"

namespace qdos::methods {
namespace {

using Maker = Observable (*)(const model::Spec&, const std::vector<Observable>&);

/// By the name that users give.
constexpr std::array<std::pair<const char*, Maker>, 2> makers{{
    {staggered_name, staggered},
    {"correlation_length", correlation_length},
}};

Observable make_observable(const model::Spec& spec, const model::Asked& asked,
                           const std::vector<Observable>& orders) {
  if (!asked.wave_vector.empty()) {
    return {.name = asked.name, .waves = {plane_wave(spec, asked.name, asked.wave_vector)}};
  }
  const auto named = [&](const auto& maker) { return maker.first == asked.name; };
  return std::ranges::find_if(makers, named)->second(spec, orders);
}

double unit_of(const model::Sites& sites, int spins) {
  double largest = 0;
  for (int state = 0; state < sites.states(); ++state) {
    largest = std::max(largest, sites.product(state, state));
  }
  return largest == 0 ? 1 : std::exp2(std::ceil(std::log2(spins * std::sqrt(largest))));
}

}  // namespace

double Observables::square(std::span<const std::complex<double>> by_state) const {
  double sum = 0;
  if (sites.by_majority) {
    const double states = sites.states();
    const auto mean =
        std::accumulate(by_state.begin(), by_state.end(), std::complex<double>()) / states;
    for (const std::complex<double>& part : by_state) sum += std::norm(part - mean);
    sum *= states / (states - 1);
  } else {
    sum = std::norm(std::inner_product(sites.values.begin(), sites.values.end(), by_state.begin(),
                                       std::complex<double>()));
  }
  sum /= unit * unit;
  // What is left of a wave that cancels would hide the first excitations as T goes to 0.
  constexpr double rounding = 1e-24;
  return sum < rounding ? 0 : sum;
}

levels::Observable Observables::tabulated(const Observable& observable,
                                          levels::LevelTable table) const {
  levels::Reading units = levels::Reading::of(unit);
  units.moments[levels::moment_index(1)] = unit * unit * observable.signed_unit;
  scale_means(table, units);
  return {observable.name, observable.form, std::move(table.levels), std::move(table.deviations)};
}

std::vector<std::string> built_in_observables() {
  std::vector<std::string> names{overlap_name};
  for (const auto& [name, maker] : makers) names.emplace_back(name);
  return names;
}

Observables observables_of(const model::Spec& spec) {
  Observables all{model::sites_of(spec)};
  if (!all.sites.has_magnetization()) {
    if (spec.observables.empty()) return all;
    throw std::invalid_argument("observables: species have no order without model.values");
  }
  all.unit = unit_of(all.sites, spec.spins());

  // A correlation length goes by the first order, wherever that is listed.
  std::vector<model::Asked> listed = spec.observables;
  all.overlap = std::erase_if(listed, [](const model::Asked& asked) {
                  return asked.name == overlap_name && asked.wave_vector.empty();
                }) > 0;
  if (std::ranges::count(listed, staggered_name, &model::Asked::name) == 0 &&
      is_antiferromagnet(spec)) {
    listed.push_back({staggered_name});
  }
  std::stable_partition(listed.begin(), listed.end(), [](const model::Asked& asked) {
    return asked.name != "correlation_length";
  });
  for (const model::Asked& asked : listed) {
    all.of_states.push_back(make_observable(spec, asked, all.of_states));
  }
  return all;
}

Wave plane_wave(const model::Spec& spec, const std::string& name, const std::vector<double>& k) {
  if (spec.interaction == model::Interaction::edge_list) {
    throw std::invalid_argument(fmt::format(
        "observables: {} needs the positions of the sites, which an edge list lacks", name));
  }
  if (std::ssize(k) != spec.dimension()) {
    throw std::invalid_argument(fmt::format(
        "observables: the wave_vector of {} needs {} numbers, one for each axis, not {}", name,
        spec.dimension(), k.size()));
  }
  Wave wave;
  for (const model::Position& position : model::cell_coordinates(spec)) {
    const double turns = std::inner_product(k.begin(), k.end(), position.begin(), 0.0);
    wave.push_back(std::polar(1.0, 2 * std::numbers::pi * (turns - std::round(turns))));
  }
  return wave;
}

}  // namespace qdos::methods
