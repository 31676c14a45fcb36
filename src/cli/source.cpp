#include "cli/source.hpp"

#include <fmt/format.h>

#include <fstream>
#include <stdexcept>
#include <string>
#include <utility>

#include "cli/messages.hpp"
#include "cli/study/stored.hpp"
#include "io/input/sections.hpp"

namespace qdos::cli {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void refuse_empty(const io::RunFolder& folder) {
  const std::string name = folder.path.string();
  if (const auto sizes = size_folders(folder.path); !sizes.empty()) {
    throw std::invalid_argument(
        fmt::format("{} holds a list of sizes; name one of them, such as {}", name,
                    sizes.back().path.string()));
  }
  if (fs::exists(folder.status())) {
    throw NoTableYet(name + " has no table yet: its run has written no checkpoint");
  }
  throw std::invalid_argument(name + " is not a run folder: it has no dos.h5 and no checkpoint");
}

io::StoredRun load_folder(const io::RunFolder& folder) {
  std::optional<io::StoredRun> superseded;
  if (fs::exists(folder.dos())) {
    const auto latest = io::peek_at_checkpoint(folder);
    try {
      io::StoredRun stored = io::read_stored_run(folder.dos());
      // While a finished run is being extended, its checkpoint knows better.
      if (!latest) return stored;
      if (io::differences(stored.input, *latest).empty()) {
        // So it does once a run that finished in an older format has gone back to work.
        if (stored.format >= io::peek_at_checkpoint_format(folder)) return stored;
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
    throw NoTableYet(fmt::format("{} is unfinished and has no table yet ({})", folder.path.string(),
                                 method->progress().stage));
  }
  return dos_contents(state.input, *std::move(result));
}

/// It stands for the run beside it, without the sizes that the folder may hold too.
bool is_resolved_input(const fs::path& path) {
  return path == io::RunFolder{path.parent_path()}.resolved_input();
}

io::StoredRun load_of_study(const fs::path& path) {
  const StoredStudy study(path);
  const StoredStudy::Run& run = study.only_run();
  if (std::optional<io::StoredRun> contents = study.load(run)) return *std::move(contents);
  throw NoTableYet(path.string() + (run.ending == nullptr
                                        ? " has not ended, so it has no table yet"
                                        : " has no table: " + run.ending->failure));
}

io::StoredRun load_named(const fs::path& path) {
  if (StoredStudy::folder_of(path)) return load_of_study(path);
  if (!fs::exists(path)) throw std::invalid_argument(path.string() + ": no such file or folder");
  if (is_resolved_input(path))
    return load_folder({path.has_parent_path() ? path.parent_path() : "."});
  if (!fs::is_directory(path)) return io::read_stored_run(path);
  io::StoredRun contents = load_folder({path});
  std::string sizes;
  for (const io::RunFolder& size : size_folders(path)) sizes += ", " + size.path.string();
  if (!sizes.empty()) note("this folder holds separate runs: " + path.string() + sizes);
  return contents;
}

}  // namespace

bool is_run_source(const fs::path& path) {
  if (fs::is_directory(path) || path.extension() == ".h5" || is_resolved_input(path)) return true;
  if (StoredStudy::folder_of(path)) return true;
  if (!fs::is_regular_file(path)) return false;  // A look into a pipe would eat its first bytes.
  std::string start(4, '\0');
  std::ifstream(path, std::ios::binary).read(start.data(), 4);
  return start == "\x89HDF";
}

io::StoredRun load_source(const fs::path& path) {
  io::StoredRun contents = load_named(path);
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

void require_joint(const levels::LevelTable& table, const std::string& name) {
  if (!table.joint.empty()) return;
  throw std::invalid_argument(
      name +
      " has no table of Omega(E, M); enumerate and transfer count one under "
      "method.magnetization: full");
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

io::StoredRun dos_contents(const io::RunInput& input, methods::Result result) {
  io::StoredRun contents{input, std::move(result.table), std::move(result.windows)};
  contents.evidence = std::move(result.evidence);
  if (io::samples(input.method.name)) contents.seeds = {input.method.seed};
  return contents;
}

}  // namespace qdos::cli
