// What all of qdos's stored files have in common.
#pragma once

#include <filesystem>
#include <functional>
#include <iosfwd>
#include <stdexcept>
#include <string_view>

namespace qdos::io {

/// The formats in which dos.h5 and checkpoint.h5 are written. Every earlier one stays readable.
constexpr int table_format_version = 3;
constexpr int checkpoint_format_version = 3;

std::string_view program_version();
/// The git commit that was built, or "unknown".
std::string_view program_commit();

/// A file that a later qdos wrote, in a format that this one does not know.
class NewerFormat : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Starts the HDF5 library with its own messages and shut-down turned off. Readers and writers call
/// it themselves; a program that starts MPI should call it before that.
void start_storage();

/// Gives `path` what `write` prints, whole or not at all, and safe from a power cut. Throws
/// std::runtime_error with the path and the system's reason.
void write_text_file(const std::filesystem::path& path,
                     const std::function<void(std::ostream&)>& write);

}  // namespace qdos::io
