// The ranks of one job, and the few ways in which they talk.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "task/archive.hpp"

namespace qdos::parallel {

/// Marks an exception that every rank throws at the same point. After any other, the ranks are out
/// of step, and only World::abort can end them.
class SharedFailure {};

template <class Error>
class SharedError : public Error, public SharedFailure {
 public:
  using Error::Error;
};

struct WorldOptions {
  /// Be a world of one rank, whatever started the process.
  bool alone = false;
  /// The seconds that the root waits for the other ranks at any one point. After that it ends the
  /// process with a message and exit code 1.
  std::optional<double> wait_limit{};
};

class Watchdog;

/// Starts and ends MPI, so a process makes at most one that is not `alone`. A process that was not
/// launched as one of several is a world of one rank, and saves itself the start of MPI.
///
/// Every rank must call the collective members in the same order. Messages may have any size.
class World {
 public:
  /// Throws std::invalid_argument when a launcher made several copies that cannot reach each other.
  World();
  explicit World(const WorldOptions& options);
  ~World();
  World(const World&) = delete;
  World& operator=(const World&) = delete;

  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] bool is_root() const { return rank_ == 0; }
  [[nodiscard]] std::optional<double> wait_limit() const { return wait_limit_; }

  /// Collective. Every rank runs `step`, which must not leave others waiting. If it throws
  /// anywhere, all ranks throw the first failed rank's message as a SharedError: a
  /// std::invalid_argument if it was one, and otherwise a std::runtime_error. Ranks sleep while
  /// they wait.
  void together(const std::function<void()>& step) const;
  /// The same, for a step that only the root runs.
  void on_root(const std::function<void()>& step) const;
  /// Like together(), for a step that makes collective calls of its own. A failure there can leave
  /// other ranks stuck inside it. If they have not come out within seconds, one failed rank prints
  /// its message and aborts.
  void together_or_abort(const std::function<void()>& step) const;
  /// Ends every rank at once, with exit code 1.
  [[noreturn]] void abort() const;

  /// Collective. The sender's value, on every rank.
  template <class T>
  [[nodiscard]] T broadcast(const T& value, int sender = 0) const {
    return task::unpack<T>(broadcast_bytes(task::pack(value), sender));
  }
  /// Collective. The root gives a piece for each rank, and each gets its own.
  [[nodiscard]] task::Bytes scatter(std::vector<task::Bytes> pieces) const;
  /// Collective. The root gets each rank's piece, and the others get none.
  [[nodiscard]] std::vector<task::Bytes> gather(task::Bytes piece) const;

 private:
  [[nodiscard]] task::Bytes broadcast_bytes(task::Bytes bytes, int sender) const;

  std::optional<double> wait_limit_;
  std::unique_ptr<Watchdog> watchdog_;
  bool started_mpi_ = false;
  int rank_ = 0;
  int size_ = 1;
};

/// Whether this is the first of the processes that were launched together, as far as the launcher's
/// environment tells. For deciding who reports an error when there is no World.
bool is_first_process();

}  // namespace qdos::parallel
