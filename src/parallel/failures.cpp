// How a failure on one rank ends the work of all.
#include <mpi.h>

#include <chrono>
#include <new>
#include <optional>
#include <stdexcept>
#include <string>
#include <thread>

#include "parallel/last_words.hpp"
#include "parallel/pending_sum.hpp"
#include "parallel/watchdog.hpp"
#include "parallel/world.hpp"

namespace qdos::parallel {
namespace {

using namespace std::chrono_literals;

struct Failure {
  bool bad_input = false;
  std::vector<char> message;

  [[nodiscard]] std::string text() const { return {message.begin(), message.end()}; }
  static void fields(auto& archive, auto& self) { archive(self.bad_input, self.message); }
};

std::optional<Failure> attempt(const std::function<void()>& step, int rank) {
  const auto failure = [&](bool bad_input, std::string text) {
    if (rank != 0) text = "rank " + std::to_string(rank) + ": " + text;
    return Failure{bad_input, {text.begin(), text.end()}};
  };
  try {
    step();
    return std::nullopt;
  } catch (const std::invalid_argument& error) {
    return failure(true, error.what());
  } catch (const std::bad_alloc&) {
    return failure(false, "out of memory");
  } catch (const std::exception& error) {
    return failure(false, error.what());
  }
}

/// Throws the first failed rank's failure on every rank, if the count of failures is not zero.
void share(const World& world, const std::optional<Failure>& failure, PendingSum& count) {
  if (count.wait().front() == 0) return;
  int first = failure ? world.rank() : world.size();
  if (world.size() > 1) MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
  const Failure agreed = world.broadcast(failure.value_or(Failure{}), first);
  if (agreed.bad_input) throw SharedError<std::invalid_argument>(agreed.text());
  throw SharedError<std::runtime_error>(agreed.text());
}

/// For a failed rank. Returns if the other ranks join the count. The lowest failed rank gives up
/// first, and tells the others to keep quiet.
void abort_unless_joined(const World& world, const Failure& failure, PendingSum& count) {
  constexpr int keep_quiet = 1;
  const auto end = std::chrono::steady_clock::now() + 3s + world.rank() * 50ms;
  for (int told = 0; told != 0 || std::chrono::steady_clock::now() < end;) {
    if (count.ready()) return;
    std::this_thread::sleep_for(1ms);
    MPI_Iprobe(MPI_ANY_SOURCE, keep_quiet, MPI_COMM_WORLD, &told, MPI_STATUS_IGNORE);
  }
  for (int rank = world.rank() + 1; rank < world.size(); ++rank) {
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Isend(nullptr, 0, MPI_BYTE, rank, keep_quiet, MPI_COMM_WORLD, &request);
    MPI_Request_free(&request);
  }
  say_last_words(failure.text());
  world.abort();
}

}  // namespace

void World::together(const std::function<void()>& step) const {
  const std::optional<Failure> failure = attempt(step, rank_);
  PendingSum count(*this, {failure ? 1.0 : 0.0});
  share(*this, failure, count);
}

void World::together_or_abort(const std::function<void()>& step) const {
  const Waiting waiting;
  const std::optional<Failure> failure = attempt(step, rank_);
  PendingSum count(*this, {failure ? 1.0 : 0.0});
  if (failure) abort_unless_joined(*this, *failure, count);
  share(*this, failure, count);
}

void World::on_root(const std::function<void()>& step) const {
  together([&] {
    if (is_root()) step();
  });
}

}  // namespace qdos::parallel
