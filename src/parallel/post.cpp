#include "parallel/post.hpp"

#include <chrono>
#include <set>
#include <thread>

#include "parallel/watchdog.hpp"

namespace qdos::parallel {
namespace {

constexpr int letter_tag = 2;
/// Parcels are whole numbers of these bytes, since MPI counts in an int.
constexpr int unit_size = 256;
/// A parcel of so many bytes moves only while both ends are inside MPI, so a look at the post
/// lingers for it.
constexpr std::size_t bulky = std::size_t{1} << 20;
constexpr std::chrono::milliseconds lingering{1};

}  // namespace

bool Post::Parcel::done() {
  int flag = 0;
  MPI_Test(&request, &flag, MPI_STATUS_IGNORE);
  return flag != 0;
}

Post::Post(const World& world) : world_(world) {
  if (world.size() == 1) return;
  MPI_Type_contiguous(unit_size, MPI_BYTE, &unit_);
  MPI_Type_commit(&unit_);
}

void Post::send(int rank, Letter letter) {
  if (rank == world_.rank()) {
    arrived_.emplace_back(rank, std::move(letter));
    return;
  }
  Parcel& parcel = outgoing_.emplace_back(Parcel{rank, task::pack(letter, unit_size)});
  MPI_Issend(parcel.bytes.data(), static_cast<int>(parcel.bytes.size() / unit_size), unit_, rank,
             letter_tag, MPI_COMM_WORLD, &parcel.request);
}

void Post::send_to_others(const Letter& letter) {
  for (int rank = 0; rank < world_.size(); ++rank) {
    if (rank != world_.rank()) send(rank, letter);
  }
}

void Post::move_on() {
  const auto end = std::chrono::steady_clock::now() + lingering;
  for (auto* parcels : {&outgoing_, &incoming_}) {
    for (Parcel& parcel : *parcels) {
      while (parcel.bytes.size() >= bulky && !parcel.done() &&
             std::chrono::steady_clock::now() < end) {
      }
    }
  }
  outgoing_.remove_if([](Parcel& parcel) { return parcel.done(); });
  // A probe may only now take in what has come, and show it the next time.
  for (int misses = 0; misses < 2;) {
    int found = 0;
    MPI_Message message = MPI_MESSAGE_NULL;
    MPI_Status status;
    MPI_Improbe(MPI_ANY_SOURCE, letter_tag, MPI_COMM_WORLD, &found, &message, &status);
    if (found == 0) {
      ++misses;
      continue;
    }
    int units = 0;
    MPI_Get_count(&status, unit_, &units);
    Parcel& parcel = incoming_.emplace_back(
        Parcel{status.MPI_SOURCE, task::Bytes(static_cast<std::size_t>(units) * unit_size)});
    MPI_Imrecv(parcel.bytes.data(), units, unit_, &message, &parcel.request);
  }
  std::set<int> held_up;
  incoming_.remove_if([&](Parcel& parcel) {
    if (held_up.contains(parcel.rank) || !parcel.done()) {
      held_up.insert(parcel.rank);
      return false;
    }
    task::Reader(parcel.bytes)(arrived_.emplace_back(parcel.rank, Letter()).second);
    return true;
  });
}

std::optional<std::pair<int, Letter>> Post::receive() {
  if (arrived_.empty() && world_.size() > 1) move_on();
  if (arrived_.empty()) return std::nullopt;
  std::optional next = std::move(arrived_.front());
  arrived_.pop_front();
  return next;
}

// A send is done only once it has been received, so nothing is left when all ranks' sends are.
void Post::close() {
  if (world_.size() == 1) return;
  const Waiting waiting;
  std::optional<Parcel> barrier;
  while (!barrier || !barrier->done() || !incoming_.empty()) {
    move_on();
    arrived_.clear();
    if (!barrier && outgoing_.empty()) MPI_Ibarrier(MPI_COMM_WORLD, &barrier.emplace().request);
    std::this_thread::sleep_for(std::chrono::microseconds(100));
  }
  MPI_Type_free(&unit_);
}

}  // namespace qdos::parallel
