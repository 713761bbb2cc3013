#!/usr/bin/env bash
# An ensemble split over an array of jobs. Task i writes COUNT samples, from number i * COUNT, to
# PREFIX-i.h5. Together the files hold the same maps as one long run with this SEED.
#
#   sbatch --array=0-99 slurm_array.sh run.yaml SEED COUNT [PREFIX]
#
# Submit the array again to finish any task that was cut short. RINGWALK names the program, and
# LAUNCHER the command that starts its ranks.
#SBATCH --job-name=ringwalk
#SBATCH --time=01:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --open-mode=append
set -euo pipefail
if [ $# -lt 3 ] || [[ ! $3 =~ ^[0-9]+$ ]] || [ -z "${SLURM_ARRAY_TASK_ID:-}" ]; then
  echo "usage: sbatch --array=0-N slurm_array.sh CONFIG SEED COUNT [PREFIX]" >&2
  exit 2
fi
read -ra launcher <<<"${LAUNCHER:-mpirun}"

exec "${launcher[@]}" "${RINGWALK:-ringwalk}" generate "$1" --resume \
  --set "samples.seed=$2" --set "samples.count=$3" \
  --set "samples.first=$((SLURM_ARRAY_TASK_ID * 10#$3))" \
  -o "$(printf '%s-%04d.h5' "${4:-maps}" "$SLURM_ARRAY_TASK_ID")"
