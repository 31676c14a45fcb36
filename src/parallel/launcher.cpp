#include "parallel/launcher.hpp"

#include <fmt/format.h>

#include <cstdlib>
#include <initializer_list>
#include <optional>
#include <stdexcept>

#include "qdos/parallel/world.hpp"

namespace qdos::parallel {
namespace {

/// The value of the first of these variables that is set.
std::optional<long> first_number(std::initializer_list<const char*> names) {
  for (const char* name : names) {
    if (const char* value = std::getenv(name)) return std::strtol(value, nullptr, 10);
  }
  return std::nullopt;
}

std::optional<long> mpi_rank() {
  return first_number({"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK", "PMI_ID", "PALS_RANKID",
                       "ALPS_APP_PE", "MV2_COMM_WORLD_RANK"});
}

}  // namespace

bool has_mpi_launcher() { return mpi_rank().has_value(); }

bool is_first_process() {
  return mpi_rank().value_or(first_number({"SLURM_PROCID"}).value_or(0)) == 0;
}

void refuse_lone_copies() {
  // mpirun comes first: inside an allocation it starts its own daemons as a step of srun.
  const long copies =
      first_number({"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}).value_or(1);
  if (copies <= 1) return;
  throw std::invalid_argument(fmt::format(
      "{} copies of qdos were started, but each believes it is the only rank. Use `srun "
      "--mpi=pmix` (`srun --mpi=list` shows what the site offers), or the mpirun of the MPI "
      "library that qdos was built with",
      copies));
}

}  // namespace qdos::parallel
