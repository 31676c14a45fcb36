#include "methods/format1/upgrade.hpp"

#include <utility>

namespace qdos::methods::format1 {

Saved upgrade(const model::Spec& spec, const Settings& settings, Saved saved) {
  if (settings.name == Name::enumerate) return upgrade_enumerate(spec, std::move(saved));
  if (settings.name == Name::how) return upgrade_how(spec, settings, std::move(saved));
  if (settings.name == Name::metropolis) return upgrade_metropolis(std::move(saved));
  // exact still writes the bytes of format 1.
  return saved;
}

}  // namespace qdos::methods::format1
