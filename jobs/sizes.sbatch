#!/bin/bash
# A job array with one task for each size L, in the folders OUTPUT/N<spins>.
#
#   sbatch --array=0-3 jobs/sizes.sbatch INPUT OUTPUT 100 200 400 1000
#
#SBATCH --job-name=qdos-sizes
#SBATCH --ntasks=16
#SBATCH --time=04:00:00
#SBATCH --requeue
#SBATCH --output=%x-%A_%a.log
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

(($# > 2)) || refuse "usage: sbatch --array=0-LAST sizes.sbatch INPUT OUTPUT SIZE..."
input=$1 output=$2 sizes=("${@:3}")
index=${SLURM_ARRAY_TASK_ID:-${#sizes[@]}}
whole_array="${#sizes[@]} sizes need --array=0-$((${#sizes[@]} - 1))"
((index < ${#sizes[@]})) || refuse "$whole_array"
((SLURM_ARRAY_TASK_COUNT >= ${#sizes[@]})) || log "this array leaves some sizes out: $whole_array"

size=model.size=${sizes[index]}
spins=$("$QDOS" plan "$input" --set "$size" | awk '$1 == "spins:" { print $2 }')
run_to_the_end "$input" --set "$size" --output "$output/N$spins"
