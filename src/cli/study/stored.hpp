// A study as it stands in its folder. Its runs have names that follow the folder's in a path, such
// as runs/glass/N64/sample3, though there are no such folders.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "io/store/study_store.hpp"

namespace qdos::cli {

class StoredStudy {
 public:
  struct Run {
    const io::Case* own = nullptr;
    int sample = 0;
    const io::Ending* ending = nullptr;  ///< Null until it has ended.

    [[nodiscard]] std::string name() const { return own->run_name(sample); }
    [[nodiscard]] io::RunInput input() const;
    /// The scanned keys, and the sample's number.
    [[nodiscard]] std::vector<levels::Label> labels() const;
  };

  /// The folder of the study that the path is, or lies in, if any.
  static std::optional<io::RunFolder> folder_of(const std::filesystem::path& path);

  /// The runs whose names start as the path goes on. Throws std::invalid_argument if there is none.
  explicit StoredStudy(const std::filesystem::path& path);
  StoredStudy(StoredStudy&&) = delete;

  [[nodiscard]] const std::vector<Run>& runs() const { return runs_; }
  /// Throws std::invalid_argument if there are several.
  [[nodiscard]] const Run& only_run() const;
  [[nodiscard]] std::string path_of(const Run& run) const {
    return (folder_.path / run.name()).string();
  }
  /// Its table knows its source and labels. None if it has not ended, or has no table.
  [[nodiscard]] std::optional<io::StoredRun> load(const Run& run) const;

  /// Such as "2 of 100 runs gave up: N64/sample3, N64/sample9". Empty if none did.
  [[nodiscard]] std::string failures_text() const;
  [[nodiscard]] std::size_t ended() const;

 private:
  std::filesystem::path path_;
  io::RunFolder folder_;
  std::vector<io::Case> cases_;
  io::Shelf shelf_;
  std::vector<Run> runs_;
};

}  // namespace qdos::cli
