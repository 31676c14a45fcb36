#include "io/store/folder_lock.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <chrono>
#include <fstream>
#include <future>
#include <optional>
#include <stdexcept>
#include <string>
#include <system_error>
#include <thread>

#include "io/store/draft.hpp"

namespace qdos::io {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;

constexpr auto beat_interval = 4s;
/// An owner that has been silent for so long is dead.
constexpr auto longest_silence = 4 * beat_interval;
/// Ranks outlive a killed mpirun by a second or two.
constexpr auto time_to_die = 4s;

std::string this_host() {
  std::array<char, 256> name{};
  gethostname(name.data(), name.size() - 1);
  return name.data();
}

/// The lock file's one line. The file is empty when nobody holds it.
struct Beat {
  std::string host;
  long process = 0;
  long count = 0;

  bool operator==(const Beat&) const = default;
};

/// Opens the file afresh, since only that makes NFS look at the server. This gives up any POSIX
/// lock that the process holds on it.
std::optional<Beat> read_beat(const RunFolder& folder) {
  Beat beat;
  if (std::ifstream(folder.lock()) >> beat.host >> beat.process >> beat.count) return beat;
  return std::nullopt;
}

/// Whether `condition` comes true within that time.
bool soon(std::chrono::seconds time, const std::function<bool()>& condition) {
  const auto end = std::chrono::steady_clock::now() + time;
  while (!condition()) {
    if (std::chrono::steady_clock::now() > end) return false;
    std::this_thread::sleep_for(50ms);
  }
  return true;
}

struct flock whole_file() {
  struct flock range {};
  range.l_type = F_WRLCK;
  range.l_whence = SEEK_SET;
  return range;
}

enum class Lock { free, held, unsupported };

Lock query(const Descriptor& file) {
  struct flock range = whole_file();
  if (fcntl(file.number(), F_GETLK, &range) != 0) return Lock::unsupported;
  return range.l_type == F_UNLCK ? Lock::free : Lock::held;
}

/// False only if another process holds the lock.
bool take(const Descriptor& file) {
  struct flock range = whole_file();
  return fcntl(file.number(), F_SETLK, &range) == 0 || (errno != EACCES && errno != EAGAIN);
}

/// Whether the lock, being in this state, could fail to show that the owner is alive.
bool may_be_hidden(Lock lock, const Beat& owner) {
  return lock == Lock::unsupported || (lock == Lock::free && owner.host != this_host());
}

bool still_beats(const RunFolder& folder, const Beat& owner) {
  return soon(longest_silence, [&] { return read_beat(folder) != owner; }) && read_beat(folder);
}

Descriptor open_lock_file(const RunFolder& folder) {
  try {
    std::error_code code;
    fs::create_directories(folder.path, code);
    if (code) throw std::runtime_error(code.message());
    return {folder.lock(), O_RDWR | O_CREAT};
  } catch (const std::runtime_error& error) {
    throw std::runtime_error("cannot write in " + folder.path.string() + ": " + error.what());
  }
}

}  // namespace

class FolderLock::Owner {
 public:
  explicit Owner(const RunFolder& folder) : file_(open_lock_file(folder)) {
    const std::optional<Beat> last = read_beat(folder);
    if ((last && may_be_hidden(query(file_), *last) && still_beats(folder, *last)) ||
        !soon(time_to_die, [&] { return take(file_); })) {
      const auto owner = read_beat(folder);
      throw std::runtime_error(fmt::format(
          "{} is in use by another job{}; wait for it, or choose another folder with --output",
          folder.path.string(),
          owner ? fmt::format(" (process {} on {})", owner->process, owner->host) : ""));
    }
    heart_ = std::thread([this] { beat(); });
  }
  Owner(const Owner&) = delete;
  Owner& operator=(const Owner&) = delete;
  ~Owner() {
    release_.set_value();
    heart_.join();
    std::ignore = ftruncate(file_.number(), 0);
  }

 private:
  /// A beat that cannot be written is let go: the run's own files will report a full disk.
  void beat() const {
    long count = 0;
    do {
      const std::string line = fmt::format("{} {} {}\n", this_host(), getpid(), ++count);
      std::ignore = pwrite(file_.number(), line.data(), line.size(), 0);
      std::ignore = ftruncate(file_.number(), static_cast<off_t>(line.size()));
      fsync(file_.number());
    } while (released_.wait_for(beat_interval) == std::future_status::timeout);
  }

  Descriptor file_;
  std::promise<void> release_;
  std::future<void> released_ = release_.get_future();
  std::thread heart_;
};

FolderLock::FolderLock(const RunFolder& folder) : owner_(std::make_unique<Owner>(folder)) {}

FolderLock::~FolderLock() = default;

bool is_in_use(const RunFolder& folder) {
  const std::optional<Beat> owner = read_beat(folder);
  if (!owner) return false;
  const Lock lock = query(Descriptor(folder.lock(), O_RDONLY));
  if (!may_be_hidden(lock, *owner)) return lock == Lock::held;
  return fs::file_time_type::clock::now() - fs::last_write_time(folder.lock()) < longest_silence;
}

}  // namespace qdos::io
