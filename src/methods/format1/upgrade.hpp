// From a checkpoint of format 1 to the present one. The structs of format 1 live in this folder
// alone, and never change.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "qdos/methods/settings.hpp"
#include "qdos/model/spec.hpp"
#include "qdos/task/archive.hpp"

namespace qdos::methods::format1 {

struct SavedTask {
  task::Bytes state;
  double cost = 0;
  double fraction = 0;  ///< 1 exactly when the task is finished.
};

/// A method's share of a checkpoint.
struct Saved {
  task::Bytes ledger;
  std::vector<SavedTask> round{};  ///< The round under way. If empty, the next one is dealt anew.
  std::optional<std::string> note{};  ///< What the user should know of an upgrade.
};

/// `settings` are those that the checkpoint was made with. Throws std::runtime_error if the bytes
/// are not what their method wrote in format 1.
Saved upgrade(const model::Spec& spec, const Settings& settings, Saved saved);

/// Each in a file of its own. The second serves both variants.
Saved upgrade_enumerate(const model::Spec& spec, Saved saved);
Saved upgrade_how(const model::Spec& spec, const Settings& settings, Saved saved);
Saved upgrade_metropolis(Saved saved);

}  // namespace qdos::methods::format1
