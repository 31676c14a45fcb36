#include "io/store/draft.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <sstream>
#include <stdexcept>
#include <system_error>

#include "io/store/storage.hpp"

namespace qdos::io {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void fail(int code) {
  throw std::runtime_error(std::generic_category().message(code));
}

}  // namespace

Descriptor::Descriptor(const fs::path& path, int flags)
    : number_(open(path.c_str(), flags | O_CLOEXEC, 0666)) {
  if (number_ < 0) fail(errno);
}

Descriptor::~Descriptor() { close(number_); }

fs::path draft_of(const fs::path& path) { return path.string() + ".tmp"; }

void guard_draft(const fs::path& path, const std::function<void()>& write) {
  try {
    write();
  } catch (const std::exception& error) {
    std::error_code ignored;
    fs::remove(draft_of(path), ignored);
    throw std::runtime_error("cannot write " + path.string() + ": " + error.what());
  }
}

void write_bytes(const fs::path& path, std::string_view bytes) {
  const Descriptor file(path, O_WRONLY | O_CREAT | O_TRUNC);
  while (!bytes.empty()) {
    const ssize_t written = write(file.number(), bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) fail(errno);
    if (written > 0) bytes.remove_prefix(written);
  }
}

void claim_space(const fs::path& path) {
  const Descriptor file(path, O_RDWR);
  const int code = posix_fallocate(file.number(), 0, static_cast<off_t>(fs::file_size(path)));
  if (code == ENOSPC || code == EDQUOT || code == EFBIG) fail(code);
}

void sync_to_disk(const fs::path& path) {
  const Descriptor file(path, O_RDONLY);
  // Some file systems cannot sync a folder.
  if (fsync(file.number()) != 0 && errno != EINVAL && errno != ENOTSUP) fail(errno);
}

void publish_draft(const fs::path& path) {
  sync_to_disk(draft_of(path));
  if (rename(draft_of(path).c_str(), path.c_str()) != 0) fail(errno);
  sync_to_disk(fs::absolute(path).parent_path());
}

void write_text_file(const fs::path& path, const std::function<void(std::ostream&)>& write) {
  std::ostringstream text;
  write(text);
  guard_draft(path, [&] {
    write_bytes(draft_of(path), text.view());
    publish_draft(path);
  });
}

}  // namespace qdos::io
