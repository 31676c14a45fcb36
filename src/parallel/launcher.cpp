#include "parallel/launcher.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cstdlib>
#include <fstream>
#include <initializer_list>
#include <sstream>
#include <stdexcept>
#include <string>
#include <string_view>

#include "parallel/world.hpp"

namespace qdos::parallel {
namespace {

/// How the names of the PMIx jobs of srun begin. The job and the step follow.
constexpr std::string_view slurm_namespace = "slurm.pmix.";

/// Empty if it is not set.
std::string_view variable(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

/// The value of the first of these variables that is set.
std::optional<long> first_number(std::initializer_list<const char*> names) {
  for (const char* name : names) {
    if (const char* value = std::getenv(name)) return std::strtol(value, nullptr, 10);
  }
  return std::nullopt;
}

/// Empty if it cannot be read.
std::string process_file(long process, std::string_view name) {
  std::ostringstream text;
  text << std::ifstream(fmt::format("/proc/{}/{}", process, name)).rdbuf();
  return text.str();
}

/// The first fields of a process's stat file; zeros if it cannot be read.
struct ProcessStat {
  long parent = 0;
  long terminal = 0;
};

ProcessStat stat_of(long process) {
  const std::string text = process_file(process, "stat");
  std::istringstream after_name(text.substr(text.rfind(')') + 1));
  std::string state, group, session;
  ProcessStat stat;
  after_name >> state >> stat.parent >> group >> session >> stat.terminal;
  return stat;
}

/// Whether the task that SLURM started is a shell that runs commands on this one task alone: that
/// of `srun --pty`, or a batch script, which inherits the variables of such a shell through sbatch.
/// Unlike a wrapper, an interactive shell gives each command a process group of its own.
bool below_a_slurm_shell() {
  const std::optional<long> task = first_number({"SLURM_TASK_PID"});
  if (!task) return false;
  if (process_file(*task, "cmdline").find("/slurm_script") != std::string::npos) return true;
  return first_number({"SLURM_PTY_PORT"}) && stat_of(*task).terminal != 0 &&
         getpgid(static_cast<pid_t>(*task)) != getpgrp();
}

/// By variables that srun never sets. They come first, since mpirun may run within a step of srun.
std::optional<Launch> launch_by_mpirun() {
  const auto launch = [](long rank, std::optional<long> copies) {
    return Launch{rank, copies, copies != 1};
  };
  if (const auto rank = first_number({"OMPI_COMM_WORLD_RANK", "MV2_COMM_WORLD_RANK"})) {
    return launch(*rank, first_number({"OMPI_COMM_WORLD_SIZE", "MV2_COMM_WORLD_SIZE"}));
  }
  if (const auto rank = first_number({"PMI_RANK", "PMI_ID"});
      rank && first_number({"MPI_LOCALRANKID"})) {  // Hydra, of MPICH and Intel MPI.
    return launch(*rank, first_number({"PMI_SIZE"}));
  }
  const std::string_view name = variable("PMIX_NAMESPACE");
  if (const auto rank = first_number({"PMIX_RANK"});
      rank && !name.empty() && !name.starts_with(slurm_namespace)) {
    return launch(*rank, std::nullopt);
  }
  return std::nullopt;
}

/// None if it is left over from an outer step of srun.
std::optional<long> pmix_rank() {
  const std::string_view name = variable("PMIX_NAMESPACE");
  const std::string_view step = variable("SLURM_STEP_ID");
  if (!name.empty() && !step.empty() && !name.ends_with(fmt::format(".{}", step))) return {};
  return first_number({"PMIX_RANK"});
}

}  // namespace

Launch this_launch() {
  if (const std::optional<Launch> launch = launch_by_mpirun()) return *launch;
  if (below_a_slurm_shell()) return {};
  std::optional<long> rank = pmix_rank();
  if (!rank) rank = first_number({"PMI_RANK", "PMI_ID", "PALS_RANKID", "ALPS_APP_PE"});
  const std::optional<long> copies = first_number({"PMI_SIZE", "SLURM_STEP_NUM_TASKS"});
  // A task may start MPI only once, so the only task of a step does without.
  const bool only_task = copies == 1 && first_number({"SLURM_STEP_NUM_TASKS"}).value_or(1) == 1;
  return {rank.value_or(first_number({"SLURM_PROCID"}).value_or(0)), copies,
          rank.has_value() && !only_task};
}

std::optional<long> mpirun_process() {
  if (first_number({"OMPI_COMM_WORLD_RANK"})) return getppid();
  if (!first_number({"MPI_LOCALRANKID"})) return std::nullopt;
  // MPICH's has a proxy between itself and the ranks.
  const long above_proxy = stat_of(getppid()).parent;
  return above_proxy > 0 ? std::optional(above_proxy) : std::nullopt;
}

bool is_first_process() { return this_launch().rank == 0; }

void refuse_lone_copies(const Launch& launch) {
  if (launch.copies.value_or(1) <= 1) return;
  throw std::invalid_argument(fmt::format(
      "{} copies of qdos were started, but each believes it is the only rank. Use the mpirun of "
      "the MPI library that qdos was built with, or srun with --mpi=pmix for Open MPI, --mpi=pmi2 "
      "for MPICH, Intel MPI and MVAPICH2, or --mpi=cray_shasta for Cray MPICH (`srun --mpi=list` "
      "shows what the site offers). For separate runs, give --alone",
      *launch.copies));
}

}  // namespace qdos::parallel
