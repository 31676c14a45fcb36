#include "io/store/checkpoint_format.hpp"

#include <algorithm>
#include <boost/crc.hpp>
#include <span>
#include <stdexcept>
#include <system_error>
#include <utility>

#include "io/store/columns.hpp"
#include "io/store/header.hpp"
#include "io/store/stored_run.hpp"
#include "methods/migration/upgrade.hpp"

namespace qdos::io {
namespace {

constexpr FileType file_type{"checkpoint", checkpoint_format_version};

constexpr const char* ledger_bytes = "ledger";

/// Earlier formats had each task once, in order.
constexpr int first_format_with_places = 3;

std::uint32_t checksum(int format, std::uint32_t ledger_crc32,
                       const std::vector<TaskEntry>& tasks) {
  task::Writer writer;
  writer(std::uint64_t{tasks.size()});
  for (const TaskEntry& entry : tasks) {
    writer(entry.size, entry.cost, entry.fraction, entry.crc32);
    if (format >= first_format_with_places) writer(entry.place);
  }
  return ledger_crc32 ^ crc32(writer.take());
}

/// Reads a dataset of bytes from front to back.
class ByteStream {
 public:
  ByteStream(const hdf5::File& file, const char* path)
      : file_(file), path_(path), size_(file.count(path)) {}

  [[nodiscard]] std::uint64_t left() const { return size_ - position_; }

  /// Returns the CRC-32 of the next `count` bytes, at most left(), and puts them in `copy` if there
  /// is one.
  std::uint32_t read(std::uint64_t count, task::Bytes* copy) {
    if (copy != nullptr) copy->reserve(count);
    boost::crc_32_type crc;
    while (count > 0) {
      const std::size_t used = position_ % buffer_size;
      if (used == 0) {
        buffer_.resize(std::min<std::uint64_t>(buffer_size, left()));
        file_.read_at(path_, position_, buffer_);
      }
      const std::span bytes(&buffer_[used], std::min<std::uint64_t>(count, buffer_.size() - used));
      crc.process_bytes(bytes.data(), bytes.size());
      if (copy != nullptr) copy->insert(copy->end(), bytes.begin(), bytes.end());
      position_ += bytes.size();
      count -= bytes.size();
    }
    return crc.checksum();
  }

 private:
  const hdf5::File& file_;
  const char* path_;
  std::uint64_t size_;
  std::uint64_t position_ = 0;
  task::Bytes buffer_;
};

std::vector<TaskEntry> read_entries(const hdf5::File& file, int format) {
  std::vector<TaskEntry> tasks;
  read_column<std::uint64_t>(file, "tasks/size", tasks, &TaskEntry::size);
  read_column<double>(file, "tasks/cost", tasks, &TaskEntry::cost);
  read_column<double>(file, "tasks/fraction", tasks, &TaskEntry::fraction);
  read_column<std::uint32_t>(file, "tasks/crc32", tasks, &TaskEntry::crc32);
  const auto places = format >= first_format_with_places ? file.read<std::uint32_t>("tasks/place")
                                                         : std::vector<std::uint32_t>();
  for (std::size_t k = 0; k < tasks.size(); ++k) {
    tasks[k].place = places.empty() ? parallel::Place{static_cast<std::uint32_t>(k)}
                                    : parallel::Place{places.at(3 * k), places.at(3 * k + 1),
                                                      places.at(3 * k + 2)};
  }
  return tasks;
}

enum class Keep { all, no_bytes };

/// The checkpoint as it is stored, with every checksum verified.
Checkpoint read_stored(const std::filesystem::path& path, Keep keep) {
  const auto kept = [keep](task::Bytes& bytes) { return keep == Keep::all ? &bytes : nullptr; };
  std::error_code ignored;
  if (std::filesystem::file_size(path, ignored) == 0) throw std::runtime_error("it is empty");
  const auto file = hdf5::File::open(path);
  Header header = read_header(file, file_type);
  Checkpoint checkpoint{.state = {std::move(header.input)}, .format = header.format};
  checkpoint.state.core_seconds = file.get<double>("core_seconds");
  ByteStream ledger(file, ledger_bytes);
  const std::uint32_t ledger_crc32 = ledger.read(ledger.left(), kept(checkpoint.state.ledger));
  const std::vector<TaskEntry> tasks = read_entries(file, header.format);
  if (checksum(header.format, ledger_crc32, tasks) != file.get<std::uint32_t>("checksum")) {
    throw std::runtime_error("it fails its checksum");
  }
  ByteStream states(file, task_states);
  for (const TaskEntry& entry : tasks) {
    task::Bytes state;
    if (entry.size > states.left() || states.read(entry.size, kept(state)) != entry.crc32) {
      throw std::runtime_error("task " + std::to_string(checkpoint.round.size()) +
                               " fails its checksum");
    }
    checkpoint.round.push_back({std::move(state), entry.cost, entry.fraction, entry.place});
  }
  return checkpoint;
}

/// Those of the table beside the checkpoint, if that is the finished result of its run.
std::vector<std::int64_t> finished_bins(const Checkpoint& checkpoint, const RunFolder& folder) {
  std::vector<std::int64_t> bins;
  if (!checkpoint.round.empty() || !std::filesystem::exists(folder.dos())) return bins;
  try {
    const StoredRun stored = read_stored_run(folder.dos());
    if (!stored.table.finished || !differences(stored.input, checkpoint.state.input).empty())
      return bins;
    for (const levels::Level& level : stored.table.levels) bins.push_back(level.bin);
  } catch (const std::invalid_argument&) {
    bins.clear();  // A damaged table shows nothing.
  }
  return bins;
}

void upgrade(Checkpoint& checkpoint, const RunFolder& folder) {
  methods::migration::Saved saved{.ledger = std::move(checkpoint.state.ledger),
                                  .finished_bins = finished_bins(checkpoint, folder)};
  for (parallel::RoundTask& task : checkpoint.round) {
    saved.round.push_back({std::move(task.state), task.cost, task.fraction});
  }
  const RunInput& input = checkpoint.state.input;
  saved =
      methods::migration::upgrade(checkpoint.format, input.model, input.method, std::move(saved));
  checkpoint.state.ledger = std::move(saved.ledger);
  checkpoint.round.clear();
  for (methods::migration::SavedTask& task : saved.round) {
    checkpoint.round.push_back({std::move(task.state),
                                task.cost,
                                task.fraction,
                                {static_cast<std::uint32_t>(checkpoint.round.size())}});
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
  file.set("checksum", checksum(checkpoint_format_version, crc32(state.ledger), tasks));
  file.write(ledger_bytes, state.ledger);
  write_column(file, "tasks/size", tasks, &TaskEntry::size);
  write_column(file, "tasks/cost", tasks, &TaskEntry::cost);
  write_column(file, "tasks/fraction", tasks, &TaskEntry::fraction);
  write_column(file, "tasks/crc32", tasks, &TaskEntry::crc32);
  std::uint64_t size = 0;
  std::vector<std::uint32_t> places;
  for (const TaskEntry& entry : tasks) {
    size += entry.size;
    places.insert(places.end(), {entry.place.first, entry.place.count, entry.place.piece});
  }
  file.write("tasks/place", places, 3);
  file.reserve(task_states, size);
  return file;
}

void verify_checkpoint(const std::filesystem::path& path) { read_stored(path, Keep::no_bytes); }

Checkpoint read_checkpoint(const std::filesystem::path& path) {
  Checkpoint checkpoint = read_stored(path, Keep::all);
  if (checkpoint.format < checkpoint_format_version) {
    upgrade(checkpoint, {path.parent_path()});
  } else {
    checkpoint.round = parallel::furthest(std::move(checkpoint.round));
  }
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
