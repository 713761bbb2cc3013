#!/usr/bin/env bash
# One large run that requeues itself at each time limit, until its file is whole.
#
#   sbatch --ntasks=256 --time=04:00:00 slurm_resume.sh run.yaml [options of generate]
#
# RINGWALK names the program, and LAUNCHER the command that starts its ranks.
#SBATCH --job-name=ringwalk
#SBATCH --time=01:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append
set -uo pipefail
: "${1:?usage: sbatch slurm_resume.sh CONFIG [options of generate]}"
read -ra launcher <<<"${LAUNCHER:-mpirun}"

# Slurm warns this shell two minutes ahead. Both mpirun and srun pass the signal on to the ranks.
warned=
trap 'warned=yes; kill -USR1 "$run"' USR1
"${launcher[@]}" "${RINGWALK:-ringwalk}" generate "$@" --resume &
run=$!
wait "$run"
status=$?
if [ -n "$warned" ]; then # the signal ended that wait, not the run
  wait "$run"
  status=$?
fi

if [ "$status" -eq 3 ] && [ -n "$warned" ]; then
  if [ "${SLURM_RESTART_COUNT:-0}" -ge "${MAX_REQUEUES:-100}" ]; then
    echo "Stopped after ${MAX_REQUEUES:-100} requeues; submit the job again to go on." >&2
  else
    scontrol requeue "$SLURM_JOB_ID"
  fi
fi
exit "$status"
