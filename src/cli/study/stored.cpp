#include "cli/study/stored.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "cli/messages.hpp"
#include "io/input/sections.hpp"

namespace qdos::cli {

io::RunInput StoredStudy::Run::input() const {
  io::RunInput input = io::sample_input(own->input, sample);
  if (ending == nullptr) return input;
  input.method.name = ending->method;
  input.method.target_error = ending->target_error;
  input.method.patience = ending->patience;
  return input;
}

std::vector<levels::Label> StoredStudy::Run::labels() const {
  std::vector<levels::Label> all = own->input.scanned;
  if (own->input.model.disorder)
    all.push_back({std::string(levels::sample_label), std::to_string(sample)});
  return all;
}

std::optional<io::RunFolder> StoredStudy::folder_of(const std::filesystem::path& path) {
  io::RunFolder folder{path};
  while (!std::filesystem::exists(folder.path) && folder.path.has_relative_path()) {
    folder.path = folder.path.parent_path();
  }
  return std::filesystem::exists(folder.study()) ? std::optional(folder) : std::nullopt;
}

StoredStudy::StoredStudy(const std::filesystem::path& path)
    : path_(path),
      folder_(folder_of(path).value()),
      cases_(io::read_cases(folder_)),
      shelf_(io::table_files({folder_.path / "."})) {
  for (const std::string& fault : shelf_.faults()) warn(fault);
  const std::string start =
      (path.lexically_proximate(folder_.path / ".") / "").lexically_normal().string();
  for (const io::Case& own : cases_) {
    for (int sample = own.first_sample(); sample < own.end_sample(); ++sample) {
      const std::string name = own.run_name(sample);
      if (start == "." || (name + '/').starts_with(start))
        runs_.push_back({&own, sample, shelf_.find(name)});
    }
  }
  if (!runs_.empty()) return;
  throw std::invalid_argument(
      fmt::format("{}: the study has no such run; `qdos runs {}` lists them", path.string(),
                  folder_.path.string()));
}

const StoredStudy::Run& StoredStudy::only_run() const {
  if (runs_.size() == 1) return runs_.front();
  throw std::invalid_argument(fmt::format("{} holds {} runs; name one of them, such as {}",
                                          path_.string(), runs_.size(), path_of(runs_.front())));
}

std::optional<io::StoredRun> StoredStudy::load(const Run& run) const {
  if (run.ending == nullptr) return std::nullopt;
  const std::optional<task::Bytes> bytes = shelf_.read(run.name());
  if (!bytes) {
    throw std::invalid_argument(fmt::format(
        "the table of {} fails its checksum; `qdos run` with the study's input makes it again",
        path_of(run)));
  }
  auto [table, windows, evidence] = task::unpack<io::Outcome>(*bytes);
  if (table.levels.empty()) return std::nullopt;
  table.system.source = path_of(run);
  table.system.labels = run.labels();
  if (const auto& disorder = run.own->input.model.disorder) {
    table.system.draws = {disorder->seed, static_cast<std::uint64_t>(run.sample)};
  }
  io::StoredRun contents{.input = run.input(),
                         .table = std::move(table),
                         .windows = std::move(windows),
                         .evidence = std::move(evidence)};
  if (io::samples(contents.input.method.name)) contents.seeds = {contents.input.method.seed};
  return contents;
}

std::string StoredStudy::failures_text() const {
  constexpr std::size_t most_named = 20;
  std::vector<std::string> names;
  for (const Run& run : runs_) {
    if (run.ending != nullptr && !run.ending->failure.empty()) names.push_back(run.name());
  }
  if (names.empty()) return "";
  const std::size_t count = names.size();
  if (count > most_named) {
    names.resize(most_named);
    names.push_back(fmt::format("and others that `qdos runs {}` lists", path_.string()));
  }
  return fmt::format("{} of {} gave up: {}", count, count_text(runs_.size(), "run"),
                     fmt::join(names, ", "));
}

std::size_t StoredStudy::ended() const {
  return std::ranges::count_if(runs_, [](const Run& run) { return run.ending != nullptr; });
}

}  // namespace qdos::cli
