#include "cli/run/resume.hpp"

#include <fmt/format.h>

#include <stdexcept>

#include "cli/messages.hpp"
#include "cli/results.hpp"

namespace qdos::cli {
namespace {

bool may_change(const std::string& key, methods::Name method) {
  if (key == "method.target_error" || key == "method.anchor" || key == "method.patience")
    return true;
  // Metropolis samples the very distributions that the other thermodynamics keys describe.
  if (method != methods::Name::metropolis) return key.starts_with("thermodynamics.");
  return key == "thermodynamics.temperatures" || key == "thermodynamics.branches" ||
         key == "thermodynamics.errors";
}

}  // namespace

void check_resumable(const io::RunInput& saved, const io::RunInput& wanted,
                     const io::RunFolder& folder) {
  for (const io::Difference& difference : io::differences(saved, wanted)) {
    if (may_change(difference.key, saved.method.name)) continue;
    throw std::invalid_argument(fmt::format(
        "{} is {} in the input, but {} in the checkpoint in {}; change it back to go on with that "
        "run, or choose another folder with --output",
        difference.key, difference.after, difference.before, folder.path.string()));
  }
}

std::optional<io::FoundCheckpoint> take_over(const io::RunFolder& folder,
                                             const io::RunInput& wanted) {
  std::optional<io::FoundCheckpoint> found = io::find_checkpoint(folder);
  if (!found) {
    refuse_to_overwrite(folder);
    return std::nullopt;
  }
  check_resumable(found->checkpoint.state.input, wanted, folder);
  if (found->warning) {
    warn(*found->warning);
    io::set_checkpoint_aside(folder);
  }
  return found;
}

}  // namespace qdos::cli
