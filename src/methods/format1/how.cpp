#include "methods/format1/upgrade.hpp"

namespace qdos::methods::format1 {

Saved upgrade_how(const model::Spec& /*spec*/, const Settings& /*settings*/, Saved saved) {
  return saved;
}

}  // namespace qdos::methods::format1
