#include "qdos/methods/method.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

#include "methods/classic/classic.hpp"
#include "methods/enumerate/enumerate.hpp"
#include "methods/enumerate/species_count.hpp"
#include "methods/exact/exact.hpp"
#include "methods/how/how.hpp"
#include "methods/metropolis/metropolis.hpp"
#include "methods/restated.hpp"
#include "methods/transfer/transfer.hpp"
#include "model/convention.hpp"
#include "model/crystal.hpp"

namespace qdos::methods {
namespace {

/// Refuses a kind of site or a lattice that only some methods take.
void check_takes(const model::Spec& spec, const Settings& settings) {
  const bool classic = settings.name == Name::how && settings.variant == Variant::classic;
  const auto refuse = [&](const char* key, const char* what) {
    const char* name = classic                           ? "the classic variant"
                       : settings.name == Name::exact    ? "exact"
                       : settings.name == Name::transfer ? "transfer"
                                                         : "metropolis";
    throw std::invalid_argument(fmt::format(
        "model.{}: {} takes {} only; use method.name: how or enumerate", key, name, what));
  };
  if (!classic && (settings.name == Name::how || settings.name == Name::enumerate)) return;
  if (spec.kind != model::Kind::ising) refuse("kind", "Ising spins");
  if (!model::is_listed(spec)) return;
  if (settings.name == Name::transfer && spec.interaction == model::Interaction::long_range) {
    refuse("interaction", "short-range lattices and edge lists");
  }
  if (settings.name == Name::transfer) return;
  spec.cell ? refuse("lattice", "hypercubes") : refuse("shells", "first neighbours");
}

/// Its results are in Convention::qdos. `how` gets the model as stated, for the energies in its
/// messages.
std::unique_ptr<Method> make_plain(const model::Spec& stated, const Settings& settings,
                                   const thermo::Request& request) {
  check_takes(stated, settings);
  const model::Spec spec = model::in_own_convention(stated);
  if (settings.name == Name::enumerate && spec.kind != model::Kind::ising) {
    return make_species_count(spec);
  }
  if (settings.name == Name::enumerate) return make_enumeration(spec);
  if (settings.name == Name::metropolis) return make_metropolis(spec, settings, request);
  if (settings.name == Name::exact) return make_exact(spec);
  if (settings.name == Name::transfer) return make_transfer(spec, settings.magnetization);
  if (settings.name == Name::how) {
    if (settings.variant == Variant::classic) return make_classic(spec, settings);
    return std::make_unique<how::How>(stated, settings);
  }
  throw std::invalid_argument("method.name: unknown method");
}

}  // namespace

std::unique_ptr<Method> make_method(const model::Spec& spec, const Settings& settings,
                                    const thermo::Request& request) {
  const auto couples = [](const model::Bond& bond) { return bond.coupling != 0; };
  if (spec.interaction == model::Interaction::edge_list &&
      std::ranges::none_of(spec.bonds, couples) && spec.site_fields.empty() && spec.field == 0) {
    throw std::invalid_argument("model.couplings: every coupling is zero");
  }
  return restated(spec, make_plain(spec, settings, request));
}

}  // namespace qdos::methods
