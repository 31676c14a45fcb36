// The files of a study's folder, which stay few however many runs it has.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "io/store/hdf5.hpp"
#include "io/store/run_folder.hpp"
#include "io/store/stored_run.hpp"

namespace qdos::io {

/// One combination of the scanned values, at one size, with all its samples.
struct Case {
  std::string name;  ///< Such as alpha=1.5/N64.
  RunInput input;

  explicit Case(RunInput its_input);
  [[nodiscard]] int first_sample() const;
  [[nodiscard]] int end_sample() const;
  /// Such as alpha=1.5/N64/sample3. Without disorder the case is its one run.
  [[nodiscard]] std::string run_name(int sample) const;
};

/// The input of one of its samples. Each has a method.seed of its own, or else samples that are
/// alike would share their errors.
RunInput sample_input(RunInput input, int sample);

void write_cases(const RunFolder& folder, const std::vector<Case>& cases);
/// Throws std::invalid_argument if the file is damaged.
std::vector<Case> read_cases(const RunFolder& folder);

/// What can be known of a run that has ended without reading its table.
struct Ending {
  std::string failure{};  ///< Why it gave up, if it did.
  methods::Name method = methods::Name::how;
  double target_error = 0;
  double patience = 0;
  double cost = 0;

  static void fields(auto& archive, auto& self) {
    archive(self.failure, self.method, self.target_error, self.patience, self.cost);
  }
};

/// All of a dos.h5 but its input.
struct Outcome {
  levels::LevelTable table{};
  std::vector<methods::WindowReport> windows{};
  std::vector<task::Check> evidence{};

  static void fields(auto& archive, auto& self) {
    archive(self.table, self.windows, self.evidence);
  }
};

/// Bytes by name, in one file.
class Bundle {
 public:
  struct Item {
    std::string name;
    Ending ending{};
    std::uint64_t offset = 0;
    std::uint64_t size = 0;
    std::uint32_t crc32 = 0;

    static void fields(auto& archive, auto& self) {
      archive(self.name, self.ending, self.offset, self.size, self.crc32);
    }
  };

  void add(std::string name, const task::Bytes& bytes, Ending ending = {});
  [[nodiscard]] std::size_t size() const { return bytes_.size(); }
  /// Whole or not at all.
  void write(const std::filesystem::path& path) const;

 private:
  std::vector<Item> items_;
  task::Bytes bytes_;
};

/// The items of some bundles. Of two with one name, the later counts.
class Shelf {
 public:
  /// A file that is damaged is passed over, and named among the faults. One of a newer format
  /// throws.
  explicit Shelf(const std::vector<std::filesystem::path>& files);

  [[nodiscard]] const std::vector<std::string>& faults() const { return faults_; }
  [[nodiscard]] std::vector<std::string> names() const;
  /// Null if there is no such item.
  [[nodiscard]] const Ending* find(const std::string& name) const;
  /// None if it fails its checksum.
  [[nodiscard]] std::optional<task::Bytes> read(const std::string& name) const;

 private:
  std::vector<std::filesystem::path> files_;
  std::map<std::string, std::pair<std::size_t, Bundle::Item>> items_;  // With their file.
  std::vector<std::string> faults_;
  mutable std::optional<hdf5::File> open_;
  mutable std::size_t open_index_ = 0;
};

/// The bundles of the runs that have ended, in the order they were begun; and the name for one
/// more.
std::vector<std::filesystem::path> table_files(const RunFolder& folder);
std::filesystem::path next_table_file(const RunFolder& folder);

}  // namespace qdos::io
