#include "cli/tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <stdexcept>
#include <utility>

#include "cli/messages.hpp"
#include "cli/source.hpp"
#include "cli/study/stored.hpp"
#include "methods/other_fields.hpp"
#include "qdos/io/foreign_table.hpp"
#include "qdos/io/values.hpp"

namespace qdos::cli {
namespace {

constexpr std::array text_table_flags{
    Flag{"values", "KIND", "text table: it holds ln, log10, count or minus-ln"},
    Flag{"columns", "E,DOS[,M[,M2,M4]]", "text table: its columns, by name or number"},
    Flag{"ground-states", "G", "text table: scale its lowest level to G states"},
    Flag{"spins", "N", "text table: scale its sum to 2^N"},
    Flag{"unvisited", "VALUE", "text table: what marks a level never visited, or none"},
    Flag{"block", "K", "text table: which of several in the file, from 1, or last"},
    Flag{"energies", "LIST", "text table: the energies of a bare list of values"},
    Flag{"joint", "KIND", "text table of E, M and g: its M is signed, half, absolute or up"},
};

Source text_table(const std::string& path, const Arguments& arguments, bool any_scale) {
  const auto spins = [](const std::string& text) {
    return static_cast<int>(io::parse_integer(text, 1, 1'000'000'000));
  };
  io::ForeignTable read = io::read_foreign_table(
      path,
      {arguments.value("values", io::parse_values), arguments.text("columns"),
       arguments.value("ground-states", io::parse_ground_states), arguments.value("spins", spins),
       arguments.text("unvisited"), any_scale, arguments.value("block", io::parse_block),
       arguments.value("energies", io::parse_list), arguments.value("joint", io::parse_joint)});
  const std::string place = arguments.operands().size() > 1 ? path + ": " : "";
  for (const std::string& line : read.notes) note(place + line);
  for (const std::string& line : read.warnings) warn(path + ": " + line);
  if (arguments.has("field")) require_joint(read.table, path);
  read.table.system.source = path;
  return {std::move(read.table), std::move(read.digits)};
}

/// A folder's own run, and then those of its list of sizes.
std::vector<io::RunFolder> runs_at(const std::string& path) {
  const io::RunFolder own{path};
  std::vector<io::RunFolder> runs;
  if (std::filesystem::is_directory(path)) runs = size_folders(path);
  if (runs.empty()) return {own};
  if (std::filesystem::exists(own.dos()) || std::filesystem::exists(own.checkpoint()) ||
      std::filesystem::exists(own.previous_checkpoint())) {
    note(path + " holds a run of its own beside a list of sizes; that run comes first");
    runs.insert(runs.begin(), own);
  }
  return runs;
}

void visit_run(io::StoredRun contents, const Arguments& arguments, const Visit& visit) {
  const auto fields = arguments.value("field", io::parse_list);
  if (!fields) return visit({std::move(contents.table), {}, contents.input.thermodynamics});
  require_joint(contents.table, contents.table.system.source);
  for (const double field : *fields) {
    visit({methods::in_field(contents.table, contents.input.model, field),
           {},
           contents.input.thermodynamics});
  }
}

void visit_study(const std::string& path, const Arguments& arguments, const Visit& visit) {
  const StoredStudy study(path);
  std::size_t tables = 0;
  for (const StoredStudy::Run& run : study.runs()) {
    std::optional<io::StoredRun> contents = study.load(run);
    if (!contents) continue;
    ++tables;
    visit_run(*std::move(contents), arguments, visit);
  }
  const std::string failures = study.failures_text();
  if (tables == 0)
    throw NoTableYet(path + " has no table yet" + (failures.empty() ? "" : "; " + failures));
  if (study.ended() < study.runs().size()) {
    warn(fmt::format("{} is unfinished: {} of {} have ended, and the quickest end first", path,
                     study.ended(), count_text(study.runs().size(), "run")));
  }
  if (failures.empty()) return;
  const std::size_t lacking = study.ended() - tables;
  warn(fmt::format("{}: {}. {}", path, failures,
                   lacking == 0 ? "Their unfinished tables count"
                                : fmt::format("Left out for lack of any table: {}", lacking)));
}

}  // namespace

std::vector<Flag> with_text_table_flags(std::vector<Flag> flags) {
  flags.insert(flags.end(), text_table_flags.begin(), text_table_flags.end());
  return flags;
}

void for_each_source(const Arguments& arguments, bool any_scale, const Visit& visit) {
  const bool only_runs = std::ranges::all_of(arguments.operands(), is_run_source);
  for (const Flag& flag : text_table_flags) {
    if (!only_runs || !arguments.has(flag.name)) continue;
    throw std::invalid_argument(
        fmt::format("--{} is for text tables, not for a run's own results", flag.name));
  }
  for (const std::string& path : arguments.operands()) {
    if (StoredStudy::folder_of(path)) {
      visit_study(path, arguments, visit);
    } else if (!std::filesystem::exists(path)) {
      throw std::invalid_argument(path + ": no such file or folder");
    } else if (!is_run_source(path)) {
      visit(text_table(path, arguments, any_scale));
    } else {
      for (const io::RunFolder& run : runs_at(path)) {
        io::StoredRun contents = load_source(run.path);
        contents.table.system.source = run.path.string();
        visit_run(std::move(contents), arguments, visit);
      }
    }
  }
}

Sources load_sources(const Arguments& arguments) {
  Sources sources;
  for_each_source(arguments, false, [&](Source source) {
    sources.tables.push_back(std::move(source.table));
    if (!sources.request) sources.request = source.request;
  });
  return sources;
}

}  // namespace qdos::cli
