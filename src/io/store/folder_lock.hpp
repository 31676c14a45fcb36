// Keeps a second job out of a folder, without ever blocking the restart of a killed one.
#pragma once

#include <memory>

#include "io/store/run_folder.hpp"

namespace qdos::io {

/// A POSIX lock, which dies with its process. Since some cluster mounts have no locks, or only
/// locks within a node, the owner also rewrites the lock file every few seconds, and a job on
/// another node watches for that.
class FolderLock {
 public:
  /// Creates the folder if need be. Throws std::runtime_error if it is in use or cannot be written.
  /// May wait some seconds for an owner that is dying or dead.
  explicit FolderLock(const RunFolder& folder);
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;
  ~FolderLock();

 private:
  class Owner;
  std::unique_ptr<Owner> owner_;
};

/// Whether a job holds the folder. Does not wait, and does not disturb it. A process that holds the
/// lock itself must not ask.
bool is_in_use(const RunFolder& folder);

}  // namespace qdos::io
