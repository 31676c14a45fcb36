#include <fcntl.h>
#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "io/store/checkpoint_format.hpp"
#include "io/store/draft.hpp"
#include "io/store/header.hpp"

namespace qdos::io {
namespace {

namespace fs = std::filesystem;
using task::Bytes;

/// ROMIO takes what stands before a colon for the name of a file system, and the rest for the path.
bool mpi_io_can_name(const fs::path& path) { return path.native().find(':') == std::string::npos; }

/// ROMIO locks what it writes, and aborts the job where the mount refuses that.
bool can_lock(const Descriptor& file) {
  struct flock range {};
  range.l_type = F_RDLCK;
  range.l_whence = SEEK_SET;
  return fcntl(file.number(), F_SETLK, &range) == 0;
}

/// One checkpoint on its way to the disk. The root alone creates the file, with all its metadata,
/// and claims its space. So a full disk shows before any collective call, where a failure on one
/// rank could leave the others waiting.
class CheckpointWriter {
 public:
  CheckpointWriter(const parallel::World& world, const RunFolder& folder, const RunState& state,
                   const parallel::Block& block)
      : world_(world), folder_(folder), state_(state), draft_(draft_of(folder.checkpoint())) {
    std::vector<TaskEntry> mine;
    for (const parallel::RoundTask& task : block) {
      mine.push_back({task.state.size(), task.cost, task.fraction, crc32(task.state)});
      states_.insert(states_.end(), task.state.begin(), task.state.end());
    }
    std::vector<Bytes> offsets;
    std::uint64_t size = 0;
    for (const Bytes& piece : world.gather(task::pack(mine))) {
      offsets.push_back(task::pack(size));
      for (const TaskEntry& entry : task::unpack<std::vector<TaskEntry>>(piece)) {
        entries_.push_back(entry);
        size += entry.size;
      }
    }
    offset_ = task::unpack<std::uint64_t>(world.scatter(std::move(offsets)));
    spread_ = world.broadcast(size > 0) && world.size() > 1;
  }

  /// Whether there are tasks, and several ranks to write them.
  [[nodiscard]] bool spread() const { return spread_; }

  /// False, with no task written, where MPI-IO is known not to work.
  bool write_in_parallel() {
    if (!mpi_io_can_name(draft_)) return false;
    on_root([&] {
      start().close();
      claim_space(draft_);
    });
    if (!all_ranks_can_lock()) return false;
    // The ranks agree after each call, so that after a failure they all close the file in step.
    std::optional<hdf5::File> file;
    on_all_ranks([&] { file.emplace(hdf5::File::open_on_all_ranks(draft_)); });
    on_all_ranks([&] { file->write_at(task_states, offset_, states_); });
    on_all_ranks([&] { file->close(); });
    on_root([&] { verify(); });
    return true;
  }

  void write_on_root() {
    const std::vector<Bytes> pieces = world_.gather(std::move(states_));
    on_root([&] {
      hdf5::File file = start();
      std::uint64_t offset = 0;
      for (const Bytes& piece : pieces) {
        if (!piece.empty()) file.write_at(task_states, offset, piece);
        offset += piece.size();
      }
      file.close();
      verify();
    });
  }

  /// A kill between the two renames leaves the previous checkpoint, which find_checkpoint takes.
  void publish() {
    on_root([&] {
      if (fs::exists(folder_.checkpoint())) {
        fs::rename(folder_.checkpoint(), folder_.previous_checkpoint());
      }
      publish_draft(folder_.checkpoint());
    });
  }

 private:
  void on_root(const std::function<void()>& step) const {
    world_.on_root([&] { guard_draft(folder_.checkpoint(), step); });
  }

  void on_all_ranks(const std::function<void()>& step) const {
    world_.together_or_abort([&] {
      try {
        step();
      } catch (const std::runtime_error& error) {
        throw std::runtime_error(
            fmt::format("cannot write {} through MPI-IO, which --checkpoint-io root avoids: {}",
                        folder_.checkpoint().string(), error.what()));
      }
    });
  }

  /// Throws if some node cannot see the draft, on which a collective open might never return.
  [[nodiscard]] bool all_ranks_can_lock() const {
    bool mine = false;
    world_.together([&] {
      try {
        mine = can_lock(Descriptor(draft_, O_RDWR));
      } catch (const std::runtime_error& error) {
        throw std::runtime_error(fmt::format("cannot open {}: {}", draft_.string(), error.what()));
      }
    });
    return world_.broadcast(
        std::ranges::all_of(world_.gather(task::pack(mine)),
                            [](const Bytes& answer) { return task::unpack<bool>(answer); }));
  }

  [[nodiscard]] hdf5::File start() const {
    fs::remove(draft_);  // The last ranks of a killed job may still hold the old draft open.
    return start_checkpoint(draft_, state_, entries_);
  }

  void verify() const {
    sync_to_disk(draft_);
    try {
      read_checkpoint(draft_);
    } catch (const std::exception& error) {
      throw std::runtime_error(std::string("it does not read back: ") + error.what());
    }
  }

  const parallel::World& world_;
  const RunFolder& folder_;
  const RunState& state_;
  fs::path draft_;
  Bytes states_;                    // This rank's, end to end.
  std::uint64_t offset_ = 0;        // Where they start among all.
  std::vector<TaskEntry> entries_;  // Every rank's, on the root.
  bool spread_ = false;
};

}  // namespace

std::optional<std::string> write_checkpoint(const parallel::World& world, const RunFolder& folder,
                                            const RunState& state, const parallel::Block& block,
                                            Writing writing) {
  CheckpointWriter writer(world, folder, state, block);
  std::optional<std::string> parallel_failure;
  bool written = false;
  if (writing == Writing::parallel && writer.spread()) {
    try {
      written = writer.write_in_parallel();
    } catch (const parallel::SharedError<std::runtime_error>& error) {
      parallel_failure = error.what();
    }
  }
  if (!written) writer.write_on_root();
  writer.publish();
  return parallel_failure;
}

}  // namespace qdos::io
