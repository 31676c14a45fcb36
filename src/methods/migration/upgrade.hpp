// From a checkpoint of an earlier format to the present one. The structs of those formats live in
// this folder alone, and never change.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "methods/settings.hpp"
#include "model/spec.hpp"
#include "task/archive.hpp"

namespace qdos::methods::migration {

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
  /// Those of the run's table, if it is finished.
  std::vector<std::int64_t> finished_bins{};
};

/// `settings` are those that the checkpoint was made with. Throws std::runtime_error if the bytes
/// are not what their method wrote in that format.
Saved upgrade(int format, const model::Spec& spec, const Settings& settings, Saved saved);

/// Each in a file of its own. These lead from format 1 to format 2...
Saved upgrade_enumerate(const model::Spec& spec, Saved saved);
Saved upgrade_metropolis(Saved saved);
Saved upgrade_how_to_format2(const model::Spec& spec, const Settings& settings, Saved saved);
/// ...and these from there to format 3. Those for `how` serve both variants.
Saved upgrade_count_to_format3(const model::Spec& spec, const Settings& settings, Saved saved);
Saved upgrade_how_to_format3(const model::Spec& spec, const Settings& settings, Saved saved);

}  // namespace qdos::methods::migration
