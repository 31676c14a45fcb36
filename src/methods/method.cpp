#include "qdos/methods/method.hpp"

#include <algorithm>
#include <stdexcept>

#include "methods/classic/classic.hpp"
#include "methods/enumerate/enumerate.hpp"
#include "methods/exact/exact.hpp"
#include "methods/how/how.hpp"
#include "methods/limits.hpp"
#include "methods/metropolis/metropolis.hpp"

namespace qdos::methods {

std::unique_ptr<Method> make_method(const model::Spec& spec, const Settings& settings,
                                    const thermo::Request& request) {
  const auto couples = [](const model::Bond& bond) { return bond.coupling != 0; };
  if (spec.interaction == model::Interaction::edge_list &&
      std::ranges::none_of(spec.bonds, couples)) {
    throw std::invalid_argument("model.couplings: every coupling is zero");
  }
  if (settings.name == Name::enumerate) return make_enumeration(spec);
  if (settings.name == Name::metropolis) return make_metropolis(spec, settings, request);
  if (settings.name == Name::exact) {
    check_symmetric(spec, "the method exact", "; use enumerate or how");
    if (spec.kac || spec.strength != 1) {
      throw std::invalid_argument(
          "model.strength: the method exact takes a strength of 1 only; use enumerate or how");
    }
    return make_exact(spec);
  }
  if (settings.name == Name::how) {
    if (settings.variant == Variant::classic) return make_classic(spec, settings);
    return std::make_unique<how::How>(spec, settings);
  }
  throw std::invalid_argument("method.name: unknown method");
}

}  // namespace qdos::methods
