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
# SLURM runs a copy of this script, but knows where the original is.
script=$(squeue -h -o %o -j "$SLURM_JOB_ID" | sed -n '1s/\.sbatch .*//; 1p')
# shellcheck source=jobs/common.sh
source "$(dirname "$script")/common.sh"

(($# > 0)) || refuse "usage: sbatch run.sbatch INPUT [FLAG]..."
run_to_the_end "$@"
