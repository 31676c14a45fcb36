#include "cli/run/resume.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <stdexcept>

#include "cli/folders.hpp"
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

/// None if the folder has neither a checkpoint nor a table. Throws if what it has is damaged.
std::optional<io::RunInput> stored_input(const io::RunFolder& folder) {
  if (auto input = io::peek_at_checkpoint(folder)) return input;
  if (auto found = io::find_checkpoint(folder)) return std::move(found->checkpoint.state.input);
  if (std::filesystem::exists(folder.dos())) return io::read_stored_run(folder.dos()).input;
  return std::nullopt;
}

/// Sizes may differ in their bins and methods, which change no model.
void check_same_model(const io::RunFolder& size, const io::RunInput& wanted) {
  const std::optional<io::RunInput> stored = stored_input(size);
  if (!stored) return;
  for (const auto& [key, before, after] : io::differences(*stored, wanted)) {
    if (!key.starts_with("model.") || key == "model.size" || key == "model.bins_per_flip") continue;
    throw std::invalid_argument(
        fmt::format("{} is {} in the input, but {} in {}; the sizes in a folder are those of one "
                    "model, so choose another with --output",
                    key, after, before, size.path.string()));
  }
}

}  // namespace

void check_list_of_sizes(const io::RunFolder& parent, const std::vector<io::RunInput>& runs) {
  bool resumes = false;
  for (const io::RunInput& run : runs) {
    const io::RunFolder folder = size_folder(parent.path, run.model.spins());
    if (has_checkpoint(folder)) {
      check_resumable(stored_input(folder).value(), run, folder);
      resumes = true;
    } else {
      refuse_to_overwrite(folder);
    }
  }
  if (resumes) return;  // Work that has begun goes on, whatever lies beside it.
  if (has_begun(parent)) {
    throw std::invalid_argument(
        parent.path.string() +
        " holds a single run; choose another folder for a list of sizes with --output");
  }
  for (const io::RunFolder& size : size_folders(parent.path)) check_same_model(size, runs.front());
}

std::optional<methods::Settings> method_to_resume(const io::RunFolder& folder, io::RunInput wanted,
                                                  const methods::Settings& given) {
  if (!has_checkpoint(folder)) return std::nullopt;
  const io::RunInput saved = stored_input(folder).value();
  wanted.method = given;
  wanted.method.name = saved.method.name;
  if (given.magnetization == methods::Magnetization::automatic) {
    wanted.method.magnetization = saved.method.magnetization;
  }
  check_resumable(saved, wanted, folder);
  return wanted.method;
}

std::optional<io::FoundCheckpoint> take_over(const io::RunFolder& folder,
                                             const io::RunInput& wanted) {
  std::optional<io::FoundCheckpoint> found = io::find_checkpoint(folder);
  if (!found) {
    refuse_to_overwrite(folder);
    refuse_folder_of_sizes(folder);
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
