// Goes through states site by site, with their energies.
#pragma once

#include <vector>

#include "model/model.hpp"
#include "model/sites.hpp"

namespace qdos::methods::enumerate {

class Odometer {
 public:
  explicit Odometer(const model::Model& model);

  [[nodiscard]] const model::Colours& colours() const { return colours_; }

  /// Of the states whose first sites have the digits of `prefix`, the lowest digit first. Calls
  /// on_site(site, state) whenever a site is set, and on_state(energy) when all are.
  void run(std::uint64_t prefix, int prefix_sites, const auto& on_site, const auto& on_state) {
    model::Energy energy = 0;
    for (int site = 0; site < prefix_sites; ++site, prefix /= states_) {
      energy += set(site, static_cast<int>(prefix % states_));
      on_site(site, colours_[site]);
    }
    descend(prefix_sites, energy, on_site, on_state);
  }

 private:
  struct Bond {
    int earlier = 0;
    std::vector<model::Energy> energies;  ///< By the earlier site's state, and then the other's.
  };
  struct Site {
    std::vector<model::Energy> own;
    std::vector<Bond> bonds{};
  };

  /// Returns the energy of the site, and of its bonds to the sites before it.
  model::Energy set(int site, int state) {
    colours_[site] = state;
    model::Energy energy = sites_[site].own[state];
    for (const Bond& bond : sites_[site].bonds) {
      energy += bond.energies[colours_[bond.earlier] * states_ + state];
    }
    return energy;
  }

  void descend(int site, model::Energy energy, const auto& on_site, const auto& on_state) {
    for (int state = 0; state < states_; ++state) {
      const model::Energy sum = energy + set(site, state);
      on_site(site, state);
      site + 1 < std::ssize(sites_) ? descend(site + 1, sum, on_site, on_state) : on_state(sum);
    }
  }

  int states_;
  std::vector<Site> sites_;
  model::Colours colours_;
};

}  // namespace qdos::methods::enumerate
