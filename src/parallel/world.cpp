#include "parallel/world.hpp"

#include <mpi.h>

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <utility>

#include "parallel/launcher.hpp"
#include "parallel/watchdog.hpp"

namespace qdos::parallel {
namespace {

using task::Bytes;

/// Calls transfer(data, count) on stretches short enough for MPI's int counts.
void in_stretches(Bytes& bytes, const auto& transfer) {
  constexpr std::size_t longest = std::size_t{1} << 30;
  for (std::size_t start = 0; start < bytes.size(); start += longest) {
    transfer(&bytes[start], static_cast<int>(std::min(longest, bytes.size() - start)));
  }
}

/// Messages under way. The destructor waits for all, so their bytes must outlive it.
class Transfers {
 public:
  Transfers() = default;
  Transfers(const Transfers&) = delete;
  Transfers& operator=(const Transfers&) = delete;
  ~Transfers() {
    MPI_Waitall(static_cast<int>(requests_.size()), requests_.data(), MPI_STATUSES_IGNORE);
  }

  void send(Bytes& bytes, int rank) {
    in_stretches(bytes, [&](void* data, int count) {
      MPI_Isend(data, count, MPI_BYTE, rank, 0, MPI_COMM_WORLD, &requests_.emplace_back());
    });
  }
  void receive(Bytes& bytes, int rank) {
    in_stretches(bytes, [&](void* data, int count) {
      MPI_Irecv(data, count, MPI_BYTE, rank, 0, MPI_COMM_WORLD, &requests_.emplace_back());
    });
  }

 private:
  std::vector<MPI_Request> requests_;
};

}  // namespace

World::World() : World(WorldOptions{}) {}

World::World(const WorldOptions& options) : wait_limit_(options.wait_limit) {
  const Launch launch = options.alone ? Launch{} : this_launch();
  started_mpi_ = launch.needs_mpi;
  if (started_mpi_) {
    // Defaults for OpenMPI's MPI-IO, which the environment overrides. ROMIO goes first, since OMPIO
    // has corrupted HDF5 files. If OMPIO is all there is, it must do without its named semaphore,
    // which outlives a killed job and can block the next one.
    setenv("OMPI_MCA_io_ompio_priority", "1", 0);
    setenv("OMPI_MCA_sharedfp", "^sm", 0);
    // The others cannot tell a root that is lost from one that is busy with work of its own.
    if (launch.rank == 0 && options.wait_limit) {
      watchdog_ = std::make_unique<Watchdog>(*options.wait_limit);
    }
    const Waiting waiting("for the other ranks to start (a run on one rank needs --alone here)");
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
  }
  if (size_ == 1) refuse_lone_copies(launch);
}

World::~World() {
  const Waiting waiting("for the other ranks to end");
  if (started_mpi_) MPI_Finalize();
}

void World::abort() const {
  if (started_mpi_) MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
  std::_Exit(EXIT_FAILURE);
}

Bytes World::broadcast_bytes(Bytes bytes, int sender) const {
  if (size_ == 1) return bytes;
  const Waiting waiting;
  std::uint64_t size = bytes.size();
  MPI_Bcast(&size, 1, MPI_UINT64_T, sender, MPI_COMM_WORLD);
  bytes.resize(size);
  in_stretches(bytes, [&](void* data, int count) {
    MPI_Bcast(data, count, MPI_BYTE, sender, MPI_COMM_WORLD);
  });
  return bytes;
}

Bytes World::scatter(std::vector<Bytes> pieces) const {
  if (size_ == 1) return std::move(pieces.front());
  const Waiting waiting;
  std::vector<std::uint64_t> sizes(pieces.size());
  std::ranges::transform(pieces, sizes.begin(), &Bytes::size);
  std::uint64_t size = 0;
  MPI_Scatter(sizes.data(), 1, MPI_UINT64_T, &size, 1, MPI_UINT64_T, 0, MPI_COMM_WORLD);
  if (is_root()) {
    Transfers transfers;
    for (int rank = 1; rank < size_; ++rank) transfers.send(pieces[rank], rank);
  } else {
    pieces.assign(1, Bytes(size));
    Transfers().receive(pieces.front(), 0);
  }
  return std::move(pieces.front());
}

std::vector<Bytes> World::gather(Bytes piece) const {
  std::vector<Bytes> pieces(is_root() ? size_ : 0);
  if (size_ > 1) {
    const Waiting waiting;
    std::vector<std::uint64_t> sizes(pieces.size());
    const std::uint64_t size = piece.size();
    MPI_Gather(&size, 1, MPI_UINT64_T, sizes.data(), 1, MPI_UINT64_T, 0, MPI_COMM_WORLD);
    for (std::size_t rank = 1; rank < pieces.size(); ++rank) pieces[rank].resize(sizes[rank]);
    Transfers transfers;
    if (is_root()) {
      for (int rank = 1; rank < size_; ++rank) transfers.receive(pieces[rank], rank);
    } else {
      transfers.send(piece, 0);
    }
  }
  if (is_root()) pieces.front() = std::move(piece);
  return pieces;
}

}  // namespace qdos::parallel
