// Writes a checkpoint through the root into the folder that is named, with more than a buffer's
// worth of states on most ranks. Prints by how many MiB that raised the root's peak memory, and
// fails unless the states read back.
#include <sys/resource.h>

#include <cstdlib>
#include <iostream>

#include "io/store/checkpoint.hpp"

namespace {

using namespace qdos;

parallel::Block block_of(int rank) {
  if (rank == 2) return {};
  parallel::Block block(2);
  for (int k = 0; parallel::RoundTask & task : block) {
    task.fraction = 0.5;
    task.place.first = 2 * (rank - (rank > 2 ? 1 : 0)) + k++;
  }
  block[0].state.assign(3, rank);
  task::Bytes& state = block[1].state;
  state.resize((std::size_t{8} << 20) + 1000);
  for (std::size_t k = 0; k < state.size(); k += 101) state[k] = (k + rank) % 251;
  return block;
}

long peak_mebibytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return usage.ru_maxrss / 1024;
}

}  // namespace

int main(int /*count*/, char** words) {
  io::start_storage();
  const parallel::World world;
  const io::RunFolder folder{words[1]};
  const io::RunState state{io::parse_resolved("model: {interaction: short-range, size: 8}")};
  io::write_checkpoint(world, folder, state, {}, io::Writing::root);  // Loads HDF5's own code.
  const parallel::Block block = block_of(world.rank());
  const long before = peak_mebibytes();
  io::write_checkpoint(world, folder, state, block, io::Writing::root);
  if (!world.is_root()) return EXIT_SUCCESS;
  std::cout << peak_mebibytes() - before << '\n';

  const parallel::Block round = io::read_checkpoint(folder.checkpoint()).round;
  std::size_t next = 0;
  for (int rank = 0; rank < world.size(); ++rank) {
    for (const parallel::RoundTask& task : block_of(rank)) {
      if (round.at(next++).state != task.state) return EXIT_FAILURE;
    }
  }
  return next == round.size() ? EXIT_SUCCESS : EXIT_FAILURE;
}
