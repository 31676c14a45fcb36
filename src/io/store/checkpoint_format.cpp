#include "io/store/checkpoint_format.hpp"

#include <stdexcept>
#include <system_error>
#include <utility>

#include "io/store/columns.hpp"
#include "io/store/header.hpp"
#include "methods/format1/upgrade.hpp"

namespace qdos::io {
namespace {

constexpr FileType file_type{"checkpoint", checkpoint_format_version};

std::uint32_t checksum(const task::Bytes& ledger, const std::vector<TaskEntry>& tasks) {
  return crc32(ledger) ^ crc32(task::pack(tasks));
}

std::vector<TaskEntry> read_entries(const hdf5::File& file) {
  std::vector<TaskEntry> tasks;
  read_column<std::uint64_t>(file, "tasks/size", tasks, &TaskEntry::size);
  read_column<double>(file, "tasks/cost", tasks, &TaskEntry::cost);
  read_column<double>(file, "tasks/fraction", tasks, &TaskEntry::fraction);
  read_column<std::uint32_t>(file, "tasks/crc32", tasks, &TaskEntry::crc32);
  return tasks;
}

parallel::Block read_round(const hdf5::File& file, const std::vector<TaskEntry>& tasks) {
  const auto states = file.read<std::uint8_t>(task_states);
  std::span<const std::uint8_t> rest = states;
  parallel::Block round;
  for (const TaskEntry& entry : tasks) {
    if (entry.size > rest.size() || crc32(rest.first(entry.size)) != entry.crc32) {
      throw std::runtime_error("task " + std::to_string(round.size()) + " fails its checksum");
    }
    round.push_back({{rest.data(), rest.data() + entry.size}, entry.cost, entry.fraction});
    rest = rest.subspan(entry.size);
  }
  return round;
}

void upgrade_from_format1(Checkpoint& checkpoint) {
  methods::format1::Saved saved{std::move(checkpoint.state.ledger)};
  for (parallel::RoundTask& task : checkpoint.round) {
    saved.round.push_back({std::move(task.state), task.cost, task.fraction});
  }
  const RunInput& input = checkpoint.state.input;
  saved = methods::format1::upgrade(input.model, input.method, std::move(saved));
  checkpoint.state.ledger = std::move(saved.ledger);
  checkpoint.round.clear();
  for (methods::format1::SavedTask& task : saved.round) {
    checkpoint.round.push_back({std::move(task.state), task.cost, task.fraction});
  }
  checkpoint.upgrade_note = std::move(saved.note);
}

std::optional<Header> peek_at_header(const RunFolder& folder) {
  try {
    return read_header(hdf5::File::open(folder.checkpoint()), file_type);
  } catch (const std::exception&) {
    return std::nullopt;
  }
}

}  // namespace

hdf5::File start_checkpoint(const std::filesystem::path& path, const RunState& state,
                            const std::vector<TaskEntry>& tasks) {
  auto file = hdf5::File::create(path);
  write_header(file, file_type, state.input);
  file.set("core_seconds", state.core_seconds);
  file.set("checksum", checksum(state.ledger, tasks));
  file.write("ledger", state.ledger);
  write_column(file, "tasks/size", tasks, &TaskEntry::size);
  write_column(file, "tasks/cost", tasks, &TaskEntry::cost);
  write_column(file, "tasks/fraction", tasks, &TaskEntry::fraction);
  write_column(file, "tasks/crc32", tasks, &TaskEntry::crc32);
  std::uint64_t size = 0;
  for (const TaskEntry& entry : tasks) size += entry.size;
  file.reserve(task_states, size);
  return file;
}

Checkpoint read_checkpoint(const std::filesystem::path& path) {
  std::error_code ignored;
  if (std::filesystem::file_size(path, ignored) == 0) throw std::runtime_error("it is empty");
  const auto file = hdf5::File::open(path);
  Header header = read_header(file, file_type);
  Checkpoint checkpoint{.state = {std::move(header.input)}, .format = header.format};
  checkpoint.state.ledger = file.read<std::uint8_t>("ledger");
  checkpoint.state.core_seconds = file.get<double>("core_seconds");
  const std::vector<TaskEntry> tasks = read_entries(file);
  if (checksum(checkpoint.state.ledger, tasks) != file.get<std::uint32_t>("checksum")) {
    throw std::runtime_error("it fails its checksum");
  }
  checkpoint.round = read_round(file, tasks);
  if (checkpoint.format == 1) upgrade_from_format1(checkpoint);
  return checkpoint;
}

std::optional<RunInput> peek_at_checkpoint(const RunFolder& folder) {
  std::optional<Header> header = peek_at_header(folder);
  return header ? std::optional(std::move(header->input)) : std::nullopt;
}

std::optional<int> peek_at_checkpoint_format(const RunFolder& folder) {
  const std::optional<Header> header = peek_at_header(folder);
  return header ? std::optional(header->format) : std::nullopt;
}

}  // namespace qdos::io
