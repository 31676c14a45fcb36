#include "methods/method.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "methods/classic/classic.hpp"
#include "methods/enumerate/enumerate.hpp"
#include "methods/enumerate/one_by_one.hpp"
#include "methods/exact/exact.hpp"
#include "methods/how/how.hpp"
#include "methods/metropolis/metropolis.hpp"
#include "methods/observables/observable.hpp"
#include "methods/restated.hpp"
#include "methods/transfer/transfer.hpp"
#include "model/convention.hpp"
#include "model/crystal.hpp"
#include "model/disorder.hpp"

namespace qdos::methods {
namespace {

bool is_classic(const Settings& settings) {
  return settings.name == Name::how && settings.variant == Variant::classic;
}

[[noreturn]] void refuse(const Settings& settings, std::string_view key, std::string_view what) {
  const char* name = is_classic(settings)              ? "the classic variant"
                     : settings.name == Name::exact    ? "exact"
                     : settings.name == Name::transfer ? "transfer"
                                                       : "metropolis";
  throw std::invalid_argument(
      fmt::format("{}: {} {}; use method.name: how or enumerate", key, name, what));
}

/// For the methods that take only some kinds of site and lattice.
void check_takes(const model::Spec& spec, const Settings& settings) {
  if (spec.kind != model::Kind::ising) refuse(settings, "model.kind", "takes Ising spins only");
  if (!model::is_listed(spec)) return;
  if (settings.name != Name::transfer) {
    if (spec.disorder) refuse(settings, "model.disorder", "takes no disorder");
    spec.cell ? refuse(settings, "model.lattice", "takes hypercubes only")
              : refuse(settings, "model.shells", "takes first neighbours only");
  }
  if (spec.interaction == model::Interaction::long_range) {
    refuse(settings, "model.interaction", "takes short-range lattices and edge lists only");
  }
}

/// Of those that measure M alone. The results are in Convention::qdos.
std::unique_ptr<Method> make_plain(const model::Spec& stated, const Settings& settings,
                                   const thermo::Request& request) {
  if (settings.name != Name::enumerate) check_takes(stated, settings);
  const model::Spec spec = model::in_own_convention(stated);
  if (settings.name == Name::enumerate) return make_enumeration(spec);
  if (settings.name == Name::metropolis) return make_metropolis(spec, settings, request);
  if (settings.name == Name::exact) return make_exact(spec);
  if (settings.name == Name::transfer) return make_transfer(spec, settings.magnetization);
  return make_classic(spec, settings);
}

}  // namespace

std::unique_ptr<Method> make_method(const model::Spec& spec, const Settings& settings,
                                    const thermo::Request& request) {
  if (spec.disorder && spec.interaction == model::Interaction::edge_list) {
    return make_method(model::drawn(spec), settings, request);
  }
  const auto couples = [](const model::Bond& bond) { return bond.coupling != 0; };
  if (spec.interaction == model::Interaction::edge_list &&
      std::ranges::none_of(spec.bonds, couples) && spec.site_fields.empty() && spec.field == 0) {
    throw std::invalid_argument("model.couplings: every coupling is zero");
  }
  Observables observables = observables_of(spec);
  if (settings.name == Name::how && !is_classic(settings)) {
    // It gets the model as stated, for the energies in its messages.
    return restated(
        spec, std::make_unique<how::How>(spec, settings, how::Means{}, std::move(observables)));
  }
  if (settings.name == Name::enumerate && counts_one_by_one(spec, settings, observables)) {
    return restated(spec, make_one_by_one(model::in_own_convention(spec), std::move(observables),
                                          settings.magnetization == Magnetization::full));
  }
  const bool whole_spectrum = settings.name != Name::how && settings.name != Name::metropolis;
  const Staggered staggered = observables.empty() ? Staggered::as_it_is
                              : whole_spectrum && in_mirror(spec, observables)
                                  ? Staggered::in_mirror
                                  : Staggered::left_out;
  std::unique_ptr<Method> method = make_plain(spec, settings, request);
  if (!spec.observables.empty() &&
      (staggered == Staggered::left_out || method->plan().magnetization != Magnetization::full)) {
    refuse(settings, "observables", "does not measure those of this model");
  }
  return restated(spec, std::move(method), staggered);
}

}  // namespace qdos::methods
