#include "model/sites.hpp"

namespace qdos::model {

namespace {

Sites potts(int states) {
  const std::vector<double> zeros(states);
  Matrix unequal(states, std::vector<double>(states, 1));
  for (int state = 0; state < states; ++state) unequal[state][state] = 0;
  return {.pair = {unequal},
          .own = zeros,
          .in_field = unequal[0],
          .by_majority = true,
          .hamiltonian =
              "H = sum over pairs i < j of J_ij (1 - delta(s_i, s_j)) + sum over sites of h_i (1 - "
              "delta(s_i, 0))"};
}

Sites blume_capel(double crystal_field) {
  return {.pair = {{{0, 1, 2}, {1, 1, 1}, {2, 1, 0}}},
          .own = {crystal_field, 0, crystal_field},
          .in_field = {0, 1, 2},
          .values = {1, 0, -1},
          .symbols = "+0-",
          .hamiltonian =
              "H = sum over pairs i < j of J_ij (1 - s_i s_j) + sum over sites of h_i (1 - s_i) + "
              "crystal_field s_i^2"};
}

Sites species(const Spec& spec) {
  const std::vector<double> zeros(spec.states);
  return {.pair = spec.pair_energy,
          .own = spec.site_energy.empty() ? zeros : spec.site_energy,
          .in_field = zeros,
          .values = spec.values,
          .hamiltonian =
              "H = sum over pairs i < j of J_ij pair_energy(s_i, s_j) + sum over sites of "
              "site_energy(s_i)"};
}

}  // namespace

Sites sites_of(const Spec& spec) {
  if (spec.kind == Kind::potts) return potts(spec.states);
  return spec.kind == Kind::blume_capel ? blume_capel(spec.crystal_field) : species(spec);
}

}  // namespace qdos::model
