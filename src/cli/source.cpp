#include "cli/source.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <stdexcept>
#include <string>
#include <utility>

#include "cli/messages.hpp"
#include "io/input/sections.hpp"
#include "io/text/text.hpp"

namespace qdos::cli {
namespace {

namespace fs = std::filesystem;

constexpr char size_prefix = 'N';

[[noreturn]] void refuse_empty(const io::RunFolder& folder) {
  const std::string name = folder.path.string();
  if (const auto sizes = size_folders(folder.path); !sizes.empty()) {
    throw std::invalid_argument(
        fmt::format("{} holds a list of sizes; name one of them, such as {}", name,
                    sizes.back().path.string()));
  }
  if (fs::exists(folder.status())) {
    throw std::runtime_error(name + " has no table yet: its run has written no checkpoint");
  }
  throw std::invalid_argument(name + " is not a run folder: it has no dos.h5 and no checkpoint");
}

io::DosFile load_folder(const io::RunFolder& folder) {
  std::optional<io::DosFile> superseded;
  if (fs::exists(folder.dos())) {
    const auto latest = io::peek_at_checkpoint(folder);
    try {
      io::DosFile stored = io::read_dos_file(folder.dos());
      // While a finished run is being extended, its checkpoint knows better.
      if (!latest) return stored;
      if (io::differences(stored.input, *latest).empty()) {
        // So it does once a run that finished in format 1 has gone back to work.
        if (stored.format > 1 || io::peek_at_checkpoint_format(folder) == 1) return stored;
        superseded = std::move(stored);
      }
    } catch (const std::invalid_argument& error) {
      if (!latest) throw;
      warn(fmt::format("{}; using the checkpoint", error.what()));
    }
  }
  auto found = io::find_checkpoint(folder);
  if (!found) refuse_empty(folder);
  if (found->warning) warn(*found->warning);
  if (found->checkpoint.upgrade_note) note(*found->checkpoint.upgrade_note);
  io::RunState& state = found->checkpoint.state;
  const auto method = method_for(state.input);
  load_ledger(*method, state, folder);
  std::optional<methods::Result> result = method->result();
  if (!result && superseded) return *std::move(superseded);
  if (!result) {
    throw std::runtime_error(fmt::format("{} is unfinished and has no table yet ({})",
                                         folder.path.string(), method->progress().stage));
  }
  return dos_contents(state.input, *std::move(result));
}

}  // namespace

bool is_run_source(const fs::path& path) {
  if (fs::is_directory(path) || path.extension() == ".h5") return true;
  if (!fs::is_regular_file(path)) return false;  // A look into a pipe would eat its first bytes.
  std::string start(4, '\0');
  std::ifstream(path, std::ios::binary).read(start.data(), 4);
  return start == "\x89HDF";
}

io::DosFile load_source(const fs::path& path) {
  if (!fs::exists(path)) throw std::invalid_argument(path.string() + ": no such file or folder");
  io::DosFile contents = fs::is_directory(path) ? load_folder({path}) : io::read_dos_file(path);
  if (!contents.table.finished) {
    warn(path.string() +
         " is unfinished: this table has not met its target error, or lacks the evidence of "
         "equilibrium");
  }
  if (!contents.table.system.rounding && contents.table.system.bins_per_flip &&
      contents.input.model.interaction == model::Interaction::edge_list) {
    warn(path.string() +
         " comes from format 1, which rounded an edge list's couplings and left its lowest levels "
         "unresolved: results at low T may be wrong beyond their errors. Run it again in a new "
         "folder to mend that");
  }
  return contents;
}

io::RunFolder size_folder(const fs::path& parent, int spins) {
  return {parent / fmt::format("{}{}", size_prefix, spins)};
}

std::vector<io::RunFolder> size_folders(const fs::path& parent) {
  std::vector<io::RunFolder> folders;
  for (const fs::directory_entry& entry : fs::directory_iterator(parent)) {
    const std::string name = entry.path().filename().string();
    if (entry.is_directory() && name.starts_with(size_prefix) && io::all_digits(name.substr(1))) {
      folders.push_back({entry.path()});
    }
  }
  std::ranges::sort(folders, {}, [](const io::RunFolder& folder) {
    return std::pair(folder.path.native().size(), folder.path);
  });
  return folders;
}

std::unique_ptr<methods::Method> method_for(const io::RunInput& input) {
  return methods::make_method(input.model, input.method,
                              input.thermodynamics.value_or(thermo::Request{}));
}

void load_ledger(methods::Method& method, io::RunState& state, const io::RunFolder& folder) {
  try {
    method.load(std::exchange(state.ledger, {}));
  } catch (const std::exception& error) {
    throw std::runtime_error(fmt::format("the checkpoint in {} does not fit its method: {}",
                                         folder.path.string(), error.what()));
  }
}

std::optional<std::string> failure_of(const methods::Method& method) {
  const std::optional<methods::Result> result = method.result();
  return result ? result->failure : std::nullopt;
}

io::DosFile dos_contents(const io::RunInput& input, methods::Result result) {
  io::DosFile contents{input, std::move(result.table), std::move(result.windows)};
  contents.evidence = std::move(result.evidence);
  if (io::samples(input.method.name)) contents.seeds = {input.method.seed};
  return contents;
}

}  // namespace qdos::cli
