#!/bin/bash
# Curves and plots from finished runs, on one core. Each run folder gets curves-<job number>.csv.
#
#   sbatch --dependency=afterok:JOB jobs/post.sbatch Q_LIST RUN...
#
#SBATCH --job-name=qdos-post
#SBATCH --ntasks=1
#SBATCH --time=00:30:00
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

(($# > 1)) || refuse "usage: sbatch post.sbatch Q_LIST RUN..."
q=$1
shift
for run in "$@"; do
  curves=$run/curves-$SLURM_JOB_ID.csv
  "$QDOS" thermo "$run" --q "$q" >"$curves.tmp"
  mv "$curves.tmp" "$curves"
  log "wrote $curves"
done
"$QDOS_PLOT" "$@"
