#!/usr/bin/env bash
# One run under PBS Professional or OpenPBS. Submit it again to go on after a time limit.
#
#   qsub -v CONFIG=run.yaml pbs.sh
#
# After -v, RINGWALK names the program, LAUNCHER the command that starts its ranks, and STOP_AFTER
# a time just short of the wall time.
#PBS -N ringwalk
#PBS -l select=1:ncpus=32:mpiprocs=32
#PBS -l walltime=01:00:00
#PBS -j oe
set -euo pipefail
cd "$PBS_O_WORKDIR"
read -ra launcher <<<"${LAUNCHER:-mpirun}"

# PBS gives no warning of the limit, so ask the run to stop two minutes before the hour above.
exec timeout --foreground --preserve-status --signal=USR1 "${STOP_AFTER:-58m}" \
  "${launcher[@]}" "${RINGWALK:-ringwalk}" generate "${CONFIG:?pass -v CONFIG=run.yaml}" --resume
