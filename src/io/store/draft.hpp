// Replacing a file in one step.
#pragma once

#include <filesystem>
#include <functional>
#include <string_view>

namespace qdos::io {

/// The name under which a file is written until it is complete.
std::filesystem::path draft_of(const std::filesystem::path& path);

/// Runs `write`. If that throws, removes the draft of `path` and throws a std::runtime_error
/// "cannot write PATH: cause".
void guard_draft(const std::filesystem::path& path, const std::function<void()>& write);

// These throw a std::runtime_error that holds the system's reason alone.

void write_bytes(const std::filesystem::path& path, std::string_view bytes);
/// Claims disk space for every byte of the file, where the file system can.
void claim_space(const std::filesystem::path& path);
/// Returns once a file, or a folder's list of names, is on the disk.
void sync_to_disk(const std::filesystem::path& path);
/// Gives the complete draft its final name, with both on the disk.
void publish_draft(const std::filesystem::path& path);

/// An open file.
class Descriptor {
 public:
  Descriptor(const std::filesystem::path& path, int flags);
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor();

  [[nodiscard]] int number() const { return number_; }

 private:
  int number_;
};

}  // namespace qdos::io
