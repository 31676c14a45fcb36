#include "qdos/levels/merge.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <sstream>
#include <stdexcept>
#include <tuple>
#include <utility>

#include "cli/arguments.hpp"
#include "cli/messages.hpp"
#include "cli/results.hpp"
#include "cli/source.hpp"
#include "io/levels_csv.hpp"
#include "io/store/folder_lock.hpp"

namespace qdos::cli {
namespace {

constexpr std::string_view merge_details =
    R"(Each DIR is a run folder or a dos.h5, and may itself be merged. The runs must share their
model, method, anchor and observables, and no seed may appear twice. They are left as they
are. If one of them is exact, only the model must be shared, and the result is that table.

Example:
  qdos run chain.yaml --set method.seed=1 --output runs/a
  qdos run chain.yaml --set method.seed=2 --output runs/b
  qdos merge runs/a runs/b --output runs/pooled
)";

struct Operand {
  std::string name;
  io::StoredRun run;

  [[nodiscard]] bool exact() const { return run.seeds.empty(); }
};

/// `shared` tells the keys in which no operand may differ from the first.
void require_same(const std::vector<Operand>& operands, bool (*shared)(const std::string& key)) {
  const Operand& first = operands.front();
  for (const Operand& other : operands) {
    for (const auto& [key, before, after] : io::differences(first.run.input, other.run.input)) {
      if (!shared(key)) continue;
      throw std::invalid_argument(
          fmt::format("{} is {} in {}, but {} in {}", key, before, first.name, after, other.name));
    }
  }
}

methods::Magnetization magnetization_in(const levels::LevelTable& table) {
  const levels::Level& level = table.levels.front();
  if (level.abs_m) return methods::Magnetization::full;
  return level.moments ? methods::Magnetization::moments : methods::Magnetization::none;
}

/// Of several, the first of those that tell the most of M.
io::StoredRun exact_table(const std::vector<Operand>& operands) {
  const Operand& best = *std::ranges::max_element(operands, {}, [](const Operand& operand) {
    const levels::LevelTable& table = operand.run.table;
    return std::tuple(operand.exact(), table.finished, magnetization_in(table),
                      table.observables.size(), table.joint.size());
  });
  if (!best.run.table.finished) {
    throw std::invalid_argument(best.name + " is exact but unfinished; finish it, or leave it out");
  }
  const std::string_view lack = lack_text(magnetization_in(best.run.table));
  note(fmt::format("{} is exact, so the result is its table{}{}", best.name,
                   lack.empty() ? "" : ", with ", lack));
  return best.run;
}

/// Of sampled runs, no two of which may share a seed.
io::StoredRun pooled_table(std::vector<Operand> operands) {
  require_same(operands, [](const std::string& key) {
    return key == "method.name" || key == "method.anchor" || key == "observables";
  });
  std::vector<levels::LevelTable> tables;
  std::map<std::uint64_t, std::string> owners;
  for (Operand& operand : operands) {
    for (const std::uint64_t seed : operand.run.seeds) {
      if (const auto [owner, is_new] = owners.emplace(seed, operand.name); !is_new) {
        throw std::invalid_argument(
            fmt::format("{} and {} both hold seed {}, so they are not independent; give each run "
                        "a method.seed of its own",
                        owner->second, operand.name, seed));
      }
    }
    tables.push_back(std::move(operand.run.table));
  }
  io::StoredRun contents{operands.front().run.input, levels::merge(tables)};
  for (const auto& owner : owners) contents.seeds.push_back(owner.first);
  return contents;
}

io::StoredRun merged_table(const std::vector<std::string>& names) {
  std::vector<Operand> operands;
  operands.reserve(names.size());
  for (const std::string& name : names) operands.push_back({name, load_source(name)});
  require_same(operands, [](const std::string& key) { return key.starts_with("model."); });
  if (std::ranges::any_of(operands, &Operand::exact)) return exact_table(operands);
  return pooled_table(std::move(operands));
}

std::string levels_text(const levels::LevelTable& table) {
  std::ostringstream text;
  io::write_levels_csv(text, table);
  return std::move(text).str();
}

/// Whether this very merge has written there before. It may have been cut short.
bool holds_already(const io::RunFolder& folder, const io::StoredRun& contents) {
  if (!std::filesystem::exists(folder.dos())) return false;
  const io::StoredRun stored = io::read_stored_run(folder.dos());
  return stored.seeds == contents.seeds && io::differences(stored.input, contents.input).empty() &&
         levels_text(stored.table) == levels_text(contents.table);
}

Exit merge(const Arguments& arguments) {
  const auto output = arguments.text("output");
  if (!output) throw std::invalid_argument("merge needs --output DIR");
  if (arguments.operands().size() < 2) throw std::invalid_argument("merge needs two runs or more");
  const io::StoredRun contents = merged_table(arguments.operands());

  const io::RunFolder folder{*output};
  const io::FolderLock lock(folder);
  if (!holds_already(folder, contents)) refuse_to_overwrite(folder);
  if (has_checkpoint(folder) || std::filesystem::exists(folder.status())) {
    throw std::invalid_argument(*output + " holds a run; choose another folder with --output");
  }
  refuse_folder_of_sizes(folder);
  if (!contents.seeds.empty()) note("pooled " + count_text(contents.seeds.size(), "seed"));
  write_resolved_input(folder, contents.input);
  write_results(folder, contents);
  return Exit::done;
}

}  // namespace

Command merge_command() {
  return {"merge",
          "DIR...",
          "Pool runs of one model made with different seeds",
          {{"output", "DIR", "the folder for the pooled table (needed)"}},
          merge_details,
          merge};
}

}  // namespace qdos::cli
