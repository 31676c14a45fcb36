// The layout of checkpoint.h5, shared by its reader and its writer.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <vector>

#include "io/store/checkpoint.hpp"
#include "io/store/hdf5.hpp"

namespace qdos::io {

/// All of a task but its state.
struct TaskEntry {
  std::uint64_t size = 0;
  double cost = 0;
  double fraction = 0;
  std::uint32_t crc32 = 0;  ///< Of the state.
  parallel::Place place{};

  static void fields(auto& archive, auto& self) {
    archive(self.size, self.cost, self.fraction, self.crc32, self.place);
  }
};

/// The dataset that holds the tasks' states, end to end.
constexpr const char* task_states = "tasks/state";

/// Long datasets pass through a buffer of this many bytes, so that they are never in memory twice.
constexpr std::size_t buffer_size = std::size_t{8} << 20;

/// A new file that is complete but for task_states, whose room is laid out.
hdf5::File start_checkpoint(const std::filesystem::path& path, const RunState& state,
                            const std::vector<TaskEntry>& tasks);

/// Makes every check of read_checkpoint, and throws likewise, but keeps nothing.
void verify_checkpoint(const std::filesystem::path& path);

}  // namespace qdos::io
