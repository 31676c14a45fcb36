#!/bin/bash
# One run, which requeues itself until it is finished.
#
#   sbatch [SBATCH_FLAG]... jobs/run.sbatch INPUT [QDOS_RUN_FLAG]...
#
#SBATCH --job-name=qdos
#SBATCH --ntasks=32
#SBATCH --time=04:00:00
#SBATCH --requeue
#SBATCH --output=%x-%j.log
#SBATCH --open-mode=append
set -euo pipefail
# SLURM runs a copy of this script. It knows where the original is, but may be too busy to say, and
# the user's defaults for squeue could hide the job.
unset "${!SQUEUE_@}"
for pause in 1 2 4 8 16 32 give-up; do
  script=$(squeue -h -o %o -j "$SLURM_JOB_ID" | sed -n '1s/\.sbatch .*//; 1p') && break
  [[ $pause != give-up ]] || { echo "squeue does not answer; submit the job again" >&2 && exit 1; }
  sleep "$pause"
done
# shellcheck source=jobs/common.sh
source "$(dirname "$script")/common.sh"

(($# > 0)) || refuse "usage: sbatch run.sbatch INPUT [FLAG]..."
run_to_the_end "$@"
