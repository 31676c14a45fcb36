#include "methods/ground_state.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <boost/multiprecision/cpp_int.hpp>
#include <cmath>
#include <cstdlib>
#include <functional>
#include <map>
#include <numbers>
#include <string>
#include <vector>

#include "model/decimal.hpp"
#include "model/lattice.hpp"

namespace qdos::methods {
namespace {

using model::Bond;
using model::is_down;

bool is_broken(const Bond& bond, const model::PackedSpins& state) {
  return is_down(state, bond.i) != is_down(state, bond.j);
}

bool satisfies(const model::PackedSpins& state, const std::vector<Bond>& bonds, int sign = 1) {
  return std::ranges::all_of(bonds, [&](const Bond& bond) {
    return bond.coupling == 0 || is_broken(bond, state) == (bond.coupling * sign < 0);
  });
}

double decimal_energy(const std::vector<Bond>& bonds, const model::PackedSpins& state) {
  using boost::multiprecision::cpp_int;
  std::map<int, cpp_int, std::greater<>> by_exponent;
  for (const Bond& bond : bonds) {
    if (!is_broken(bond, state)) continue;
    const model::Decimal coupling = model::shortest_decimal(bond.coupling);
    by_exponent[coupling.exponent] += 2 * coupling.digits;
  }
  if (by_exponent.empty()) return 0;
  cpp_int sum = 0;
  int exponent = by_exponent.begin()->first;
  for (const auto& [next, digits] : by_exponent) {
    for (; exponent > next; --exponent) sum *= 10;
    sum += digits;
  }
  // Digit by digit, since cpp_int::str() trips a false warning in GCC 12.
  std::string text = fmt::format("e{}", exponent);
  for (cpp_int rest = abs(sum); rest != 0; rest /= 10) {
    text.insert(text.begin(), static_cast<char>('0' + static_cast<int>(rest % 10)));
  }
  return sum.sign() * std::strtod(text.c_str(), nullptr);
}

double lattice_energy(const model::Spec& spec, const model::PackedSpins& state) {
  const model::Lattice lattice(spec);
  if (spec.interaction == model::Interaction::short_range) {
    return decimal_energy(lattice.nearest_neighbours(), state);
  }
  long double energy = 0;
  for (int i = 1; i < spec.spins(); ++i) {
    if (is_down(state, i) == is_down(state, 0)) continue;
    for (int j = 0; j < spec.spins(); ++j) {
      if (is_down(state, j) != is_down(state, 0)) continue;
      const auto squared = lattice.distance_squared(lattice.displacement(i, j));
      energy += 2 * std::pow(static_cast<long double>(squared), -0.5L * spec.alpha);
    }
  }
  return static_cast<double>(energy);
}

}  // namespace

Forest span_forest(const model::Spec& spec, int sign) {
  std::vector<std::vector<const Bond*>> bonds_at(spec.spins());
  for (const Bond& bond : spec.bonds) {
    if (bond.coupling == 0) continue;
    for (const int site : {bond.i, bond.j}) bonds_at[site].push_back(&bond);
  }
  Forest forest;
  std::vector<int> spins(spec.spins());  // 0 until reached.
  for (int root = 0; root < spec.spins(); ++root) {
    if (spins[root] != 0) continue;
    ++forest.trees;
    spins[root] = 1;
    for (std::vector<int> open{root}; !open.empty();) {
      const int site = open.back();
      open.pop_back();
      for (const Bond* bond : bonds_at[site]) {
        const int other = bond->i + bond->j - site;
        if (spins[other] != 0) continue;
        spins[other] = bond->coupling * sign > 0 ? spins[site] : -spins[site];
        open.push_back(other);
      }
    }
  }
  forest.state = model::pack_spins(spec.spins(), [&](int site) { return spins[site] < 0; });
  forest.frustrated = !satisfies(forest.state, spec.bonds, sign);
  return forest;
}

std::optional<model::PackedSpins> unfrustrated_state(const model::Spec& spec) {
  if (spec.interaction != model::Interaction::edge_list) {
    return model::pack_spins(spec.spins(), [](int) { return false; });
  }
  const Forest forest = span_forest(spec);
  return forest.frustrated ? std::nullopt : std::optional(forest.state);
}

levels::Ground describe_state(const model::Spec& spec, const model::PackedSpins& state) {
  const bool listed = spec.interaction == model::Interaction::edge_list;
  levels::Ground ground;
  ground.energy = listed ? decimal_energy(spec.bonds, state) : lattice_energy(spec, state);
  ground.proven = listed ? satisfies(state, spec.bonds) : ground.energy == 0;
  if (ground.proven) {
    ground.ln_degeneracy = (listed ? span_forest(spec).trees : 1) * std::numbers::ln2;
  }
  for (int site = 0; site < spec.spins(); ++site) ground.state += is_down(state, site) ? '-' : '+';
  return ground;
}

}  // namespace qdos::methods
