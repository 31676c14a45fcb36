# shellcheck shell=bash
# Shared by the job scripts. Settings belong in site.sh.

# shellcheck source=jobs/site.sh
source "$(dirname "${BASH_SOURCE[0]}")/site.sh"

log() { printf '%(%F %T)T %s\n' -1 "$*" >&2; }

refuse() {
  log "$*"
  exit 2
}

# run_to_the_end INPUT [FLAG]...: `qdos run` on all the job's tasks. If it stops with a checkpoint,
# the job goes back into the queue.
run_to_the_end() {
  local launcher flags status=0 requeues=${SLURM_RESTART_COUNT:-0} job=$SLURM_JOB_ID
  read -r -a launcher <<<"$QDOS_LAUNCHER"
  read -r -a flags <<<"$QDOS_RUN_FLAGS"
  # The plain number of an array's last task would stand for the whole array.
  if [[ -n ${SLURM_ARRAY_JOB_ID:-} ]]; then job=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID; fi

  log "job $job, start $((requeues + 1))"
  trap : TERM # When the job is cancelled or preempted, wait for qdos to save its work.
  "${launcher[@]}" "$QDOS" run "$@" "${flags[@]}" || status=$?

  if ((status != 75)); then
    log "job $job ends with exit code $status"
  elif [[ $(squeue -h -o %T -j "$job") != RUNNING ]]; then
    log "job $job was ended from outside, so it does not requeue itself"
  elif ((requeues >= QDOS_MAX_REQUEUES)); then
    log "job $job has been requeued $requeues times; submit it again to go on"
  else
    log "job $job requeues itself"
    scontrol requeue "$job" || log "SLURM refused that; submit the job again to go on"
  fi
  return "$status"
}
